"""What KRAM's pages show, and what its levers move."""

from collections.abc import Iterator, Mapping

import pandas as pd

from nordagri.core.page import (
    Base,
    Caveat,
    Chart,
    Derived,
    Gains,
    Headline,
    Lever,
    Map,
    ModelPage,
    Topic,
    Uncertainty,
)
from nordagri.core.results import Results
from nordagri.kram.inputs.schema import SCHEMA

_TIME, _REGIONS = "Over time", "By region"
_INCOME = "Income is before interest, depreciation and family labour"
_NITROGEN = ("mineral_nitrogen", "nitrogen_surplus", "leached_nitrogen")
_GASES = ("co2e", "livestock_co2e")
_FERTILISER = ("nitrogen", "phosphorus", "potassium")
_GRAIN = ("wheat", "barley", "rye", "oats", "other_cereals")
_LIMITS = ("tax", "national_cap", "regional_cap")
_START = 2022


def _herds(results: Results) -> Iterator[Chart]:
    rows = results.summary.query("variable == 'animals' and region == ''")
    kinds = ["dairy_cows", *dict.fromkeys(results["animals"]["species"].values)]
    herds = rows.pivot(index="year", columns="item", values="value").filter(kinds)
    herds, unit = herds.loc[:, herds.iloc[0] > 0], "head"
    if len(herds) > 1:
        herds, unit = 100 * herds / herds.iloc[0], f"head, {herds.index[0]} = 100"
    yield Chart("herds", "Herds", herds, unit, section=_TIME)


def _shadow_prices(results: Results) -> Iterator[Chart]:
    limits = results.summary.query("variable == 'shadow_price'")
    for (item, unit), rows in limits.groupby(["item", "unit"], sort=False):
        prices = rows.pivot(index="year", columns="region", values="value")
        title = f"Shadow price: {item.replace('_', ' ')}"
        named = prices.rename(columns={"": "whole country"})
        yield Chart(f"shadow_price_{item}", title, named, unit, section=_TIME)


def _regions(results: Results) -> Iterator[Chart]:
    summary = results.summary
    year = summary["year"].max()
    rows = summary[(summary["region"] != "") & (summary["year"] == year)]

    def regions(variable: str) -> pd.DataFrame:
        own = rows[rows["variable"] == variable]
        return own.pivot(index="region", columns="item", values="value")

    area = regions("area")
    kinds = area.T.groupby(results["area"]["crop_kind"].to_series()).sum().T
    leached = 1e6 * regions("nitrogen")["leached"] / area["total"]
    for name, title, values, unit in (
        ("land_use", "Land use", kinds, "ha"),
        ("emissions", "Greenhouse gases", regions("emissions")["co2e"], "million tonnes CO2e"),
        ("leaching", "Leaching", leached, "kg N/ha"),
    ):
        yield Chart(
            f"regional_{name}", f"{title} in {year}", values, unit, kind="bars", section=_REGIONS
        )


def _income_per_tonne(change: Mapping[str, float]) -> float | None:
    lost, cut = -change["income:total"], -change["emissions:co2e"]
    return lost / cut if lost > 0 and cut > 0 else None


def _price(label: str, table: str, **where: str | tuple[str, ...]) -> Lever:
    return Lever(label, table, where, low=-50, high=50, from_year=_START)


def _tax(label: str, indicator: str, high: float, unit: str) -> Lever:
    where = {"indicator": indicator}
    return Lever(
        label, "tax", where, low=0, high=high, operation="set", unit=unit, start=0, from_year=_START
    )


PAGE = ModelPage(
    headlines=(
        Headline("CO2e emissions", "emissions", "co2e"),
        Headline("Farm income", "income", "total"),
        Headline("Dairy cows", "animals", "dairy_cows"),
        Headline("Pigs", "animals", "pigs"),
        Headline("Leached nitrogen", "nitrogen", "leached"),
        Headline("Land rent", "land_rent", "average"),
    ),
    caveats=(
        Caveat(
            f"{_INCOME}. It leaves out the cost of changing plans, so it understates "
            "what a rule costs.",
            ("income",),
        ),
    ),
    charts=(
        Chart("land_use", "Land use", "area", kind="areas", section=_TIME),
        _herds,
        Chart(
            "income",
            "Income by farm type",
            "income",
            kind="areas",
            note=f"{_INCOME}.",
            section=_TIME,
        ),
        Chart("emissions", "Greenhouse gases", "emissions", "million tonnes CO2e", section=_TIME),
        Chart(
            "nitrogen",
            "Nitrogen",
            "nitrogen",
            "thousand tonnes N",
            items=("mineral", "manure", "leached"),
            section=_TIME,
        ),
        _shadow_prices,
        _regions,
    ),
    names={
        "co2e": "CO2e",
        "livestock_co2e": "livestock CO2e",
        "emissions:livestock_co2e": "livestock emissions",
        "farms:total": "number of farms",
        "harvest:total": "total harvest",
        "area:total": "farmed area",
        "nitrogen:surplus": "nitrogen surplus",
        "phosphorus:surplus": "phosphorus surplus",
        "crops": "crop farms",
    },
    phrases={
        "area": "{} area",
        "animals": "{}",
        "production": "{} production",
        "price": "{} price",
        "nitrogen": "{} nitrogen",
        "shadow_price": "shadow price of {}",
    },
    map=Map(
        SCHEMA.folder / "maps" / "regions.geojson",
        "code",
        "Outlines from Klimadatastyrelsen's municipalities.",
    ),
    gains=(
        Gains(
            "Farm income",
            "income",
            note="Farms also change in number and size, so a group is not the same farms in both.",
        ),
    ),
    topics=(
        Topic(
            "factor_price",
            {"factor": _FERTILISER},
            ("income:total", "area:wheat", "nitrogen:mineral"),
        ),
        Topic(_LIMITS, {"indicator": _GASES}, ("emissions:co2e", "income:total")),
        Topic(
            _LIMITS,
            {"indicator": _NITROGEN},
            ("nitrogen:leached", "income:total", "nitrogen:mineral"),
            (
                Caveat(
                    "Yield curves hold down to half the nitrogen norm, and are extrapolated below.",
                    ("nitrogen",),
                ),
            ),
        ),
        Topic(_LIMITS, {"indicator": "ammonia"}, ("ammonia:total", "income:total")),
        Topic(_LIMITS, {"indicator": "phosphorus_surplus"}, ("phosphorus:surplus", "income:total")),
        Topic(
            "policy",
            {"instrument": "area_payment"},
            ("income:total", "land_rent:average"),
            (
                Caveat(
                    "No land leaves farming in this model, so the area payment goes into the rent.",
                    ("land_rent", "area"),
                ),
            ),
        ),
        Topic("quota", {"product": "milk"}, ("production:milk", "income:total")),
        Topic("weather", lead=("harvest:total", "income:total")),
        Topic(("world_price", "input_price", "factor_price"), lead=("income:total",)),
    ),
    derived=(
        Derived(
            "Farm income lost for each tonne cut",
            "DKK/t CO2e",
            _income_per_tonne,
            "It includes any tax paid, and so is not society's cost.",
            beside="emissions:co2e",
        ),
    ),
    details=("area", "animals"),
    zero_if_absent=("shadow_price",),
    bases=(Base("Denmark from 2020, with unchanged policy", "baseline"),),
    levers=(
        _tax("Tax on livestock emissions", "livestock_co2e", 1500, "DKK/t CO2e"),
        _tax("Levy on mineral nitrogen", "mineral_nitrogen", 15, "DKK/kg N"),
        Lever(
            "Area payment",
            "policy",
            {"instrument": "area_payment"},
            low=-100,
            high=50,
            from_year=_START,
        ),
        Lever(
            "Cap on leached nitrogen",
            "national_cap",
            {"indicator": "leached_nitrogen"},
            low=120,
            high=180,
            operation="set",
            unit="thousand tonnes N",
            from_year=_START,
        ),
        _price("Fertiliser prices", "factor_price", factor=_FERTILISER),
        _price("World price of grain", "world_price", product=_GRAIN),
        _price("World price of milk", "world_price", product="milk"),
        _price("World price of pork", "world_price", product="pork"),
        Lever("The harvest of 2022", "weather", low=-30, high=15, from_year=_START, to_year=_START),
    ),
    uncertainties=(
        Uncertainty(
            "Herd response", "animal_response", {"parameter": "herd_elasticity"}, low=0.5, high=1.5
        ),
        Uncertainty(
            "Investment response",
            "animal_response",
            {"parameter": "investment_elasticity"},
            low=0.5,
            high=1.5,
        ),
        Uncertainty("Crop response", "crop_elasticity", low=0.5, high=1.5),
        Uncertainty(
            "Milk price",
            "world_price",
            {"product": "milk"},
            low=0.85,
            mode=1,
            high=1.15,
            from_year=2021,
        ),
        Uncertainty(
            "Grain prices",
            "world_price",
            {"product": _GRAIN},
            low=0.8,
            mode=1,
            high=1.2,
            from_year=2021,
        ),
    ),
)
