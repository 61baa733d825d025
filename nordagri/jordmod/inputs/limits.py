"""The tables of land, quotas and the targets of policy (section 2.6)."""

from nordagri.core.tables import Measure
from nordagri.jordmod.inputs.measures import FACTOR, QUANTITY, SWITCH, full, sparse

# fmt: off
TABLES = (
    full("land", "region land_class", Measure("million decares", 0), "Land, in nested classes."),
    full("usable_land", "land_class", FACTOR, "The part of each class that can be used."),
    sparse("milk_quota", "region", Measure("million litres", 0), "Quotas on cow's milk."),
    full("allowed_size", "farm_type size", SWITCH, "The sizes that the law allows."),
    sparse("group_member", "group region", SWITCH, "The regions in each group."),
    sparse("production_floor", "group product", QUANTITY, "Least production."),
    sparse("production_ceiling", "group product", QUANTITY, "Greatest production."),
    sparse("employment_floor", "group", Measure("1000 person-years", 0), "Least employment."),
    sparse("land_use_floor", "group", Measure("million decares", 0), "Least land use."),
    sparse("import_ceiling", "product", QUANTITY, "Greatest imports."),
    sparse("unfunded_floor", "product", SWITCH, "National floors that the state does not pay."),
)
# fmt: on
