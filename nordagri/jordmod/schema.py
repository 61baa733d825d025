"""JORDMOD's sets and tables. The bundled files hold the policy of 1998, in 1998 NOK."""

from nordagri.core.inputs import Fill, Schema, package_folder
from nordagri.core.sets import SetSpec
from nordagri.core.tables import Measure, TableSpec
from nordagri.jordmod.tables import calibrated_rows

CROPS = ("roughage", "grain", "potatoes")
_HARVESTS = ("roughage", "feed_grain", "food_grain", "potatoes")
_LAND_CLASSES = ("all", "arable", "food_grain")
ASSETS = ("buildings", "machinery", "ditches", "livestock", "land")
INDICATORS = ("co2e", "livestock_co2e")

_SETS = (
    SetSpec("location", labels=("central", "rural")),
    SetSpec("crop", labels=CROPS),
    SetSpec("land_class", labels=_LAND_CLASSES),
    SetSpec("asset", labels=ASSETS),
    SetSpec("indicator", labels=INDICATORS),
    SetSpec("tier", labels=("1", "2", "3", "4", "5", "6")),
    SetSpec("stage", labels=("final", "intermediate")),
    SetSpec("sector", labels=("dairy", "raw_milk", "other")),
    SetSpec("grain_crop", labels=("none", "feed_grain", "mixed")),
    SetSpec("demand_area", attributes=("role",)),
    SetSpec("payment_zone"),
    SetSpec("region", parents=("demand_area", "location", "payment_zone")),
    SetSpec("group"),
    SetSpec("size"),
    SetSpec("freight_class"),
    SetSpec("product", parents=("stage", "sector", "freight_class"), attributes=("unit",)),
    SetSpec("output", parents=("product",), attributes=("unit",)),
    SetSpec("process", parents=("sector",)),
    SetSpec("animal"),
    SetSpec("enterprise", attributes=("unit", "twin")),
    SetSpec("farm_type", parents=("enterprise", "grain_crop")),
    SetSpec("factor", attributes=("unit",)),
    SetSpec("term", attributes=("unit",)),
    SetSpec("basis", attributes=("unit",)),
    SetSpec("parameter", attributes=("unit", "fills", "row", "start")),
)

_TINY = 1e-6
_PRICE = Measure("NOK per {product}", 0)
_QUANTITY = Measure("million {product}", 0)
_SWITCH = Measure("0 or 1", 0, 1, whole=True)
_FACTOR = Measure("factor", 0)
_SHARE = Measure("share", 0, 1)


def _full(name: str, keys: str, measure: Measure | dict[str, Measure], text: str) -> TableSpec:
    return TableSpec(name, text, tuple(keys.split()), measure)


def _sparse(
    name: str, keys: str, measure: Measure | dict[str, Measure], text: str, **sets: str
) -> TableSpec:
    return TableSpec(name, text, tuple(keys.split()), measure, sets, sparse=True)


# fmt: off
_FARMS = (
    _full("farm_scale", "enterprise", Measure("{enterprise}", _TINY), "The size of the S farm."),
    _full("size_factor", "size", Measure("factor", _TINY), "Each size relative to S."),
    _sparse("herd", "enterprise animal", Measure("head per {enterprise}", 0), "Animals kept."),
    _sparse("herd_output", "enterprise output", Measure("{output} per {enterprise}", 0),
            "Milk, meat, eggs and calves sold."),
    _sparse("herd_input", "enterprise product", Measure("{product} per {enterprise}", 0),
            "Concentrates and calves bought."),
    _sparse("crop_area", "enterprise crop", Measure("decare per {enterprise}", 0),
            "Land needed; roughage at the national yield."),
    _full("crop_yield", "region harvest",
          {"roughage": Measure("feed unit per decare", _TINY)}
          | dict.fromkeys(_HARVESTS[1:], Measure("kg per decare", 0)), "Regional yields."),
    _full("national_yield", "crop", Measure("kg or feed unit per decare", _TINY),
          "The yields at which factor use is computed."),
    _sparse("food_grain_share", "region", _SHARE,
            "Food grain's share of a mixed grain area."),
    _sparse("factor_use", "enterprise factor term", Measure("{factor} per {term}"),
            "Linear functions for labour, book capital and costs."),
    _sparse("factor_use_region", "enterprise factor region", Measure("{factor}"),
            "Regional shifts of those functions."),
    _sparse("farm_budget", "enterprise factor", Measure("{factor}", 0),
            "Factor use of the S farm, where there is no function."),
    _sparse("family_wage", "farm_type size region", Measure("1000 NOK per person-year", 0),
            "The pay a family requires. A farm exists where it has a row."),
    _full("revaluation", "asset", _FACTOR, "Replacement value over book value."),
    _sparse("asset_life", "asset", Measure("year", 1), "Service lives."),
    _full("land_value", "region", Measure("NOK per decare", 0), "Farmland's value as forest."),
    _sparse("fertiliser_use", "enterprise crop", Measure("kg per kg or feed unit", 0),
            "Fertiliser and lime per unit harvested."),
    _sparse("fertiliser_price", "enterprise crop", Measure("NOK per kg", 0),
            "The price of that mix."),
    _sparse("manure_unit", "animal", Measure("head per manure unit", _TINY),
            "Animals to a manure unit."),
    _full("farm_norm", "norm",
          {"person_year": Measure("hour", 1), "labour_step": Measure("person-year", 0, 0.1),
           "spreading_area": Measure("decare per manure unit", 0)},
          "Hours in a person-year, the rounding of labour, and the spreading area required."),
    _full("factor_price", "price",
          {"hired_wage": Measure("NOK per hour", 0), "interest_rate": Measure("per year", 0, 1)},
          "Wage and real interest rate."),
    _sparse("account_price", "product", _PRICE,
            "Farm-gate prices for farm accounts, and for the slopes of PMP."),
)

_SUPPORT = (
    _sparse("basic_support", "output", Measure("NOK per {output}"), "Basic price support."),
    _sparse("regional_support", "region output", Measure("NOK per {output}"),
            "Regional price support."),
    _sparse("milk_support", "region output", Measure("NOK per {output}", 0),
            "The payment on a farm's first litres."),
    _sparse("milk_support_limit", "output", Measure("{output}", 0), "How many litres get it."),
    _sparse("headage_rate", "region animal tier", Measure("NOK per head", 0), "Headage payment."),
    _sparse("headage_tier", "animal tier", Measure("head", 0), "Where each tier ends."),
    _sparse("area_rate", "payment_zone crop tier", Measure("NOK per decare", 0), "Area payment."),
    _sparse("area_tier", "crop tier", Measure("decare", 0), "Where each tier ends."),
    _sparse("relief_rate", "animal tier", Measure("NOK per head", 0), "Relief payment."),
    _sparse("relief_tier", "animal tier", Measure("head", 0), "Where each tier ends."),
    _full("payment_limit", "limit",
          dict.fromkeys(("headage_ceiling", "deduction", "relief_ceiling", "relief_minimum"),
                        Measure("NOK per farm", 0)), "Ceilings and the deduction."),
    _sparse("support_rate", "basis", Measure("NOK per {basis}"),
            "Fixed rates per farm, decare, person-year, animal or kg; a tax if negative."),
    _sparse("support_limit", "basis", Measure("{basis}", 0), "The most units paid on a farm."),
    _sparse("support_by_region", "basis region", _FACTOR, "A factor on the rate; 1 if absent."),
    _sparse("support_by_size", "basis size", _FACTOR, "A factor on the rate; 1 if absent."),
    _sparse("processing_support", "process", Measure("NOK per kg or litre"), "Support to dairies."),
)

_MARKETS = (
    _sparse("consumption", "product", Measure("million {product}", _TINY), "Demand's base point."),
    _sparse("demand_price", "product", Measure("NOK per {product}", _TINY), "Demand's base point."),
    _sparse("elasticity", "product price_of", Measure("elasticity"),
            "Price elasticities of demand; own-price ones are negative.", price_of="product"),
    _full("population_share", "demand_area", Measure("share", _TINY, 1), "Shares of demand."),
    _sparse("processing", "process product", Measure("{product} per unit"),
            "Outputs (+) and inputs (-) of dairies and mills."),
    _full("processing_cost", "process", Measure("NOK per kg or litre", 0), "Their other costs."),
    _sparse("marketing_cost", "product", _PRICE, "Slaughtering and packing."),
    _sparse("freight", "freight_class origin destination", Measure("NOK per kg, litre or head", 0),
            "Transport costs; no row, no route.", origin="demand_area", destination="demand_area"),
    _sparse("world_price", "product", _PRICE, "Import prices; no row, no trade."),
    _sparse("export_price", "product", _PRICE, "Export prices that differ from import prices."),
    _sparse("tariff", "product", _PRICE, "Ordinary tariffs."),
    _sparse("quota_tariff", "product", _PRICE, "Tariffs within the import quota."),
    _sparse("import_quota", "product", _QUANTITY, "Imports at the quota tariff."),
    _sparse("export_limit", "product", _QUANTITY, "The most that may be exported."),
    _sparse("price_cap", "product", _PRICE, "Maximum prices of dairy products."),
    _full("market_rule", "rule",
          {"dairy_monopoly": _SWITCH, "dairy_cost_factor": _FACTOR,
           "export_discount": Measure("NOK per kg, litre or head", 0.001)}, "How markets work."),
)

_LIMITS = (
    _full("land", "region land_class", Measure("million decares", 0), "Land, in nested classes."),
    _full("usable_land", "land_class", _FACTOR, "The part of each class that can be used."),
    _sparse("milk_quota", "region", Measure("million litres", 0), "Quotas on cow's milk."),
    _full("allowed_size", "farm_type size", _SWITCH, "The sizes that the law allows."),
    _sparse("group_member", "group region", _SWITCH, "The regions in each group."),
    _sparse("production_floor", "group product", _QUANTITY, "Least production."),
    _sparse("production_ceiling", "group product", _QUANTITY, "Greatest production."),
    _sparse("employment_floor", "group", Measure("1000 person-years", 0), "Least employment."),
    _sparse("land_use_floor", "group", Measure("million decares", 0), "Least land use."),
    _sparse("import_ceiling", "product", _QUANTITY, "Greatest imports."),
    _sparse("unfunded_floor", "product", _SWITCH, "National floors that the state does not pay."),
)

_EMISSIONS = (
    _sparse("herd_emission", "enterprise coefficient",
            {"rough_grazing": Measure("kg DM per {enterprise}", 0),
             "methane_from_concentrate": Measure("kg CH4/t", 0),
             "methane_from_roughage": Measure("kg CH4/t DM", 0),
             "volatile_solids": Measure("kg/t feed", 0, 1000),
             "methane_capacity": Measure("m3 CH4/kg", 0),
             "excreted_nitrogen": Measure("kg N per {enterprise}", 0)}
            | dict.fromkeys(("methane_conversion", "grazed_share", "storage_loss",
                             "storage_nitrous_oxide"), _SHARE),
            "Methane and nitrogen from a herd and its manure."),
    _full("crop_emission", "crop coefficient",
          {"fertiliser_nitrogen": Measure("kg N per kg", 0, 1),
           "residue_nitrogen": Measure("kg N per decare", 0)}, "Nitrogen that crops add to soil."),
    _full("emission_factor", "coefficient",
          dict.fromkeys(("soil_nitrous_oxide", "grazing_nitrous_oxide", "leaching",
                         "ammonia_nitrous_oxide", "leached_nitrous_oxide", "mineral_ammonia",
                         "manure_ammonia"), _SHARE)
          | {"roughage_dry_matter": Measure("kg DM per feed unit", 0),
             "warming_report": Measure("IPCC report", 2, 6, whole=True)},
          "Losses of nitrogen from fields, and the warming potentials."),
    _full("emission_tax", "region indicator", Measure("NOK per tonne CO2e", 0),
          "Taxes on greenhouse gases."),
    _sparse("emission_cap", "group indicator", Measure("million tonnes CO2e", 0),
            "Greatest emissions."),
)

_CALIBRATION = (
    _full("calibration", "parameter", Measure("{parameter}"), "Every fitted number."),
    _full("pmp", "setting",
          {"enabled": _SWITCH, "supply_elasticity": Measure("elasticity", 0.01, 100),
           "rural_arable_factor": _FACTOR}, "The optional calibration to observed activity."),
    _full("observed_activity", "location activity",
          dict.fromkeys(("beef", "pork", "sheep_meat", "poultry_meat", "eggs", "cow_milk",
                         "potatoes", "grain"), Measure("million kg or litres", _TINY))
          | {"employment": Measure("1000 person-years", _TINY),
             "land_use": Measure("million decares", _TINY)}, "What that calibration meets."),
)
# fmt: on

SCHEMA = Schema(
    "jordmod",
    package_folder("nordagri", "data", "jordmod"),
    _SETS,
    (*_FARMS, *_SUPPORT, *_MARKETS, *_LIMITS, *_EMISSIONS, *_CALIBRATION),
    fill=Fill("calibration", calibrated_rows),
)
