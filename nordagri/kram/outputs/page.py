"""What KRAM's pages show, and what its levers move."""

from collections.abc import Iterator, Mapping
from functools import partial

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
)
from nordagri.core.results import Results
from nordagri.kram.inputs.schema import SCHEMA
from nordagri.kram.outputs.uncertainties import UNCERTAINTIES

_TIME, _REGIONS = "Over time", "By region"
_INCOME = "Income is before rent, interest, depreciation and family labour"
_ACCOUNTS = {"producer_surplus": "farms", "budget": "the state", "consumer_surplus": "buyers"}
_WELFARE = "Read it as a difference between two runs. Buyers are those at home and abroad."
_SURPLUS = "welfare:producer_surplus"
_NITROGEN = ("mineral_nitrogen", "nitrogen_surplus", "leached_nitrogen")
_GASES = ("co2e", "livestock_co2e")
_FERTILISER = ("nitrogen", "phosphorus", "potassium")
_GRAIN = ("wheat", "barley", "rye", "oats", "other_cereals")
_LIMITS = ("tax", "national_cap", "regional_cap")
_FIELD_RULES = ("green_cover", "manure_limit", "quota_cut", "quota_levy")
_SOCIAL_COST = "It is what farms, the state and buyers lose together; taxes and payments cancel."
_ROOT_ZONE = (
    Caveat(
        "Leaching is from the root zone, on assumed soils; less reaches the coast.", ("nitrogen",)
    ),
)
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


def _welfare(results: Results) -> Chart | None:
    if "producer_surplus" not in results:
        return None
    last = pd.Series({who: float(results[name][-1].sum()) for name, who in _ACCOUNTS.items()})
    last["all together"] = last.sum()
    title = f"Welfare in {results['budget']['year'].values[-1]}"
    return Chart("welfare", title, last, "million DKK", kind="bars", note=_WELFARE)


def _cost_of_a_cut(result: str, change: Mapping[str, float]) -> float | None:
    """Both are in millions, so the ratio is in DKK a tonne of CO2e or a kg of nitrogen."""
    lost, cut = -sum(change[f"welfare:{name}"] for name in _ACCOUNTS), -change[result]
    return lost / cut if cut > 0 else None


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
        Headline("Operating result", "operating_result", "total"),
        Headline("Dairy cows", "animals", "dairy_cows"),
        Headline("Pigs", "animals", "pigs"),
        Headline("Leached nitrogen", "nitrogen", "leached"),
        Headline("Land rent", "land_rent", "average"),
    ),
    caveats=(
        Caveat(
            f"{_INCOME}. What a policy costs farms is the change in producer surplus.",
            ("income",),
        ),
        Caveat(
            f"Welfare holds costs that only the calibration knows. {_WELFARE}",
            ("welfare", "buyers_surplus"),
        ),
        Caveat(
            "The operating result is before pay to the owner, with assumed assets and debts.",
            ("operating_result",),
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
        Chart(
            "operating_result", "Operating result by farm type", "operating_result", section=_TIME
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
        "welfare:producer_surplus": "producer surplus",
        "welfare:budget": "the state's budget",
        "welfare:consumer_surplus": "consumer surplus",
        "buyers_surplus:home": "surplus of buyers at home",
        "buyers_surplus:abroad": "surplus of buyers abroad",
        "catch_crops:total": "catch crop area",
    },
    phrases={
        "area": "{} area",
        "animals": "{}",
        "housing": "places for {}",
        "catch_crops": "{} catch crops",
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
    accounts=_welfare,
    gains=(
        Gains(
            "Producer surplus",
            "producer_surplus",
            note="It counts family labour and the cost of changing plans, and holds the land rent. "
            "Farms also change in number and size, so a group is not the same farms in both.",
        ),
        Gains(
            "Farm income",
            "income",
            note="Farms also change in number and size, so a group is not the same farms in both.",
        ),
    ),
    topics=(
        Topic(
            "factor_price", {"factor": _FERTILISER}, (_SURPLUS, "area:wheat", "nitrogen:mineral")
        ),
        Topic(
            _LIMITS,
            {"indicator": _GASES},
            ("emissions:co2e", _SURPLUS, "welfare:budget"),
            (Caveat("Emissions that move abroad are not counted.", ("emissions",)),),
        ),
        Topic(
            _LIMITS,
            {"indicator": _NITROGEN},
            ("nitrogen:leached", _SURPLUS, "nitrogen:mineral"),
            _ROOT_ZONE,
        ),
        Topic("catch_crop", {}, ("nitrogen:leached", _SURPLUS, "catch_crops:total"), _ROOT_ZONE),
        Topic(_LIMITS, {"indicator": "ammonia"}, ("ammonia:total", _SURPLUS)),
        Topic(_LIMITS, {"indicator": "phosphorus_surplus"}, ("phosphorus:surplus", _SURPLUS)),
        Topic(
            "policy",
            {"instrument": "area_payment"},
            ("income:total", "land_rent:average", "welfare:budget"),
            (
                Caveat(
                    "No land leaves farming in this model, so the area payment goes into the rent.",
                    ("land_rent", "area"),
                ),
            ),
        ),
        Topic(
            "policy", {"instrument": "set_aside"}, (_SURPLUS, "area:fallow", "land_rent:average")
        ),
        Topic(
            "policy",
            {"instrument": _FIELD_RULES},
            (_SURPLUS, "nitrogen:leached", "land_rent:average"),
            _ROOT_ZONE,
        ),
        Topic("quota", {"product": "milk"}, ("production:milk", _SURPLUS)),
        Topic("weather", lead=("harvest:total", "income:total")),
        Topic(("world_price", "input_price", "factor_price"), lead=("income:total",)),
    ),
    derived=(
        Derived(
            "Cost of each tonne cut",
            "DKK/t CO2e",
            partial(_cost_of_a_cut, "emissions:co2e"),
            _SOCIAL_COST,
            beside="emissions:co2e",
        ),
        Derived(
            "Cost of each kg less leached",
            "DKK/kg N",
            partial(_cost_of_a_cut, "nitrogen:leached"),
            _SOCIAL_COST,
            beside="nitrogen:leached",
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
            low=100,
            high=160,
            operation="set",
            unit="thousand tonnes N",
            from_year=_START,
        ),
        Lever(
            "Land that must lie fallow",
            "policy",
            {"instrument": "set_aside"},
            low=0,
            high=0.25,
            operation="set",
            unit="share",
            start=0,
            from_year=_START,
        ),
        _price("Fertiliser prices", "factor_price", factor=_FERTILISER),
        _price("World price of grain", "world_price", product=_GRAIN),
        _price("World price of milk", "world_price", product="milk"),
        _price("World price of pork", "world_price", product="pork"),
        Lever("The harvest of 2022", "weather", low=-30, high=15, from_year=_START, to_year=_START),
    ),
    uncertainties=UNCERTAINTIES,
)
