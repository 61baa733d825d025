"""How the pages and levers of 2024 differ from those of 1998."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from nordagri.core.language import message
from nordagri.core.page import (
    Alert,
    Caveat,
    Chart,
    Derived,
    Gains,
    Headline,
    ModelPage,
    Preset,
    Topic,
)
from nordagri.core.results import Results
from nordagri.core.uncertainties import read_uncertainties
from nordagri.jordmod.base_year.first_year import DEMAND, TAKES_YEARS
from nordagri.jordmod.inputs.schema import SCHEMA
from nordagri.jordmod.levers import LEVERS_2024
from nordagri.jordmod.outputs.caveats import OTHER_DEMAND
from nordagri.jordmod.outputs.roles import ROLES_2024
from nordagri.jordmod.schemes import SUPPORT
from nordagri.jordmod.submodels.quotas import CONCESSIONS

_ON_OWN_FEED = "self_sufficiency:on_norwegian_feed"
_SELF_SUFFICIENCY = "self_sufficiency:total"
_INCOME, _PER_PERSON = "farm_income:total", "income_per_person_year:total"
_FIRST_YEAR = "first_year:farm_income"
_SWING = "price_swing:first_year"
_PERMIT = "shadow_price:co2e_cap"
_SURPLUSES = ("welfare:consumer_surplus", "welfare:economic_surplus")
_OUTPUTS = (
    *("cow_milk", "beef", "pork", "sheep_meat", "poultry_meat", "eggs"),
    *("potatoes", "feed_grain", "food_grain"),
)
_LARGEST = {"slaughter_pig": "pig_l", "broiler": "broiler_l", "hen": "hen_m"}
_RESPONSES = Caveat(
    "Farms and support are observed. How strongly farms and buyers respond is assumed, and "
    "horticulture is left out."
)
_HORIZONS = Caveat(
    "In the long run, farms, herds and land have adjusted in full. In the first year they are held "
    "as they are, as in the negotiations."
)
_NO_FIRST_YEAR = Topic(
    tuple(sorted(TAKES_YEARS)),
    caveats=(Caveat("There is no figure for the first year, since such a change takes years."),),
)
_QUOTAS_HELD = Alert(
    "price:cow_milk",
    3,
    lambda percent: message(
        "Milk quotas are held as they are while the price of milk moves by {percent:+.0f} %. The "
        "state fits them to the market, which would move output more and the price less. To do "
        "the same, move `milk_quota` the way that the price goes.",
        percent=percent,
    ),
    unless=("milk_quota", "outlook", "growth"),
    # Where costs or support move the price, output goes the other way, and not for want of quota.
    when=lambda change: change["price:cow_milk"] * change["production:cow_milk"] >= 0,
)
_SUPPLY_FIXED = Alert(
    _SWING,
    3,
    lambda percent: message(
        "Supply is fixed in the first year, and farms' prices move by up to {percent:+.0f} % in "
        "spite of market regulation. Contracts and stocks would slow that, so that year's effect "
        "on farms is uncertain.",
        percent=percent,
    ),
)
_TWO_MEASURES = Alert(
    _SELF_SUFFICIENCY,
    0.3,
    lambda _: message(
        "The two measures of self-sufficiency go opposite ways. Food from imported feed counts in "
        "the total, but not in the one on Norwegian feed."
    ),
    when=lambda change: change[_SELF_SUFFICIENCY] * change[_ON_OWN_FEED] < 0,
)
_THOSE_WHO_STAY = Alert(
    _PER_PERSON,
    0.1,
    lambda _: message(
        "Income per person-year is the mean for those who go on farming. It rises here, though "
        "farm income falls, since less work shares the income. That is no gain to those who stop."
    ),
    when=lambda change: change[_PER_PERSON] > 0 > change[_INCOME],
)


def _charts(results: Results) -> Iterator[Chart]:
    farms = results["farms"].sum(["size", "region"]).to_series().sort_values(ascending=False)
    yield Chart(
        "farms", "Farms by type", farms, "farms", kind="bars", section="By region and farm type"
    )


def _cost_per_point(change: Mapping[str, float]) -> float | None:
    gain = change[_ON_OWN_FEED]
    return -1e3 * change["welfare:economic_surplus"] / gain if gain > 0 else None


def _note(text: str, *variables: str) -> tuple[Caveat]:
    return (Caveat(text, variables),)


_TOPICS = (
    Topic(
        "self_sufficiency_floor",
        lead=(_ON_OWN_FEED, "welfare:economic_surplus", "support:budget"),
        caveats=_note("The cost of more milling wheat is assumed.", "support", "welfare"),
    ),
    Topic("threshold_price", lead=("growers_price:food_grain", "growers_price:feed_grain")),
    Topic("diet", lead=(_ON_OWN_FEED, _INCOME)),
    Topic("demand_shift", lead=("farm_income:total", "emissions:co2e", _ON_OWN_FEED)),
    _NO_FIRST_YEAR,
    Topic(tuple(sorted(DEMAND)), caveats=(Caveat(OTHER_DEMAND),), withholds=_SURPLUSES),
    Topic(
        ("land", "usable_land"),
        lead=("land_use:total", "production:feed_grain", _ON_OWN_FEED, _INCOME),
    ),
    *(
        Topic(
            "herd_limit",
            {"animal": animal},
            lead=(f"production:{x}", f"income_per_person_year:{_LARGEST[animal]}", f"price:{x}"),
        )
        for animal, x in CONCESSIONS.items()
    ),
    Topic("quota_ceiling", lead=("income_per_person_year:dairy_xxl", _INCOME, _FIRST_YEAR)),
    Topic(
        "fertiliser_price",
        lead=(_INCOME, _FIRST_YEAR, _PER_PERSON),
        caveats=_note("The use of fertiliser does not respond to its price."),
    ),
    Topic(
        "import_quota",
        {"product": ["white_cheese", "butter", "milk_powder", "fluid_milk"]},
        lead=(_INCOME, "price:cow_milk", "production:cow_milk"),
    ),
    Topic(("support_rate", "processing_support"), lead=(_INCOME, "tax_revenue:total")),
    Topic("factor_price", lead=(_INCOME, _FIRST_YEAR, _PER_PERSON)),
    Topic("emission_cap", lead=("emissions:co2e", _INCOME, _PERMIT)),
    Topic(
        ("emission_tax", "emission_cap"),
        lead=("emissions:co2e", _INCOME, "welfare:emission_tax_revenue"),
        caveats=_note(
            "The costs of climate measures are assumed. Imports are neither taxed nor counted.",
            "emissions",
        ),
    ),
    Topic(
        ("measure_policy", "measure_effect"),
        lead=("emissions:co2e", _INCOME, "support:budget"),
        caveats=_note(
            "The measures' costs and effects are assumed. Carbon stored in the soil is shown "
            "apart from emissions, and no value is put on cleaner air or water."
        ),
    ),
    Topic(
        "measure_policy",
        {"climate_measure": "cover_crops", "instrument": ["payment", "requirement"]},
        lead=("climate_measures:stored_in_soil", "emissions:co2e", "support:budget"),
    ),
    Topic(
        ("outlook", "growth"),
        lead=("farms:total", _PER_PERSON, _ON_OWN_FEED, "emissions:co2e"),
        caveats=_note(
            "Farms change size as they did in the last six years. Diets, world prices and the "
            "real value of support stay as in 2024, so this is no forecast of them."
        ),
    ),
    Topic(
        ("outlook", "growth"),
        withholds=(*_SURPLUSES, "welfare:producer_surplus"),
        caveats=_note(
            "The two runs have different numbers of people and farms, so a change in what "
            "buyers or farms get is no gain or loss to anyone."
        ),
    ),
    Topic(
        (*SUPPORT, "support_rate", "payment_limit"),
        lead=(_INCOME, _FIRST_YEAR, _PER_PERSON, "support:budget"),
    ),
    Topic(
        (
            "tariff",
            "threshold_price",
            "quota_tariff",
            "import_quota",
            "import_ceiling",
            "world_price",
        ),
        lead=(_INCOME, _FIRST_YEAR, "welfare:consumer_surplus", _ON_OWN_FEED),
        caveats=(
            Caveat("Norwegian and foreign goods are perfect substitutes.", ("net_import", "price")),
            Caveat(
                "Most tariffs shut imports out, and act only when cut far enough. Those on grain "
                "move against the world price, to hold the Norwegian one. All protein feed is "
                "imported.",
                ("net_import", "price", "farm_income"),
            ),
        ),
    ),
    Topic(
        "payment_limit",
        {"limit": "support_ceiling"},
        lead=("support:budget", _INCOME, _FIRST_YEAR),
        caveats=_note(
            "The ceiling is on production payments and relief, and no farm splits in two to "
            "escape it. Few model farms are as large as the largest real ones."
        ),
    ),
    Topic(
        "food_tax",
        lead=("tax_revenue:total", _INCOME, "emissions:co2e"),
        caveats=_note(
            "Prices are those before the tax on food. Shopping across the border is left out.",
            "price",
        ),
    ),
    Topic("agreed_price", lead=(_INCOME, _PER_PERSON)),
    Topic(
        "crop_yield",
        lead=(_INCOME, _FIRST_YEAR, _ON_OWN_FEED),
        caveats=_note(
            "In the long run a change in yields lasts. One bad harvest is the first year's "
            "figure, which counts no compensation for crop failure."
        ),
    ),
    Topic(("milk_quota",), lead=("production:cow_milk", _INCOME, "price:cow_milk", _FIRST_YEAR)),
    Topic(
        "phosphorus_limit",
        lead=(_INCOME, _FIRST_YEAR, "welfare:economic_surplus"),
        caveats=_note(
            "The cost of hauling manure is assumed. No value is put on cleaner water, or on "
            "the fertiliser that the manure replaces."
        ),
    ),
    Topic("employment_floor", lead=("employment:total", "welfare:economic_surplus")),
    Topic("land_use_floor", lead=("land_use:total", "welfare:economic_surplus")),
)


def of_2024(page: ModelPage) -> ModelPage:
    """The map, the accounts and most names and charts are the same."""
    surplus, _, income, employment, land, emissions = page.headlines
    return replace(
        page,
        headlines=(
            income,
            Headline("Income per family person-year", "income_per_person_year", "total"),
            Headline("Farm income in the first year", "first_year", "farm_income"),
            Headline(
                "Income per person-year in the first year", "first_year", "income_per_person_year"
            ),
            Headline("Budget support", "support", "budget"),
            Headline("Self-sufficiency on Norwegian feed", "self_sufficiency", "on_norwegian_feed"),
            Headline("Self-sufficiency", "self_sufficiency", "total"),
            *(employment, land, emissions, surplus),
        ),
        caveats=(
            Caveat("The emission factors are assumptions.", ("emissions",)),
            _HORIZONS,
            _RESPONSES,
            Caveat(
                "Costs by type and size are fitted to a farm survey, the sector's accounts and "
                "seven reference farms.",
                ("farm_income", "income_per_person_year"),
            ),
        ),
        charts=(*page.charts, _charts),
        names={
            **page.names,
            _SELF_SUFFICIENCY: "self-sufficiency",
            _ON_OWN_FEED: "self-sufficiency on Norwegian feed",
            "on_norwegian_feed_self_sufficiency_floor": "floor on self-sufficiency",
            "food_wheat_process_ceiling": "limit on milling wheat",
            "diet_ceiling": "limit on food eaten",
            _PERMIT: "price of an emission permit",
            "other": "other support",
            "growers_price:food_grain": "growers' price of food grain",
            "growers_price:feed_grain": "growers' price of feed grain",
            _SWING: "farm price that moves most in the first year",
            "measure_uptake:dairy_inhibitor": "dairy cows fed a methane inhibitor",
            "measure_uptake:cattle_inhibitor": "other cattle fed a methane inhibitor",
            "measure_uptake:biogas": "manure used for biogas",
            "measure_uptake:better_spreading": "manure that is spread better",
            "measure_uptake:cover_crops": "grain land with new cover crops",
            "climate_measures:avoided": "emissions that measures avoid",
            "climate_measures:stored_in_soil": "carbon dioxide stored in the soil",
            "climate_measures:cost": "cost of climate measures",
            "income_per_person_year": "income per family person-year",
            "income_per_person_year:total": "income per family person-year",
            "income_per_person_year:dairy_xxl": "income per person-year on the largest dairy farms",
            "income_per_person_year:pig_l": "income per person-year on the largest pig farms",
            "income_per_person_year:hen_m": "income per person-year on the largest egg farms",
            "income_per_person_year:broiler_l": (
                "income per person-year on the largest broiler farms"
            ),
            f"{_INCOME}/first_year": "farm income in the long run",
            f"{_PER_PERSON}/first_year": "income per family person-year in the long run",
            "first_year:farm_income": "farm income in the first year",
            "first_year:budget": "budget support in the first year",
            "first_year:income_per_person_year": "income per person-year in the first year",
        },
        regional_caveat="Long-run responses rest on assumed elasticities, the same in all regions.",
        gains=(
            Gains(
                "Farm income",
                "farm_income",
                note="A group's income moves with its number of farms as well as with each farm's.",
            ),
        ),
        presets=(
            Preset("Self-sufficiency of 50 %", "self_sufficiency_2024"),
            Preset("A carbon tax on Norwegian farms", "carbon_tax_2024"),
            Preset("Less red meat", "less_red_meat_2024"),
            Preset("The manure regulation of 2025", "manure_regulation_2024"),
            Preset("A summer of drought", "drought_first_year"),
        ),
        topics=_TOPICS,
        watched=tuple(f"production:{product}" for product in _OUTPUTS),
        alerts=(_QUOTAS_HELD, _SUPPLY_FIXED, _TWO_MEASURES, _THOSE_WHO_STAY),
        derived=(
            *page.derived,
            Derived(
                "Economic surplus lost for each point of self-sufficiency",
                "million NOK",
                _cost_per_point,
                beside=_ON_OWN_FEED,
            ),
        ),
        levers=LEVERS_2024,
        roles=ROLES_2024,
        uncertainties=read_uncertainties(SCHEMA.folder / "ranges" / "2024.csv"),
    )


def of_first_year(page: ModelPage) -> ModelPage:
    """With volumes held, no response of farms is assumed."""
    held = Caveat(
        "Farms, herds and land are held as they are, as in the negotiations. Horticulture is left "
        "out."
    )
    caveats = (held if c is _HORIZONS else c for c in page.caveats if c is not _RESPONSES)
    # With output held, trade hardly moves self-sufficiency, nor quotas the price of milk.
    leads = {"tariff": (_INCOME,), "milk_quota": ("production:cow_milk", _INCOME)}
    topics = (t._replace(lead=leads.get(t.tables[0], t.lead)) for t in page.topics)
    return replace(
        page,
        caveats=tuple(caveats),
        topics=tuple(topic for topic in topics if topic != _NO_FIRST_YEAR),
        alerts=(_QUOTAS_HELD._replace(unless=("milk_quota", "agreed_price")), *page.alerts[1:]),
        regional_caveat="",
    )
