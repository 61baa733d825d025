"""The base run of 2024 beside the statistics, and the hidden costs that it needs."""

from collections.abc import Mapping
from typing import Any

import pandas as pd
import xarray as xr

from nordagri.core.views import View
from nordagri.jordmod import model
from nordagri.jordmod.inputs.schema import SCHEMA
from nordagri.jordmod.outputs.income import farm_of_size
from nordagri.jordmod.submodels.accounts import SectorAccounts

_BASE = "base_2024"


def _observed(name: str, keys: list[str]) -> pd.DataFrame:
    file = SCHEMA.folder / "published" / f"{name}_2024.csv"
    frame = pd.read_csv(file, encoding="utf-8", index_col=keys, keep_default_na=False)
    return frame.rename(columns={"value": "observed"})


def _compared(frame: pd.DataFrame, ours: Mapping[Any, float]) -> pd.DataFrame:
    found = frame[["observed"]].assign(ours=[ours[key] for key in frame.index])
    return found.assign(**{"error, %": (100 * (found["ours"] / found["observed"] - 1)).round(2)})


def regions(data: xr.Dataset) -> pd.DataFrame:
    """Each region's herds and deliveries."""
    names = ("animals", "farm_production")
    ours = pd.concat({name: data[name].sum("farm_type").T.to_series() for name in names})
    return _compared(_observed("regions", ["variable", "item", "region"]), ours.to_dict())


def totals(data: xr.Dataset) -> pd.DataFrame:
    """Support, self-sufficiency, emissions and farm prices, and whether each was a target."""
    observed, tables = _observed("totals", ["variable", "item"]), SCHEMA.load(_BASE)
    paid, marketing = data["budget_support"].to_series(), tables.table("marketing_cost")
    sold = data["production"]
    prices = ((data["price"] * sold).sum("demand_area") / sold.sum("demand_area")).to_series()
    ours = {
        "support": {k: paid[k.split(" + ")].sum() for v, k in observed.index if v == "support"},
        "self_sufficiency": data["self_sufficiency"].to_series(),
        "emissions": {gas: float(data[gas].sum()) for gas in ("co2e", "methane", "nitrous_oxide")},
        "farm_price": {product: x - marketing.get(product) for product, x in prices.items()},
    }
    flat = {(name, item): x for name, values in ours.items() for item, x in values.items()}
    return _compared(observed, flat).join(observed[["unit", "target"]])


def incomes(accounts: SectorAccounts) -> pd.DataFrame:
    """Income per family person-year in the sector and on the reference farms, in NOK."""
    observed, sector = _observed("incomes", ["farm"]), accounts.sector
    groups = sector.layout, accounts.equilibrium.farms, sector.farms.scale
    ours = {}
    for farm in observed.itertuples():
        weights = farm_of_size(*groups, farm.farm_type, float(farm.size or "nan"), farm.regions)
        worked = weights @ sector.factors.family_labour
        ours[farm.Index] = round(weights @ accounts.annual_result / worked, -2)
    return _compared(observed, ours).join(observed["target"])


def dairy_by_region(data: xr.Dataset) -> pd.DataFrame:
    """The lowest and highest income per family person-year of any region, by herd size."""
    income = data["income_per_person_year"].sel(farm_type="dairy").to_pandas()
    found = pd.DataFrame({"lowest": income.min(axis=1), "highest": income.max(axis=1)}).round(-3)
    return found.assign(factor=(found["highest"] / found["lowest"]).round(2))


def hidden_costs(by: str) -> pd.DataFrame:
    """By farm type, size or region: net, and summed without regard to sign."""
    base = model.solve(SCHEMA.load(_BASE))["base_year"]
    groups = pd.MultiIndex.from_tuples(
        base.sector.layout.farms, names=["farm_type", "size", "region"]
    )
    amounts = {"margin": base.margin, "net": base.hidden_cost, "absolute": abs(base.hidden_cost)}
    sums = pd.DataFrame(amounts, groups).mul(base.farms, axis=0).groupby(by, sort=False).sum()
    sums.loc["all"] = sums.sum()
    shares = 100 * sums[["net", "absolute"]].div(sums["margin"], axis=0).add_suffix(", %")
    return sums[["net", "absolute"]].add_suffix(", million NOK").join(shares)


def views() -> list[View]:
    """What ``nordagri validate`` prints for 2024."""
    data = model.run(_BASE).data
    errors = regions(data)["error, %"].abs().groupby(level=[0, 1], sort=False)
    largest = pd.DataFrame({"regions": errors.size(), "largest error, %": errors.max()})
    of_margin = (
        "Per cent of revenue less concentrates. Below 0, farms stay for less than their costs."
    )
    return [
        View("2024: herds and deliveries by region", largest, "The calibration aimed at these."),
        View(
            "2024: national totals",
            totals(data),
            "Support and prices are means of 2023 to 2025, self-sufficiency is of 2023 and "
            "emissions of 2019.",
        ),
        View(
            "2024: income per family person-year",
            incomes(model.solve(SCHEMA.load(_BASE))["accounts"]),
            "NOK, with the tax allowance. Ours is interpolated between size classes.",
        ),
        View("2024: dairy's income between regions", dairy_by_region(data), "A loose target."),
        *(
            View(f"2024: hidden costs by {by.replace('_', ' ')}", hidden_costs(by), of_margin)
            for by in ("farm_type", "size", "region")
        ),
    ]
