"""The prices observed after the base year, and how they glide back to normal afterwards."""

from collections.abc import Mapping

import numpy as np

from nordagri.core.changes import apply_change
from nordagri.core.errors import Caveat, Fault, InputError
from nordagri.core.inputs import Inputs
from nordagri.core.language import message
from nordagri.core.scenario import Change
from nordagri.kram.inputs.exogenous import Norms
from nordagri.kram.inputs.layout import Layout
from nordagri.kram.inputs.settings import Settings

_NORMAL_PRICES = ("world_price", "input_price", "factor_price")


def observed_years(inputs: Inputs, settings: Settings) -> tuple[list[int], list[Caveat]]:
    """The years that run on observed prices, with a warning if the table ends before they do."""
    table = inputs.table("observed_price")
    held, until = table.labels("year"), settings.observed_prices_until
    years = list(range(settings.base_year + 1, min(until, max(held, default=0)) + 1))
    asked = [year for year in settings.years[1:] if year <= until]
    if missing := [year for year in years or asked if year not in held]:
        cause = "is missing, but the setting 'observed_prices_until' asks for it"
        raise InputError(Fault(f"the year {missing[0]} {cause}", table.file))
    if settings.hold_prices:
        return [], []
    if settings.anchor or set(asked) <= set(years):
        return years, []
    text = message("The observed prices end in {year}, and then glide to normal.", year=years[-1])
    return years, [Caveat(text)]


def at_observed_prices(
    in_year: Mapping[int, Norms], observed: list[int], inputs: Inputs, layout: Layout, base: int
) -> dict[int, Norms]:
    """Each year's norms, from the base year on, at real prices that start as those ``observed``.

    A price that is not observed in a year keeps the share ``price_persistence`` of last year's
    log distance from normal. A scenario's changes to prices come on top of all this, but for a
    price that it sets to a figure in a year that was not observed.
    """
    found = dict(in_year)
    rises = dict.fromkeys(_NORMAL_PRICES, np.ones(()))
    for year in range(base + 1, max(in_year) + 1) if observed else ():
        norms, level = in_year[year], 1.0
        seen = dict.fromkeys(_NORMAL_PRICES, np.array(np.nan))
        if year in observed:
            levels = inputs.table("price_level")
            level = levels[year] / levels.get(base, 1.0)
            seen = _observed_rises(year, level, inputs, layout, base)
        persistence = norms.parameter["price_persistence"]
        rises = {n: np.where(np.isnan(s), rises[n] ** persistence, s) for n, s in seen.items()}
        product, other, factor = (
            np.where(_is_set(inputs, name, year) & np.isnan(seen[name]), 1.0, rises[name])
            for name in _NORMAL_PRICES
        )
        factors = zip(inputs.table("factor_price").labels("factor"), factor.tolist(), strict=True)
        found[year] = norms.but(
            world_price=norms.world_price * product,
            is_observed=norms.is_observed | ~np.isnan(seen["world_price"]),
            price_level=level,
            input_price=norms.input_price * other,
            factor_price={name: norms.factor_price[name] * rise for name, rise in factors},
        )
    return found


def _observed_rises(
    year: int, level: float, inputs: Inputs, layout: Layout, base: int
) -> dict[str, np.ndarray]:
    """By table of normal prices: the year's real prices over those, and NaN where there is none."""
    prices = inputs.table("observed_price")
    rise = np.array([prices.get((product, year), np.nan) for product in layout.products])
    rise /= level * inputs.unchanged("world_price").array()
    for _ in range(2):  # a product may follow one that itself follows another
        led = np.where(layout.follows.any(axis=1), rise[layout.follows.argmax(axis=1)], np.nan)
        rise = np.where(np.isnan(rise), led, rise)

    def real(name: str, now: tuple[object, ...], then: tuple[object, ...]) -> float:
        table = inputs.table(name)
        return table.get(now, np.nan) / table.get(then, 1.0) / level

    others, factors = layout.sets["input"], inputs.table("factor_price").labels("factor")
    return {
        "world_price": rise,
        "input_price": np.array(
            [real("observed_input_price", (i, year), (i, base)) for i in others]
        ),
        "factor_price": np.array(
            [real("observed_factor_price", (year, f), (base, f)) for f in factors]
        ),
    }


def _is_set(inputs: Inputs, name: str, year: int) -> np.ndarray:
    """For each price of a table, whether the scenario sets it to a figure in this year."""
    table = inputs.unchanged(name)
    is_set = np.zeros(len(table), dtype=bool)
    for change in inputs.scenario.changes:
        if change.table.casefold() == name and change.set is not None and change.covers(year):
            doubled = apply_change(table, Change(name, change.where, multiply=2), None)
            is_set |= doubled.array() != table.array()
    return is_set
