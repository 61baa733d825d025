"""The labels that KRAM's tables are keyed by."""

from nordagri.core.sets import SetSpec
from nordagri.kram.inputs.schema.abatement import USES

_ROLES = ("market", "roughage", "straw", "young_stock")
INDICATORS = {
    "co2e": "t CO2e",
    "livestock_co2e": "t CO2e",
    "mineral_nitrogen": "kg N",
    "nitrogen_surplus": "kg N",
    "leached_nitrogen": "kg N",
    "ammonia": "kg N",
    "phosphorus_surplus": "kg P",
}
"""What a tax or a cap can act on, with its unit."""
CO2E, LIVESTOCK_CO2E, MINERAL_NITROGEN = (
    list(INDICATORS).index(name) for name in ("co2e", "livestock_co2e", "mineral_nitrogen")
)
LEACHED = list(INDICATORS).index("leached_nitrogen")


SETS = (
    SetSpec("region"),
    SetSpec("farm_class"),
    SetSpec("farm_type", parents=("farm_class",)),
    SetSpec("size"),
    SetSpec("role", _ROLES),
    SetSpec("product", parents=("role",), attributes=("unit", "follows")),
    SetSpec("crop_kind", ("cereal", "cash", "roughage", "fallow")),
    SetSpec(
        "crop",
        parents=("crop_kind",),
        attributes=("harvested_as",),
        complete=True,
        amounts=("base_area",),
    ),
    SetSpec("species"),
    SetSpec(
        "animal",
        parents=("species",),
        attributes=("fed_for", "replaced_by", "culled_as"),
        complete=True,
        amounts=("herd_split",),
    ),
    SetSpec("manure"),
    SetSpec("technique"),
    SetSpec("input"),
    SetSpec("measure", attributes=("rivals",)),
    SetSpec("use", USES),
)
