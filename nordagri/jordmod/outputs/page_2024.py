"""How the pages and levers of 2024 differ from those of 1998."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from nordagri.core.page import (
    Caveat,
    Chart,
    Derived,
    Gains,
    Headline,
    Lever,
    ModelPage,
    Topic,
    Uncertainty,
)
from nordagri.core.results import Results

_AREA = ("area_rate", "landscape_rate")
_OPERATING = ("dairy_operating_rate", "suckler_operating_rate", "small_dairy_rate")
_GRAZING = ("pasture_rate", "outfield_rate")
_PRICE_SUPPORT = ("basic_support", "regional_support")
SUPPORT = (
    *(*_AREA, "headage_rate", *_OPERATING, *_GRAZING),
    *("relief_rate", *_PRICE_SUPPORT, "other_support"),
)
"""Every table of rates. At zero they leave no budget support."""
_RED_MEAT = {"product": ["beef", "pork", "sheep_meat"]}
_ON_OWN_FEED = "self_sufficiency:on_norwegian_feed"


def _charts(results: Results) -> Iterator[Chart]:
    farms = results["farms"].sum(["size", "region"]).to_series().sort_values(ascending=False)
    yield Chart(
        "farms", "Farms by type", farms, "farms", kind="bars", section="By region and farm type"
    )


def _cost_per_point(change: Mapping[str, float]) -> float | None:
    gain = change[_ON_OWN_FEED]
    return -1e3 * change["welfare:economic_surplus"] / gain if gain > 0 else None


_TOPICS = (
    Topic(
        "self_sufficiency_floor",
        lead=(_ON_OWN_FEED, "welfare:economic_surplus", "support:budget"),
        caveats=(
            Caveat(
                "The floor is met at least cost, by a levy on imports and a subsidy on food. "
                "Prices are those before the subsidy. The cost of more milling wheat is assumed.",
                ("price", "support", "welfare"),
            ),
        ),
    ),
    Topic("demand_shift", lead=("farm_income:total", "emissions:co2e", _ON_OWN_FEED)),
    Topic(
        ("emission_tax", "emission_cap"),
        lead=("emissions:co2e", "farm_income:total"),
        caveats=(
            Caveat(
                "Emissions fall only with output: farms have no other way to cut them. Imports "
                "are neither taxed nor counted.",
                ("emissions",),
            ),
        ),
    ),
    Topic(
        (*SUPPORT, "support_rate", "payment_limit"),
        lead=("farm_income:total", "support:budget", "farms:total"),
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
        lead=("farm_income:total", "welfare:consumer_surplus", _ON_OWN_FEED),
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
    Topic("milk_quota", lead=("production:cow_milk", "price:cow_milk", "farm_income:total")),
    Topic("employment_floor", lead=("employment:total", "welfare:economic_surplus")),
    Topic("land_use_floor", lead=("land_use:total", "welfare:economic_surplus")),
)

# fmt: off
_LEVERS = (
    Lever("All budget support", SUPPORT, low=-100, high=50),
    Lever("Area and landscape payments", _AREA, low=-100, high=100),
    Lever("Headage payments", "headage_rate", low=-100, high=100),
    Lever("Operating grants", _OPERATING, low=-100, high=100),
    Lever("Grazing payments", _GRAZING, low=-100, high=100),
    Lever("Price support", _PRICE_SUPPORT, low=-100, high=100),
    Lever("Tariffs", "tariff", low=-100, high=50),
    Lever("Grain prices held by the tariff", "threshold_price", low=-20, high=30),
    Lever("World prices", "world_price", low=-50, high=100),
    Lever("Milk quotas", "milk_quota", low=-30, high=30),
    Lever("Tax on emissions", "emission_tax", {"indicator": "co2e"},
          low=0, high=3000, operation="set", unit="NOK/t CO2e", start=0),
    Lever("Cap on emissions", "emission_cap", {"group": "total", "indicator": "co2e"},
          low=2.5, high=4.2, operation="set", unit="million t CO2e"),
    Lever("Least self-sufficiency on Norwegian feed", "self_sufficiency_floor",
          {"measure": "on_norwegian_feed"}, low=42, high=58, operation="set"),
    Lever("Demand for red meat", "demand_shift", _RED_MEAT, low=-50, high=25),
    Lever("Demand for poultry", "demand_shift", {"product": "poultry_meat"}, low=-25, high=50),
    Lever("Fertiliser price", "fertiliser_price", low=-50, high=150),
    Lever("Crop yields", "crop_yield", low=-20, high=20),
)
_UNCERTAINTIES = (
    Uncertainty("Farms' response", "supply_elasticity", low=0.5, mode=1, high=1.5),
    Uncertainty("Loss that farms bear", "bearable_loss", low=0.5, mode=1, high=2),
    Uncertainty("Response of land and quota", "limit_elasticity", low=0.5, mode=1, high=2),
    Uncertainty("Demand elasticities", "elasticity", low=0.7, high=1.3),
    Uncertainty("World prices", "world_price", low=0.8, mode=1, high=1.2),
    Uncertainty("Cost of more milling wheat", "rising_cost", low=0.5, mode=1, high=3),
)
# fmt: on


def of_2024(page: ModelPage) -> ModelPage:
    """The map, the accounts and most names and charts are the same."""
    surplus, _, income, employment, land, emissions = page.headlines
    return replace(
        page,
        headlines=(
            income,
            Headline("Budget support", "support", "budget"),
            Headline("Self-sufficiency on Norwegian feed", "self_sufficiency", "on_norwegian_feed"),
            *(employment, land, emissions, surplus),
        ),
        caveats=(
            *page.caveats,
            Caveat(
                "Farms and support are observed. How strongly farms and buyers respond is assumed, "
                "and horticulture is left out."
            ),
            Caveat(
                "Costs by type and size are 1998's curves, scaled to today's totals.",
                ("farm_income",),
            ),
        ),
        charts=(*page.charts, _charts),
        names={
            **page.names,
            "self_sufficiency:total": "self-sufficiency",
            _ON_OWN_FEED: "self-sufficiency on Norwegian feed",
            "on_norwegian_feed_self_sufficiency_floor": "floor on self-sufficiency",
            "food_wheat_process_ceiling": "limit on milling wheat",
            "diet_ceiling": "limit on food eaten",
            "other": "other support",
        },
        regional_caveat="Every group responds by an assumed elasticity, the same in all regions.",
        gains=(
            Gains(
                "Farm income",
                "farm_income",
                note="A group's income moves with its number of farms as well as with each farm's.",
            ),
        ),
        topics=_TOPICS,
        derived=(
            *page.derived,
            Derived(
                "Economic surplus lost for each point of self-sufficiency",
                "million NOK",
                _cost_per_point,
                beside=_ON_OWN_FEED,
            ),
        ),
        levers=_LEVERS,
        uncertainties=_UNCERTAINTIES,
    )
