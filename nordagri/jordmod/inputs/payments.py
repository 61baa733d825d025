"""The tables of today's production payments and relief, which hold one round's rules.

``TABLES`` and ``SETS`` are what ``submodels.payments`` needs of any farms. The rest serve to read
applications. Tables have the names and keys of 1998's where they mean the same.
"""

from nordagri.core.sets import SetSpec
from nordagri.core.tables import Measure
from nordagri.jordmod.inputs.measures import SHARE, full, sparse

# Wheat and pulses are grain as well, and carry what is paid on top.
PAID_CROPS = (
    *("roughage", "grain", "potatoes", "vegetables", "fruit", "berries", "green_manure"),
    *("wheat", "pulses"),
)
GRAZERS = ("large", "small")
STOCK = (
    *("cow", "young_cattle", "sheep", "sheep_at_home", "goat"),
    *("horse", "boarded_horse", "deer", "other"),
)
FODDERS = ("hay", "silage", "haylage")

SETS = (SetSpec("paid_crop", labels=PAID_CROPS), SetSpec("grazer", labels=GRAZERS))
APPLICATION_SETS = (
    SetSpec("stock", labels=STOCK),
    SetSpec("fodder", labels=FODDERS),
    SetSpec("municipality", parents=("region", "payment_zone")),
)

_PER_HEAD, _HEAD = Measure("NOK per head", 0), Measure("head", 0)
_PER_DECARE, _NORM = Measure("NOK per decare", 0), Measure("decare per head", 0)
_ENDS = "Where each tier ends."

# fmt: off
TABLES = (
    sparse("headage_rate", "region animal tier", _PER_HEAD, "Headage payment."),
    sparse("headage_tier", "animal tier", _HEAD, _ENDS),
    sparse("area_rate", "payment_zone crop tier", _PER_DECARE, "Area payment.", crop="paid_crop"),
    sparse("area_tier", "crop tier", Measure("decare", 0), _ENDS, crop="paid_crop"),
    sparse("landscape_rate", "crop", _PER_DECARE, "Landscape payment.", crop="paid_crop"),
    sparse("dairy_operating_rate", "payment_zone animal tier", _PER_HEAD,
           "The operating grant to milk producers."),
    sparse("dairy_operating_tier", "animal tier", _HEAD, _ENDS),
    sparse("suckler_operating_rate", "payment_zone animal tier", _PER_HEAD,
           "The operating grant to suckler herds."),
    sparse("suckler_operating_tier", "animal tier", _HEAD, _ENDS),
    sparse("small_dairy_rate", "animal tier", Measure("NOK per head"),
           "The grant to small and medium dairy herds; negative rates phase it out."),
    sparse("small_dairy_tier", "animal tier", _HEAD, _ENDS),
    sparse("pasture_rate", "grazer", _PER_HEAD, "The payment for animals on any pasture."),
    sparse("outfield_rate", "grazer", _PER_HEAD, "The payment for animals on outfield."),
    sparse("relief_rate", "animal tier", _PER_HEAD, "The most that relief refunds."),
    sparse("relief_tier", "animal tier", _HEAD, _ENDS),
    sparse("payment_limit", "limit",
           dict.fromkeys(("headage_ceiling", "deduction", "relief_ceiling", "relief_minimum",
                          "support_ceiling"), Measure("NOK per farm", 0))
           | dict.fromkeys(("suckler_minimum", "small_dairy_minimum"), _HEAD),
           "Ceilings, least herds and the deduction; no row, no limit."),
)

APPLICATION_TABLES = (
    full("roughage_norm", "payment_zone stock", _NORM, "The most roughage area paid."),
    full("infield_norm", "payment_zone stock", _NORM, "The most infield pasture paid."),
    full("fodder_norm", "payment_zone fodder", Measure("kg per decare", 1),
         "The fodder that must be sold for a decare to be paid."),
    full("counting_rule", "rule", dict.fromkeys(("infield_weight", "released_weight"), SHARE),
         "The weight of infield pasture, and of sheep released against sheep gathered."),
    full("type_threshold", "type",
         dict.fromkeys(("dairy", "goat", "broiler", "hens", "pig", "suckler", "sheep", "bull"),
                       _HEAD)
         | dict.fromkeys(("horticulture", "potato", "grain", "roughage"), Measure("decare", 0)),
         "The least that makes an applicant a farm of a type. It changes no payment."),
    full("size_threshold", "size_class",
         dict.fromkeys(("2", "3", "4", "5", "6"), Measure("decare", 1, whole=True)),
         "Where each class of size starts. It changes no payment."),
)
# fmt: on
