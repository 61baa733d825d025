"""What JORDMOD's pages show, and what its levers move."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path

import pandas as pd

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
    Scorecard,
    Showcase,
    Topic,
)
from nordagri.core.results import Results, SummaryRow
from nordagri.core.uncertainties import read_uncertainties
from nordagri.jordmod.inputs.schema import SCHEMA
from nordagri.jordmod.levers import LEVERS_1998, PRICE_SUPPORT_1998
from nordagri.jordmod.outputs import income
from nordagri.jordmod.outputs.page_2024 import of_2024, of_first_year
from nordagri.jordmod.outputs.roles import ROLES_1998

_WHOLE, _PARTS = "Welfare and markets", "By region and farm type"
_WELFARE = (
    "The other bars add up to the last. Taxpayers pay the budget support. Producers are farms "
    "and the owners of their land and quota. Unlike farm income, their surplus counts family "
    "labour as a cost."
)
_OFF_FARM = ("welfare:dairy_profit", "welfare:traders_profit")
FARMS = Party(
    "Farms",
    ("welfare:producer_surplus", *(f"-{result}" for result in _OFF_FARM)),
    "with landowners, after the cost of own labour",
)
_PAYMENTS = ("area_rate", "headage_rate", "relief_rate", "support_rate", "payment_limit")


def gain_of(party: Party, results: Results) -> float:
    """What the scorecard counts for a party in one run, in million NOK."""
    rows = results.summary
    named = dict(zip(rows["variable"] + ":" + rows["item"], rows["value"], strict=True))
    terms = (-named.get(x[1:], 0) if x[0] == "-" else named.get(x, 0) for x in party.results)
    return 1e3 * sum(terms)


def _welfare(results: Results) -> Chart:
    """Who gets the economic surplus."""
    welfare = results["welfare"].to_series()
    farms = gain_of(FARMS, results)
    taxes = welfare.pop("other_tax_revenue") if "other_tax_revenue" in welfare else 0
    parts = {
        "consumers": welfare["consumer_surplus"],
        "producers": farms,
        "traders and dairies": welfare["producer_surplus"] - farms,
        "tariff revenue": welfare["tariff_revenue"],
        "taxpayers": taxes - float(results["budget_support"].sum()),
    }
    # Whatever else the surplus counts, such as the revenue of a tax, is an account of its own.
    known = ["economic_surplus", "consumer_surplus", "producer_surplus", "tariff_revenue"]
    parts |= welfare.drop(known).to_dict() | {"economic surplus": welfare["economic_surplus"]}
    values = pd.Series(parts) / 1e3
    return Chart("welfare", "Welfare", values, "billion NOK", note=_WELFARE, section=_WHOLE)


def _charts(results: Results) -> Iterator[Chart]:
    data = results.data
    support = data["budget_support"].to_series()
    support = support[support != 0].sort_values(ascending=False)
    support["at the border"] = float(data["border_support"])
    market = data[["production", "consumption"]].sum("demand_area").to_dataframe()
    market = market[market["consumption"] > 0]
    supplied = (100 * market["production"] / market["consumption"]).sort_values(ascending=False)
    land = data["land_use"].sum("farm_type").to_pandas()
    work = data["employment"].sum("farm_type").to_series()
    earned = data["farm_income"].sum("region").to_series()
    earned = earned[earned != 0].sort_values(ascending=False)
    yield _welfare(results)
    for name, title, values, unit, section in (
        ("support", "Support", support, "million NOK", _WHOLE),
        ("self_sufficiency", "Home production", supplied, "% of consumption", _WHOLE),
        ("regional_land_use", "Land use", land, "million decares", _PARTS),
        ("regional_employment", "Employment", work, "thousand person-years", _PARTS),
        ("income", "Income by farm type", earned, "million NOK", _PARTS),
    ):
        yield Chart(name, title, values, unit, kind="bars", section=section)


def _regional(results: Results) -> Iterator[SummaryRow]:
    """The summary's totals by region, in its units, and what the farms produce."""
    for variable, item, name, scale, unit in (
        ("farm_income", "total", "farm_income", 1e-3, "billion NOK"),
        ("farms", "total", "farms", 1e-3, "1000 farms"),
        ("employment", "total", "employment", 1, "1000 person-years"),
        ("land_use", "total", "land_use", 1, "million decares"),
        ("emissions", "co2e", "co2e", 1, "million tonnes"),
    ):
        if name in results:
            array = results[name].fillna(0).transpose("region", ...)
            totals = scale * array.to_numpy().reshape(len(array), -1).sum(axis=1)
            for region, value in zip(array["region"].to_numpy().tolist(), totals, strict=True):
                yield variable, item, region, None, value, unit
    if (name := f"regional_{income.VARIABLE}") in results:
        for region, value in results[name].to_series().items():
            yield income.VARIABLE, "total", region, None, value, income.UNIT
    rows = results.summary
    delivered = results["farm_production"] + results.data.get("crop_swap", 0)
    made = delivered.sum("farm_type").to_pandas()
    grown = made.columns[made.any()]
    for _, product, _, _, _, unit in rows[rows["variable"] == "production"].itertuples(False):
        # A product of the food industry has no region.
        if product in grown:
            yield from (("production", product, r, None, v, unit) for r, v in made[product].items())


def _cost_per_tonne(change: Mapping[str, float]) -> float | None:
    cut = -change["emissions:co2e"]
    return -1e3 * change["welfare:economic_surplus"] / cut if cut > 0 else None


_REPORT = ModelPage(
    headlines=(
        Headline("Economic surplus", "welfare", "economic_surplus"),
        Headline("Total support", "support", "total"),
        Headline("Farm income", "farm_income", "total"),
        Headline("Employment", "employment", "total"),
        Headline("Land in use", "land_use", "total"),
        Headline("CO2e emissions", "emissions", "co2e"),
    ),
    scorecard=Scorecard(
        (
            FARMS,
            Party(
                "The state",
                (
                    *("welfare:tariff_revenue", "welfare:emission_tax_revenue"),
                    *("tax_revenue:total", "-support:budget"),
                ),
                "duties and taxes less support",
            ),
            Party("Buyers", ("welfare:consumer_surplus",), "through food prices"),
            Party("Traders and dairies", _OFF_FARM, "rents on trade quotas, and dairies' profit"),
        ),
        also=("emissions:co2e",),
        total="welfare:economic_surplus",
        beside=("first_year:farm_income",),
    ),
    more_is_better=(
        *("welfare", "farm_income", "self_sufficiency", "income_per_person_year"),
        *("first_year:farm_income", "first_year:income_per_person_year"),
    ),
    more_is_worse=("emissions",),
    catalogues=Path(__file__).parents[1] / "locale",
    caveats=(
        Caveat("The emission factors are assumptions.", ("emissions",)),
        Caveat("The figures show where farming settles in the long run, and not the way there."),
    ),
    charts=(_charts,),
    names={
        "1000 farms": "thousand farms",
        "1000 person-years": "thousand person-years",
        "million litre": "million litres",
        "production:calves": "calf production",
        "production:eggs": "egg production",
        "production:potatoes": "potato production",
        "price:cow_milk": "farms' price of cow milk",
        "price:goat_milk": "farms' price of goat milk",
        "price:calves": "farms' price of calves",
        "price:food_grain": "mills' price of food grain",
        "price:feed_grain": "mills' price of feed grain",
        "farms:total": "number of farms",
        "welfare:traders_profit": "traders' profit",
        "support:budget": "budget support",
        "support:border": "border support",
        "tax_revenue:total": "tax revenue",
        "dairy_beef": "dairy and beef",
        "bull": "fattening bulls",
        "suckler": "suckler cows",
        "sheep_outfield": "sheep on rough grazing",
        "sheep_infield": "sheep on farmland",
        "pig_grain": "pigs and grain",
        "pig_feed_grain": "pigs and feed grain",
        "hen_grain": "hens and grain",
        "hen_feed_grain": "hens and feed grain",
        "broiler_grain": "broilers and grain",
        "broiler_feed_grain": "broilers and feed grain",
    },
    phrases={
        "production": "{} production",
        "consumption": "{} consumption",
        "net_import": "net imports of {}",
        "price": "wholesale price of {}",
        "welfare": "{}",
        "shadow_price": "shadow price of the {}",
    },
    units={"million kg or litres": "million {product}", "NOK per kg or litre": "NOK per {product}"},
    map=Map(
        SCHEMA.folder / "maps" / "regions.geojson",
        credit="Outlines from Kartverket's municipalities (CC BY 4.0).",
    ),
    regional=_regional,
    regional_caveat="This pattern is not robust: small margins move whole lines of farming.",
    gains=(
        Gains(
            "Farm income",
            "farm_income",
            note="Farms also change type and size, so a group is not the same farms in both.",
        ),
    ),
    accounts=_welfare,
    topics=(
        Topic(
            (*_PAYMENTS, *PRICE_SUPPORT_1998),
            lead=("farm_income:total", "support:budget", "land_use:total"),
        ),
        Topic(
            ("tariff", "quota_tariff", "import_quota", "world_price"),
            lead=("farm_income:total", "welfare:consumer_surplus"),
        ),
        Topic(("emission_tax", "emission_cap"), lead=("emissions:co2e", "farm_income:total")),
        Topic("employment_floor", lead=("employment:total", "welfare:economic_surplus")),
        Topic("land_use_floor", lead=("land_use:total", "welfare:economic_surplus")),
    ),
    derived=(
        Derived(
            "Economic surplus lost for each tonne cut",
            "NOK/t CO2e",
            _cost_per_tonne,
            "Below 0, the cut also saves money. Emissions abroad are not counted.",
            beside="emissions:co2e",
        ),
    ),
    details=("production", "price"),
    zero_if_absent=("shadow_price", "tax_revenue"),
    showcase=Showcase("Norway today: reaching 50 % self-sufficiency", "self_sufficiency_2024", 20),
    bases=(
        Base("Norway in 2024", "base_2024"),
        Base("Norway in 2024, the first year of a policy", "first_year"),
        Base("Norway in 2035, under today's policy", "outlook_2035"),
        Base("The policy of 1998", "base"),
        Base("1998, calibrated to observed activity", "observed_base"),
    ),
    levers=LEVERS_1998,
    roles=ROLES_1998,
    uncertainties=read_uncertainties(SCHEMA.folder / "ranges" / "1998.csv"),
)
_TODAY = of_2024(_REPORT)
# Runs stored before there were base years name none, and are of 1998.
PAGE = replace(
    _REPORT, variants={"1998": _REPORT, "2024": _TODAY, "first_year": of_first_year(_TODAY)}
)
