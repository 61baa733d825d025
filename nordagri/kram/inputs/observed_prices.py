"""The prices observed after the base year, as the norms of those years in base-year money."""

import numpy as np

from nordagri.core.errors import Caveat, Fault, InputError
from nordagri.core.inputs import Inputs
from nordagri.kram.inputs.exogenous import Norms
from nordagri.kram.inputs.layout import Layout
from nordagri.kram.inputs.settings import Settings


def observed_years(inputs: Inputs, settings: Settings) -> tuple[list[int], list[Caveat]]:
    """The years that run on observed prices, with a warning if the table ends before they do."""
    asked = [year for year in settings.years[1:] if year <= settings.observed_prices_until]
    table = inputs.table("observed_price")
    held = table.labels("year")
    years = [year for year in asked if year <= max(held, default=0)]
    if missing := [year for year in years or asked if year not in held]:
        cause = "is missing, but the setting 'observed_prices_until' asks for it"
        raise InputError(Fault(f"the year {missing[0]} {cause}", table.file))
    if settings.hold_prices:
        return [], []
    if years == asked:
        return years, []
    return years, [Caveat(f"The observed prices end in {years[-1]}; later years use world_price.")]


def as_observed(norms: Norms, year: int, inputs: Inputs, layout: Layout, base: int) -> Norms:
    """A year's norms at its observed prices. A scenario's changes to prices come on top."""
    levels, prices = inputs.table("price_level"), inputs.table("observed_price")
    level = levels[year] / levels.get(base, 1.0)
    rise = np.array([prices.get((product, year), np.nan) for product in layout.products])
    rise /= level * inputs.unchanged("world_price").array()
    for _ in range(2):  # a product may follow one that itself follows another
        led = np.where(layout.follows.any(axis=1), rise[layout.follows.argmax(axis=1)], np.nan)
        rise = np.where(np.isnan(rise), led, rise)

    def real(name: str, now: tuple[object, ...], then: tuple[object, ...]) -> float:
        """An input with no index keeps its real price."""
        table = inputs.table(name)
        return table[now] / table.get(then, 1.0) / level if now in table else 1.0

    index = [real("observed_input_price", (i, year), (i, base)) for i in layout.sets["input"]]
    factor_price = {
        name: price * real("observed_factor_price", (year, name), (base, name))
        for name, price in norms.factor_price.items()
    }
    return norms.but(
        world_price=norms.world_price * np.nan_to_num(rise, nan=1.0),
        is_observed=~np.isnan(rise),
        price_level=level,
        input_price=norms.input_price * index,
        factor_price=factor_price,
    )
