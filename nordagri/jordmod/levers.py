"""The policies that have a name, in each base year, and what must follow from each."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from nordagri.core.changes import selected
from nordagri.core.page import Lever
from nordagri.core.run_inputs import Inputs
from nordagri.core.scenario import Change
from nordagri.jordmod import schemes
from nordagri.jordmod.base_year.outlook import in_its_year

_INCOME, _BUDGET, _LAND = "farm_income:total", "support:budget", "land_use:total"
_CO2E, _OWN_FEED = "emissions:co2e", "self_sufficiency:on_norwegian_feed"
_TAXPAYERS, _CONSUMERS, _PRODUCERS = ("taxpayers",), ("consumers",), ("producers",)
_TRADERS = ("traders and dairies",)
_SUPPORT, _SPENDING = "Support", "Support, as million NOK to spend"
_TRADE, _PRICES, _RULES = "Trade", "Agreed prices", "Quotas and rules"
_MEASURES = "Climate measures"
_TARGETS, _WORLD = "Climate and targets", "Demand, costs and yields"

LONG_RUN = ("base_2024", "outlook_2035")
"""The bases in which farms have time to meet a target."""
PRICE_SUPPORT_1998 = ("basic_support", "regional_support", "milk_support")


def _scheme(label: str, name: str, meaning: str) -> Lever:
    return Lever(
        label,
        name=name,
        group=_SUPPORT,
        meaning=meaning,
        make=partial(schemes.by_percent, name),
        low=-100,
        high=100,
        raises=(_BUDGET, _INCOME),
        paid_by=_TAXPAYERS,
    )


def _spending(scheme: str, what: str, most: float = 5000) -> Lever:
    return Lever(
        f"More for {what}",
        name=f"{scheme}_spending",
        group=_SPENDING,
        meaning=f"The sum added to {what} at today's volumes. The rates follow.",
        make=partial(schemes.by_spending, scheme),
        operation="add",
        unit="million NOK",
        low=-1000,
        high=most,
        raises=(_BUDGET, _INCOME),
        paid_by=_TAXPAYERS,
    )


@dataclass(frozen=True, eq=False)
class _PercentTariff(Lever):
    """The table ``tariff`` holds what the per cent comes to at the base year's world price."""

    @property
    def level(self) -> tuple[float, str] | None:
        """Today's tariff in per cent."""
        if self.inputs is None:
            return None
        product = self.where["product"]
        duty, world = self.inputs.table("tariff"), self.inputs.unchanged("world_price")
        return 100 * duty.get(product) / world[product], self.unit


def _percent_tariff(name: str, product: str, goods: str) -> Lever:
    def make(percent: float, inputs: Inputs, _: int | None) -> Iterator[Change]:
        world = inputs.unchanged("world_price")[product]
        yield Change("tariff", {"product": product}, set=percent / 100 * world)
        yield Change("percent_tariff", {"product": product}, set=1)

    return _PercentTariff(
        f"Tariff on {goods}",
        where={"product": product},
        name=name,
        group=_TRADE,
        meaning=f"The tariff on {goods} beyond the import quota, in per cent of the world price.",
        make=make,
        operation="set",
        unit="% of the world price",
        start=0,
        low=0,
        high=450,
        raises=(f"price:{product}",),
        lowers=(f"net_import:{product}",),
        paid_by=_CONSUMERS,
    )


def _agreed_price(name: str, product: str, goods: str, most: float, unit: str = "kg") -> Lever:
    return Lever(
        f"Change in the price of {goods}",
        "agreed_price",
        {"product": product},
        name=name,
        group=_PRICES,
        meaning=f"An agreed change in what farms get for {goods}, which buyers pay.",
        operation="set",
        unit=f"NOK/{unit}",
        start=0,
        low=-most,
        high=most,
        bases=("first_year",),
        raises=(f"price:{product}", _INCOME),
        paid_by=_CONSUMERS,
    )


class _DecidedRule(Lever):
    """In an outlook it stands where the rules already decided have put it by then."""

    @property
    def level(self) -> tuple[float, str] | None:
        """The rule in the year that is solved."""
        inputs = self.inputs and in_its_year(self.inputs)
        return Lever(self.label, self.table, self.where, low=0, high=0, inputs=inputs).level

    def on(self, inputs: Inputs, first_year: int | None = None) -> Lever:
        """Where regions have different rules, it is off until moved below the loosest."""
        lever = super().on(inputs, first_year)
        if lever.start:
            return lever
        rules = in_its_year(inputs).table(self.tables[0])
        loosest = max((limit for _, limit in rules.items()), default=self.high)
        return replace(lever, start=None, high=min(loosest, self.high))

    def changes_in(self, value: float, first: int | None, last: int | None) -> list[Change]:
        """Where regions have different rules, those that are stricter already stay so."""
        changes = super().changes_in(value, first, last)
        if self.inputs is None or self.level is not None:
            return changes
        (change,) = changes
        rules = in_its_year(self.inputs).table(change.table)
        above = [key[0] for key in selected(rules, change) if rules[key] > value]
        return [replace(change, where={"region": above})] if above else []


def _phosphorus(label: str, name: str, place: str, where: dict[str, Any]) -> Lever:
    return _DecidedRule(
        label,
        "phosphorus_limit",
        where,
        name=name,
        group=_RULES,
        meaning=f"The most phosphorus in manure on a decare {place}; the rest must be hauled away.",
        operation="set",
        unit="kg a decare",
        start=0,
        low=1.5,
        high=3.5,
        is_ceiling=True,
        lowers=(_INCOME, "welfare:economic_surplus"),
        paid_by=_PRODUCERS,
    )


def _measure(measure: str, what: str, unit: str, most: float) -> tuple[Lever, Lever]:
    """A requirement, and a payment for each unit treated."""
    lever = partial(
        Lever,
        table="measure_policy",
        group=_MEASURES,
        operation="set",
        start=0,
        low=0,
        raises=(f"measure_uptake:{measure}",),
        lowers=(_CO2E,),
    )
    required = lever(
        f"Required: {what}",
        where={"climate_measure": measure, "instrument": "requirement"},
        name=f"{measure}_requirement",
        meaning=f"Farms must use {what} on this much of what it suits, at their own cost.",
        unit="% of what it suits",
        scale=0.01,
        high=100,
        paid_by=_PRODUCERS,
    )
    paid = lever(
        f"Payment for {what}",
        where={"climate_measure": measure, "instrument": "payment"},
        name=f"{measure}_payment",
        meaning=f"A yearly payment for {what}. The farms that it pays for take it up.",
        unit=f"NOK a {unit}",
        high=most,
        bases=LONG_RUN,
        paid_by=_TAXPAYERS,
    )
    return required, paid


def _concession(name: str, animal: str, what: str, product: str, today: float) -> Lever:
    return Lever(
        f"Concession limit on {what}",
        "herd_limit",
        {"animal": animal},
        name=name,
        group=_RULES,
        meaning=f"The most {what} on one farm. Farms above it shrink, and others start up.",
        operation="set",
        unit="head a farm",
        start=0,
        low=today / 4,
        high=today,
        is_ceiling=True,
        bases=LONG_RUN,
        raises=(f"price:{product}",),
        lowers=(f"production:{product}",),
        paid_by=_CONSUMERS,
    )


def _farmland_lost(label: str, name: str, place: str, where: dict[str, Any]) -> Lever:
    return Lever(
        label,
        "land",
        where,
        name=name,
        group=_WORLD,
        meaning=f"Land {place} that goes to other uses, whose worth is not counted. Some idle land "
        "is then farmed again.",
        scale=-1,
        low=0,
        high=25,
        bases=LONG_RUN,
        lowers=(_LAND, "production:feed_grain", _OWN_FEED),
        paid_by=_CONSUMERS,
    )


def _meat_tax(label: str, name: str, products: list[str]) -> Lever:
    return Lever(
        label,
        "food_tax",
        {"product": products},
        name=name,
        group=_TARGETS,
        meaning="A tax in the shops on each kg of carcass, imports included. Prices are shown "
        "before the tax.",
        operation="set",
        unit="NOK/kg",
        start=0,
        low=0,
        high=40,
        lowers=(_INCOME,),
        paid_by=(*_CONSUMERS, *_PRODUCERS),
    )


def _more_mouths(percent: float, *_: object) -> Iterator[Change]:
    yield Change("diet", {"figure": "food_energy"}, multiply=1 + percent / 100)


# fmt: off
LEVERS_1998 = (
    Lever("Area payments", "area_rate", name="area_payments", group=_SUPPORT,
          meaning="The payments for each decare of grass, grain and potatoes.",
          low=-100, high=100, raises=(_BUDGET,), paid_by=_TAXPAYERS),
    Lever("Headage payments", "headage_rate", name="headage_payments", group=_SUPPORT,
          meaning="The payments for each animal.",
          low=-100, high=100, raises=(_BUDGET,), paid_by=_TAXPAYERS),
    Lever("Price support", PRICE_SUPPORT_1998, name="price_support", group=_SUPPORT,
          meaning="The payments for each kg and litre sold.",
          low=-100, high=100, raises=(_BUDGET,), paid_by=_TAXPAYERS),
    Lever("Tariffs", ("tariff", "quota_tariff"), name="tariffs", group=_TRADE,
          meaning="All tariffs, within the import quotas and beyond them.",
          low=-100, high=50, raises=("support:border",), paid_by=_CONSUMERS),
    Lever("World prices", "world_price", name="world_prices", group=_TRADE,
          meaning="The prices of all imports and most exports.",
          low=-50, high=50, lowers=("support:border",), paid_by=_CONSUMERS),
    Lever("Tax on emissions", "emission_tax", {"indicator": "co2e"}, name="carbon_tax",
          group=_TARGETS, meaning="A tax on all methane and nitrous oxide from farms.",
          low=0, high=2000, operation="set", unit="NOK/t CO2e", start=0,
          lowers=(_CO2E,), paid_by=_CONSUMERS),
    Lever("Least land in use", "land_use_floor", {"group": "total"}, name="land_use_floor",
          group=_TARGETS, meaning="The state pays what it takes to keep this much land farmed.",
          low=7, high=9.5, operation="set", unit="million decares",
          raises=(_LAND,), paid_by=_TAXPAYERS),
    Lever("Crop yields", "crop_yield", name="crop_yields", group=_WORLD,
          meaning="A lasting change in the yields of all crops.",
          low=-20, high=20, lowers=("net_import:feed_grain",), benefits=_CONSUMERS),
)

LEVERS_2024 = (
    _scheme("All budget support", "all_support",
            "Every rate and ceiling of the budget support, and the write-down of grain."),
    _scheme("Area and landscape payments", "area_payments", "The payments for each decare."),
    _scheme("Headage payments", "headage_payments", "The payments for each animal."),
    _scheme("Operating grants", "operating_grants",
            "The grants to dairy, goat and suckler farms, which favour small herds."),
    _scheme("Grazing payments", "grazing_payments", "The payments for animals at grass."),
    _scheme("Relief payments", "relief_payments", "The refund of hired relief, and its ceiling."),
    _scheme("Price support", "price_support",
            "The national and regional payments for each kg and litre, other than on grain."),
    Lever("Regional price support in the north", "regional_support", {"region": "north_norway"},
          name="north_price_support", group=_SUPPORT,
          meaning="The extra payment for each kg and litre from North Norway.",
          low=-100, high=200, raises=(_BUDGET, _INCOME), paid_by=_TAXPAYERS),
    Lever("Write-down of grain", "basic_support", {"output": ["feed_grain", "food_grain"]},
          name="grain_write_down", group=_SUPPORT,
          meaning="What mills are paid to cheapen feed and flour. The tariff holds the price "
                  "that growers get.",
          low=-100, high=100, raises=(_BUDGET,), lowers=("price:cattle_feed", "price:flour"),
          paid_by=_TAXPAYERS),
    Lever("Ceiling on a farm's payments", "payment_limit", {"limit": "support_ceiling"},
          name="support_ceiling", group=_SUPPORT,
          meaning="The most that a farm gets in production payments and relief together.",
          operation="set", unit="NOK a farm", low=200_000, high=5_000_000, is_ceiling=True,
          lowers=(_BUDGET, _INCOME), paid_by=_PRODUCERS),
    _spending("all_support", "all payments to farms"),
    _spending("area_payments", "area and landscape payments"),
    _spending("headage_payments", "headage payments"),
    _spending("operating_grants", "operating grants"),
    _spending("grazing_payments", "grazing payments"),
    _spending("relief_payments", "relief payments"),
    _spending("price_support", "price support"),
    _spending("grain_write_down", "the write-down of feed grain", most=2000),

    _agreed_price("milk_price", "cow_milk", "milk", 2, "litre"),
    _agreed_price("beef_price", "beef", "beef", 15),
    _agreed_price("pork_price", "pork", "pork", 10),
    _agreed_price("sheep_meat_price", "sheep_meat", "lamb and mutton", 15),
    _agreed_price("poultry_price", "poultry_meat", "poultry", 10),
    _agreed_price("egg_price", "eggs", "eggs", 5),
    _agreed_price("potato_price", "potatoes", "potatoes", 2),
    Lever("Change in the target price of grain", "threshold_price", name="grain_price",
          group=_PRICES,
          meaning="An agreed change in what growers get, which the tariff holds and mills pay.",
          operation="add", unit="NOK/kg", low=-1, high=1.5,
          raises=("price:feed_grain",), paid_by=_CONSUMERS),

    # Levers act in this order, so a tariff that is set by name stands whatever the rest do.
    Lever("Tariffs", "tariff", name="tariffs", group=_TRADE,
          meaning="All tariffs beyond the import quotas, those on feed included.",
          low=-100, high=50, raises=("price:beef", "price:cattle_feed"), paid_by=_CONSUMERS),
    _percent_tariff("cheese_tariff", "white_cheese", "cheese"),
    _percent_tariff("beef_tariff", "beef", "beef"),
    _percent_tariff("lamb_tariff", "sheep_meat", "lamb"),
    _percent_tariff("pork_tariff", "pork", "pork"),
    _percent_tariff("potato_tariff", "potatoes", "potatoes"),
    Lever("Extra duty on protein feed", "tariff", {"product": "protein_feed"},
          name="protein_feed_duty", group=_TRADE,
          meaning="A change in the duty on imported soya and other protein feed.",
          operation="add", unit="NOK/kg", low=0, high=5,
          raises=("price:protein_feed",), lowers=(_INCOME,), paid_by=_PRODUCERS),
    Lever("Import quotas", "import_quota", name="import_quotas", group=_TRADE,
          meaning="All that comes in free of the tariff. Importers keep the gap in prices.",
          low=-100, high=200, raises=("net_import:white_cheese",), lowers=(_INCOME,),
          paid_by=_PRODUCERS),
    Lever("Change in the import quota for cheese", "import_quota", {"product": "white_cheese"},
          name="cheese_quota", group=_TRADE,
          meaning="More or less cheese free of the tariff. Importers keep the gap in prices.",
          operation="add", unit="million kg", low=-10, high=30,
          raises=("net_import:white_cheese",), lowers=("price:cow_milk", _INCOME),
          paid_by=_PRODUCERS),
    Lever("Grain prices held by the tariff", "threshold_price", name="grain_threshold",
          group=_TRADE, meaning="The price of grain to mills, as far as the tariff can hold it.",
          low=-20, high=30, raises=("price:feed_grain",), paid_by=_CONSUMERS),
    Lever("World prices", "world_price", name="world_prices", group=_TRADE,
          meaning="The prices of all imports and exports. Tariffs shield most food prices, so a "
                  "small rise falls on importers and on the farms that buy feed.",
          low=-50, high=100, raises=("price:protein_feed",), paid_by=(*_TRADERS, *_CONSUMERS)),

    Lever("Milk quotas", "milk_quota", name="milk_quota", group=_RULES,
          meaning="Every farm's quota on cow's milk. A cut bites more than a rise. More milk draws "
                  "more support, and in the long run sells for less.",
          low=-50, high=30, raises=("production:cow_milk",), paid_by=_TAXPAYERS),
    Lever("Ceiling on a farm's milk", "quota_ceiling", {"output": "cow_milk"},
          name="milk_quota_ceiling", group=_RULES,
          meaning="The most cow's milk that one farm may sell. Others may take over the quota.",
          operation="set", unit="litres a farm", low=200_000, high=1_200_000, is_ceiling=True,
          lowers=("production:cow_milk",), paid_by=_PRODUCERS),
    _concession("pig_limit", "slaughter_pig", "pigs slaughtered a year", "pork", 2100),
    _concession("broiler_limit", "broiler", "broilers slaughtered a year", "poultry_meat", 280_000),
    _concession("hen_limit", "hen", "laying hens", "eggs", 7500),
    _phosphorus("Phosphorus limit", "phosphorus_limit", "in the whole country", {}),
    _phosphorus("Phosphorus limit in Rogaland", "phosphorus_limit_rogaland",
                "in Rogaland and Agder", {"region": ["jaeren", "rogaland_agder"]}),

    Lever("Tax on emissions", "emission_tax", {"indicator": "co2e"}, name="carbon_tax",
          group=_TARGETS, meaning="A tax on all methane and nitrous oxide from farms.",
          low=0, high=5000, operation="set", unit="NOK/t CO2e", start=0,
          lowers=(_CO2E, _INCOME), paid_by=_PRODUCERS),
    _meat_tax("Tax on meat", "meat_tax", ["beef", "sheep_meat", "pork", "poultry_meat"]),
    _meat_tax("Tax on beef and lamb", "beef_and_lamb_tax", ["beef", "sheep_meat"]),
    Lever("Cap on emissions", "emission_cap", {"group": "total", "indicator": "co2e"},
          name="emission_cap", group=_TARGETS, bases=LONG_RUN,
          meaning="The most that farms may emit. They buy permits from the state.",
          low=2, high=4.5, operation="set", unit="million t CO2e", is_ceiling=True,
          lowers=(_CO2E, _INCOME), paid_by=_PRODUCERS),
    Lever("Least self-sufficiency on Norwegian feed", "self_sufficiency_floor",
          {"measure": "on_norwegian_feed"}, name="self_sufficiency", group=_TARGETS,
          meaning="A floor on the Norwegian share of food energy, met at least cost.",
          low=40, high=58, operation="set", bases=LONG_RUN,
          raises=(_OWN_FEED,), paid_by=_TAXPAYERS),

    Lever("Subsidy for climate measures", "measure_policy", {"instrument": "subsidy"},
          name="measure_subsidy", group=_MEASURES, bases=LONG_RUN,
          meaning="A payment for each tonne that any climate measure avoids.",
          low=0, high=5000, operation="set", unit="NOK/t CO2e", start=0,
          raises=(_BUDGET,), lowers=(_CO2E,), paid_by=_TAXPAYERS),
    *_measure("dairy_inhibitor", "a methane inhibitor for dairy cows", "cow", 1200),
    *_measure("cattle_inhibitor", "a methane inhibitor for other cattle", "head", 600),
    *_measure("biogas", "biogas from manure", "kg of nitrogen", 26),
    *_measure("better_spreading", "better spreading of manure", "kg of nitrogen", 6),
    *_measure("cover_crops", "cover crops", "decare", 300),

    Lever("Population", "demand_shift", name="population", group=_WORLD, make=_more_mouths,
          meaning="More people, who each eat as people do today.", low=-20, high=30,
          raises=(_INCOME,), lowers=(_OWN_FEED,), benefits=_PRODUCERS, bases=LONG_RUN),
    Lever("Demand for red meat", "demand_shift", {"product": ["beef", "pork", "sheep_meat"]},
          name="red_meat_demand", group=_WORLD, bases=LONG_RUN,
          meaning="What people buy of beef, pork and sheep meat at today's prices.",
          low=-50, high=25, raises=("consumption:beef", _CO2E), benefits=_PRODUCERS),
    Lever("Demand for poultry", "demand_shift", {"product": "poultry_meat"},
          name="poultry_demand", group=_WORLD, bases=LONG_RUN,
          meaning="What people buy of poultry at today's prices.",
          low=-50, high=50, raises=("production:poultry_meat",), benefits=_PRODUCERS),
    Lever("Fertiliser price", "fertiliser_price", name="fertiliser_price", group=_WORLD,
          meaning="The price of fertiliser and lime. Each farm uses as much as before.",
          low=-50, high=200, lowers=(_INCOME,), paid_by=_PRODUCERS),
    Lever("Price of protein feed", "world_price", {"product": "protein_feed"},
          name="protein_feed_price", group=_WORLD,
          meaning="The world price of soya and other protein feed, all of which is imported.",
          low=-50, high=150, raises=("price:protein_feed",), lowers=(_INCOME,), paid_by=_PRODUCERS),
    Lever("Interest rate", "factor_price", {"price": "interest_rate"}, name="interest_rate",
          group=_WORLD,
          meaning="A change in the real rate. Farm income bears it on all capital, and income per "
                  "person-year only on debt.",
          operation="add", unit="percentage points", scale=0.01, low=-3, high=6,
          lowers=(_INCOME,), paid_by=_PRODUCERS),
    Lever("Wage of hired labour", "factor_price", {"price": "hired_wage"}, name="hired_wage",
          group=_WORLD, meaning="The cost of a hired hour. Each farm hires as much as before.",
          low=-25, high=100, lowers=(_INCOME, "employment:total"), paid_by=_PRODUCERS),
    _farmland_lost("Farmland lost", "farmland_lost", "in every region", {}),
    _farmland_lost("Farmland lost in the eastern lowlands", "lowland_farmland_lost",
                   "in the eastern lowlands", {"region": ["east_lowland_1", "east_lowland_3"]}),
    Lever("Crop yields", "crop_yield", name="crop_yields", group=_WORLD,
          meaning="The yields of grass, grain and potatoes.",
          low=-50, high=30, raises=(_OWN_FEED,), benefits=_PRODUCERS),
    Lever("Grain yield", "crop_yield", {"harvest": ["feed_grain", "food_grain"]},
          name="grain_yield", group=_WORLD,
          meaning="The yield of grain: lasting in the long run, and one harvest in the first year.",
          low=-60, high=30, raises=("production:feed_grain", _INCOME), benefits=_PRODUCERS),
    Lever("Grass yield", "crop_yield", {"harvest": "roughage"}, name="grass_yield", group=_WORLD,
          meaning="The yield of grass. Farms make up for a shortfall with concentrates.",
          low=-60, high=30, raises=(_INCOME,), benefits=_PRODUCERS),
)
# fmt: on
