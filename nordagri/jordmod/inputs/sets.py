"""JORDMOD's sets. Those with labels here are fixed; the rest are read from files."""

from nordagri.core.sets import SetSpec

CROPS = ("roughage", "grain", "potatoes")
HARVESTS = ("roughage", "feed_grain", "food_grain", "potatoes")
LAND_CLASSES = ("all", "arable", "food_grain")
LIMITS = (*LAND_CLASSES, "milk_quota")
"""What a region's farms can use only so much of, and pay a rent for."""
BOOKED_ASSETS = ("buildings", "machinery", "ditches", "livestock")
ASSETS = (*BOOKED_ASSETS, "land")
INDICATORS = ("co2e", "livestock_co2e")

SETS = (
    SetSpec("location", labels=("central", "rural")),
    SetSpec("crop", labels=CROPS),
    SetSpec("land_class", labels=LAND_CLASSES),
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
