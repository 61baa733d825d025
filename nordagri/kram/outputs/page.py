"""What KRAM's pages show."""

from collections.abc import Iterator, Mapping
from functools import partial
from pathlib import Path

import pandas as pd

from nordagri.core.language import message
from nordagri.core.page import (
    Base,
    Caveat,
    Chart,
    Derived,
    Gains,
    Headline,
    Map,
    ModelPage,
    Party,
    Preset,
    Scorecard,
    Showcase,
)
from nordagri.core.results import Results
from nordagri.kram.coastal_levers import COASTAL_LEVERS, COASTAL_TOPIC
from nordagri.kram.inputs.schema import SCHEMA
from nordagri.kram.levers import LEVERS
from nordagri.kram.outputs.alerts import ALERTS, above_the_tax
from nordagri.kram.outputs.policies import READINGS, TOPICS
from nordagri.kram.outputs.roles import ROLES
from nordagri.kram.outputs.uncertainties import UNCERTAINTIES

_TIME, _REGIONS = "Over time", "By region"
_INCOME = "Income is before rent, interest, depreciation and family labour"
_ACCOUNTS = ("producer_surplus", "budget", "consumer_surplus")
_SOCIAL_COST = "It is what farms, the state and buyers lose together; taxes and payments cancel."
_TONNES = f"{_SOCIAL_COST} The tonnes include peat, forest and lime."


def _herds(results: Results) -> Iterator[Chart]:
    rows = results.summary.query("variable == 'animals' and region == ''")
    kinds = ["dairy_cows", *dict.fromkeys(results["animals"]["species"].values)]
    herds = rows.pivot(index="year", columns="item", values="value").filter(kinds)
    herds, unit = herds.loc[:, herds.iloc[0] > 0], "head"
    if len(herds) > 1:
        herds, unit = 100 * herds / herds.iloc[0], f"head, {herds.index[0]} = 100"
    yield Chart("herds", "Herds", herds, unit, section=_TIME)


def _climate_policy(results: Results) -> Iterator[Chart]:
    """Only where measures are taken up, or land leaves farming."""
    used = set(results.summary.query("value != 0")["variable"])
    if "abatement" in used:
        yield Chart("adoption", "Uptake of measures", "adoption", section=_TIME)
        yield Chart(
            "abatement",
            "Cut by each measure",
            "abatement",
            "million tonnes CO2e",
            kind="areas",
            section=_TIME,
        )
    if "land_retired" in used:
        yield Chart("land_retired", "Land retired", "land_retired", kind="areas", section=_TIME)


def _shadow_prices(results: Results) -> Iterator[Chart]:
    limits = results.summary.query("variable == 'shadow_price'")
    for (item, unit), rows in limits.groupby(["item", "unit"], sort=False):
        prices = rows.pivot(index="year", columns="region", values="value")
        title = message("Shadow price: {limit}", limit=item.replace("_", " "))
        named = prices.rename(columns={"": "whole country"})
        yield Chart(f"shadow_price_{item}", title, named, unit, section=_TIME)


def _regions(results: Results) -> Iterator[Chart]:
    summary = results.summary
    year = summary["year"].max()
    rows = summary[
        summary["region"].isin(results["area"]["region"].values) & (summary["year"] == year)
    ]

    def regions(variable: str) -> pd.DataFrame:
        own = rows[rows["variable"] == variable]
        return own.pivot(index="region", columns="item", values="value")

    area = regions("area")
    kinds = area.T.groupby(results["area"]["crop_kind"].to_series()).sum().T
    leached = 1e6 * regions("nitrogen")["leached"] / area["total"]
    for name, title, values, unit in (
        ("land_use", message("Land use in {year}", year=year), kinds, "ha"),
        (
            "emissions",
            message("Greenhouse gases in {year}", year=year),
            regions("emissions")["co2e"],
            "million tonnes CO2e",
        ),
        ("leaching", message("Leaching in {year}", year=year), leached, "kg N/ha"),
    ):
        yield Chart(f"regional_{name}", title, values, unit, kind="bars", section=_REGIONS)


def _cost_of_a_cut(result: str, change: Mapping[str, float]) -> float | None:
    """Both are in millions, so the ratio is in DKK a tonne of CO2e or a kg of nitrogen."""
    lost, cut = -sum(change[f"welfare:{name}"] for name in _ACCOUNTS), -change[result]
    return lost / cut if cut > 0 else None


def _covered_by_agreement(change: Mapping[str, float]) -> float | None:
    asked = change["coastal_need:asked"]
    return 100 * change["coastal_need:covered_by_agreement"] / asked if asked > 0 else None


def _cost_of_a_tonne(change: Mapping[str, float]) -> float | None:
    """Stored runs may lack the land's emissions."""
    return _cost_of_a_cut(f"emissions:{'total' if 'emissions:total' in change else 'co2e'}", change)


PAGE = ModelPage(
    headlines=(
        Headline("CO2e emissions", "emissions", "co2e"),
        Headline("Emissions with land use", "emissions", "total"),
        Headline("Farm income", "income", "total"),
        Headline("Operating result", "operating_result", "total"),
        Headline("Dairy cows", "animals", "dairy_cows"),
        Headline("Pigs", "animals", "pigs"),
        Headline("Leached nitrogen", "nitrogen", "leached"),
        Headline("Nitrogen at the coast", "nitrogen", "at_coast"),
        Headline("Land rent", "land_rent", "average"),
    ),
    scorecard=Scorecard(
        (
            Party("Farms", ("welfare:producer_surplus",), "with landowners, after own labour"),
            Party("The state", ("welfare:budget",), "taxes less payments, the EU's included"),
            Party(
                "Buyers",
                ("welfare:consumer_surplus",),
                "at home and abroad",
                {"buyers_surplus:abroad": "mostly abroad"},
            ),
        ),
        also=("emissions:total",),
    ),
    more_is_better=("income", "operating_result", "welfare", "buyers_surplus", "abatement"),
    more_is_worse=(
        *("emissions", "land_emissions", "methane", "nitrous_oxide", "ammonia", "measure_cost"),
        *(
            "nitrogen:leached",
            "nitrogen:at_coast",
            "coastal_price",
            "nitrogen:surplus",
            "phosphorus:surplus",
        ),
    ),
    catalogues=Path(__file__).parents[1] / "locale",
    caveats=(
        Caveat(
            f"{_INCOME}. What a policy costs farms is the change in producer surplus.",
            ("income",),
        ),
        Caveat(
            "What farms lose includes the cost of changing their plans, which is inferred from "
            "how they behave and stands in no accounts.",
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
        Chart(
            "emissions",
            "Greenhouse gases",
            "emissions",
            "million tonnes CO2e",
            items=("co2e", "livestock_co2e", "land_co2e"),
            section=_TIME,
        ),
        _climate_policy,
        Chart(
            "nitrogen",
            "Nitrogen",
            "nitrogen",
            "thousand tonnes N",
            items=("mineral", "manure", "leached", "at_coast"),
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
        "area:whole_crop": "area of whole-crop silage",
        "production:eggs": "egg production",
        "price:eggs": "egg price",
        "area:potatoes": "potato area",
        "production:potatoes": "potato production",
        "price:potatoes": "potato price",
        "production:calves": "calves born",
        "production:weaners": "pigs weaned",
        "animals:piglets": "stock of piglets",
        "production:piglets": "piglets reared",
        "price:piglets": "piglet price",
        "land_co2e": "peat and forest",
        "emissions:land_co2e": "emissions from peat and forest",
        "emissions:liming_co2": "emissions from lime",
        "abatement:total": "cut by measures",
        "measure_cost:total": "cost of measures",
        "land_retired:rewetted": "rewetted land",
        "land_retired:forest": "new forest",
        "shadow_price:rewetted": "yearly payment needed for rewetting",
        "shadow_price:forest": "yearly payment needed for forest",
        "land_retired:other_uses": "land for other uses",
        "shadow_price:other_uses": "yearly payment needed for other uses",
        "pesticides:total": "pesticide use",
        "flaring": "covered stores with flaring",
        "welfare:producer_surplus": "producer surplus",
        "welfare:budget": "the state's budget balance",
        "welfare:consumer_surplus": "consumer surplus",
        "buyers_surplus:home": "surplus of buyers at home",
        "buyers_surplus:abroad": "surplus of buyers abroad",
        "catch_crops:total": "catch crop area",
        "nitrogen:at_coast": "nitrogen at the coast",
        "coastal_price:last_kg": "cost of the last kg at the coast",
        "coastal_need:official": "official need for less nitrogen",
        "coastal_need:met": "need for less nitrogen that is met",
        "coastal_need:asked": "cut that the coastal targets ask for",
        "coastal_need:shortfall": "shortfall on the coastal targets",
        "coastal_need:covered_by_agreement": "cut that the green agreement's land would give",
        "land_taken_out:share": "share of land out of production",
        "wetlands:total": "new wetlands",
        "wetlands:nitrogen_wetland": "new nitrogen wetlands",
        "wetlands:mini_wetland": "new mini-wetlands",
    },
    phrases={
        "area": "{} area",
        "animals": "{}",
        "housing": "places for {}",
        "catch_crops": "{} catch crops",
        "adoption": "uptake of {}",
        "abatement": "cut by {}",
        "measure_cost": "cost of {}",
        "land_emissions": "emissions from {}",
        "production": "{} production",
        "price": "{} price",
        "home_demand": "home sales of Danish {}",
        "net_exports": "net exports of {}",
        "nitrogen": "{} nitrogen",
        "shadow_price": "shadow price of {}",
    },
    map=Map(
        SCHEMA.folder / "maps" / "regions.geojson",
        "code",
        "Outlines from Klimadatastyrelsen's municipalities.",
    ),
    other_maps=(
        Map(
            SCHEMA.folder / "maps" / "catchments.geojson",
            "code",
            "Outlines from Miljøstyrelsen's catchments.",
            labels="catchment",
        ),
    ),
    gains=(
        Gains(
            "Producer surplus",
            "producer_surplus",
            total="welfare:producer_surplus",
            note="It counts family labour and the cost of changing plans, and holds the land rent. "
            "Farms also change in number and size, so a group is not the same farms in both.",
        ),
        Gains(
            "Farm income",
            "income",
            note="Farms also change in number and size, so a group is not the same farms in both.",
        ),
    ),
    topics=(COASTAL_TOPIC, *TOPICS),
    derived=(
        *(
            Derived(
                "Cost of each tonne cut",
                "DKK/t CO2e",
                _cost_of_a_tonne,
                _TONNES,
                beside=result,
                objection=above_the_tax,
            )
            for result in ("emissions:co2e", "emissions:total")
        ),
        Derived(
            "Cost of each kg less leached",
            "DKK/kg N",
            partial(_cost_of_a_cut, "nitrogen:leached"),
            _SOCIAL_COST,
            beside="nitrogen:leached",
        ),
        Derived(
            "Cost of each kg less at the coast",
            "DKK/kg N",
            partial(_cost_of_a_cut, "nitrogen:at_coast"),
            _SOCIAL_COST,
            beside="nitrogen:at_coast",
        ),
        Derived(
            "Part of the cut that the green agreement's land would give",
            "%",
            _covered_by_agreement,
            "That is all its lowland and forest, the last of it by 2045, placed with no thought of "
            "the coast.",
        ),
    ),
    alerts=(*ALERTS, *READINGS),
    details=("area", "animals"),
    without_percent=("welfare", "producer_surplus", "buyers_surplus"),
    zero_if_absent=("shadow_price", "coastal_price"),
    bases=(
        Base("Denmark to 2035, on observed prices and policy to 2025", "projection"),
        Base("Denmark from 2020, with unchanged policy", "baseline"),
    ),
    presets=(
        Preset("Denmark's green agreement", "green_tripartite"),
        Preset("The livestock tax alone", "livestock_carbon_tax"),
        Preset("The coastal targets for nitrogen", "coastal_targets"),
        Preset("A levy on mineral nitrogen", "nitrogen_levy"),
        Preset("A drought like 2018's", "drought"),
    ),
    showcase=Showcase("Denmark's green agreement", "green_tripartite", 10),
    levers=(*LEVERS, *COASTAL_LEVERS),
    roles=ROLES,
    uncertainties=UNCERTAINTIES,
)
