"""National accounts generated from known parameters: the default data, and a test of the method.

The economy is written out here in its own terms, with none of the calibration's code, so that
recovering its productivity paths shows something. To write the bundled files anew, run
``python -m nordagri.ces_calib.inputs.example``.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from nordagri.ces_calib.inputs import layout
from nordagri.ces_calib.inputs.schema import SCHEMA
from nordagri.core.csv_output import write_csv
from nordagri.core.errors import SolveError, raise_faults
from nordagri.core.files import read_records
from nordagri.core.tables import Table

Array = np.ndarray
_INPUTS = ("domestic", "imported", "capital", "labour")
_NESTS = ("output", "materials", "goods", "capital_labour")
_ROUNDS = 1000


@dataclass(frozen=True, eq=False)
class Example:
    """The files of the tidy layout, and the true paths behind them by industry and year."""

    frames: Mapping[str, pd.DataFrame]
    truth: Mapping[str, Array]

    def write(self, folder: Path, *, labelled: bool = True) -> None:
        """Save the files, each row marked as generated unless ``labelled`` is off."""
        label = {"status": "assumed", "note": layout.EXAMPLE_NOTE} if labelled else {}
        for name, frame in self.frames.items():
            write_csv(frame.assign(**label), folder / f"{name}.csv")


def _parameters(name: str, *keys: str) -> dict[tuple[str, ...], float]:
    path = SCHEMA.folder / "example" / f"{name}.csv"
    records = read_records(path, (*keys, "value"), ("status", "note"))
    faults: list = []
    values = records.numbers("value", faults)
    raise_faults(faults)
    return dict(zip(zip(*(records.columns[k] for k in keys), strict=True), values, strict=True))


def _mean(weights: list[Array], prices: list[Array], elasticity: Array) -> Array:
    """A CES price relative to the base year, from base-year cost shares."""
    power = 1 - elasticity
    return np.sum([w * p**power for w, p in zip(weights, prices, strict=True)], 0) ** (1 / power)


def generate(sector_of: Mapping[str, str] | None = None, years: range | None = None) -> Example:
    """Solve the economy for these industries, each given with its sector, and keep its accounts."""
    tables = SCHEMA.load()
    known = _parameters("known", "sector", "parameter")
    economy = {key: value for (key,), value in _parameters("economy", "parameter").items()}
    if sector_of is None:
        # 10120 stands in for the three food industries, and so never occurs beside them.
        listed = tables.sets["industry"].columns["sector"]
        sector_of = {code: sector for code, sector in listed.items() if code != "10120"}
    years = years or range(int(economy["first_year"]), int(economy["last_year"]) + 1)
    sectors = list(sector_of.values())
    alike = np.array([[sectors.count(sector)] for sector in sectors])
    # One year more, since this year's closing stock is next year's input.
    since = np.arange(years[0], years[-1] + 2) - layout.CHAINED_YEAR

    def given(name: str, table: Mapping | Table = known) -> Array:
        return np.array([[table[sector, name]] for sector in sectors])

    def swing(speed: float) -> Array:
        return given("swing") * np.sin(since * (speed + np.arange(len(sectors))[:, None] / 7))

    def path(name: str, speed: float) -> Array:
        return np.exp(given(name) * since + swing(speed))

    e = {nest: given(nest, tables.table("elasticity")) for nest in _NESTS}
    theta = {name: path(f"{name}_productivity", 0.5 + i / 3) for i, name in enumerate(_INPUTS)}
    markup, tax = given("markup") + swing(0.9), given("product_tax") * (1 + swing(1.3))
    import_price, asset_price = path("import_inflation", 0.7), path("investment_inflation", 0.2)
    wage = path("wage_growth", 0.3)
    taxed = (1 + tax) / (1 + given("product_tax"))
    mix = {"agriculture": given("from_agriculture"), "food": given("from_food")}
    mix["other"] = 1 - mix["agriculture"] - mix["food"]
    bought = np.stack([mix[sector] for sector in sectors], axis=1) / alike
    abroad, materials = given("import_share"), given("materials_share")
    capital = given("capital_share") / (1 - materials)

    # Prices per efficiency unit, 1 in the base year. Output prices are also input prices.
    p_foreign = (taxed / theta["imported"])[:, None] * import_price
    p_k, p_l = asset_price / theta["capital"], wage / theta["labour"]
    p_kl = _mean([capital, 1 - capital], [p_k, p_l], e["capital_labour"])
    price = np.ones_like(p_kl)
    for _ in range(_ROUNDS):
        p_home = (taxed / theta["domestic"])[:, None] * price
        p_goods = _mean([1 - abroad, abroad], [p_home, p_foreign], e["goods"])
        p_m = _mean(list(bought.swapaxes(0, 1)), list(p_goods.swapaxes(0, 1)), e["materials"])
        unit_cost = _mean([materials, 1 - materials], [p_m, p_kl], e["output"])
        price, earlier = unit_cost * (1 + markup) / (1 + given("markup")), price
        if np.allclose(price, earlier, rtol=1e-14, atol=0):
            break
    else:
        raise SolveError(f"the example economy's prices did not settle in {_ROUNDS} rounds")

    value = price * given("output") / alike * path("output_growth", 1.1)
    cost = value / (1 + markup)
    on_materials = cost * materials * (p_m / unit_cost) ** (1 - e["output"])
    on_capital = (cost - on_materials) * capital * (p_k / p_kl) ** (1 - e["capital_labour"])
    on_labour = cost - on_materials - on_capital
    on_goods = bought * (p_goods / p_m[:, None]) ** (1 - e["materials"][:, None])
    before_tax = on_goods * (on_materials / (1 + tax))[:, None]
    imports = before_tax * abroad * (p_foreign / p_goods) ** (1 - e["goods"])
    rent = given("interest_rate", tables.table("parameter")) + given("depreciation")
    stock = on_capital / (rent * asset_price)
    hours = 1000 * on_labour / (given("wage") * wage)
    primary = {
        "D1": on_labour * (1 - given("self_employed")),
        "D214X31": on_materials * tax / (1 + tax),
        "D29X39": value * given("production_tax"),
    }
    primary["B2A3G"] = value - before_tax.sum(axis=1) - sum(primary.values())

    codes = list(sector_of)
    duty = imports * given("duty") / (1 + given("duty"))
    io = pd.concat(
        [
            _flows(layout.DOMESTIC, before_tax - imports, value, price, codes, years),
            _flows(layout.IMPORTED, imports, imports.sum(axis=0), import_price, codes, years),
            _flows(layout.DUTY, duty, duty.sum(axis=0), import_price, codes, years).query(
                f"year >= {economy['first_duty_year']}"
            ),
        ]
    )
    investment = stock[:, 1:] - (1 - given("depreciation")) * stock[:, :-1]
    stock_price = np.hstack(
        [asset_price[:, :1] / np.exp(given("investment_inflation")), asset_price[:, :-1]]
    )
    land_price = economy["land_price"] * np.exp(economy["land_inflation"] * since[:-1])
    frames = {
        "io": io,
        "primary": pd.concat(
            _long(codes, years, item=item, current=amount, previous_year=np.nan)
            for item, amount in primary.items()
        ),
        "hours": _long(
            codes,
            years,
            hours_employees_1000=hours * (1 - given("self_employed")),
            hours_total_1000=hours,
        ),
        "capital": pd.concat(
            _long(codes, span, item=item, current=volume * level, **{layout.CHAINED: volume})
            for item, span, volume, level in (
                (layout.STOCK, range(years[0] - 1, years[-1] + 1), stock, stock_price),
                (layout.INVESTMENT, years, investment, asset_price[:, :-1]),
            )
        ),
        "interest_rate": pd.DataFrame({"year": years, "mortgage_rate": economy["mortgage_rate"]}),
        "land": pd.DataFrame(
            {
                "year": years,
                "area_million_ha": economy["area"],
                "price_dkk_per_ha": land_price,
                "area_subsidy_mdkk": economy["area_subsidy"],
            }
        ),
    }
    truth = theta | {"markup": markup, "output_price": price}
    truth["depreciation"] = given("depreciation") * np.ones_like(price)
    return Example(frames, {name: values[:, :-1] for name, values in truth.items()})


def _long(codes: list[str], years: range, **columns: Array | str | float) -> pd.DataFrame:
    keys = {"year": np.tile(years, len(codes)), "industry": np.repeat(codes, len(years))}
    flat = {
        name: cells[:, : len(years)].ravel() if isinstance(cells, np.ndarray) else cells
        for name, cells in columns.items()
    }
    return pd.DataFrame(keys | flat)


def _flows(
    origin: str, purchases: Array, total: Array, price: Array, codes: list[str], years: range
) -> pd.DataFrame:
    current = np.concatenate([purchases, total[None]])[..., :-1]
    previous = np.full_like(current, np.nan)
    previous[..., 1:] = current[..., 1:] * price[:, :-2] / price[:, 1:-1]
    index = pd.MultiIndex.from_product(
        [[*codes, layout.TOTAL_USE], codes, years], names=["user", "supplier", "year"]
    )
    frame = pd.DataFrame({"current": current.ravel(), "previous_year": previous.ravel()}, index)
    return frame.reset_index().assign(origin=origin)[[*layout.KEYS["io"], *layout.VALUES["io"]]]


if __name__ == "__main__":
    generate().write(SCHEMA.folder)
