"""The tables of budget support (section 3.17)."""

from nordagri.core.tables import Measure
from nordagri.jordmod.inputs.measures import FACTOR, full, sparse

# fmt: off
TABLES = (
    sparse("basic_support", "output", Measure("NOK per {output}"), "Basic price support."),
    sparse("regional_support", "region output", Measure("NOK per {output}"),
           "Regional price support."),
    sparse("milk_support", "region output", Measure("NOK per {output}", 0),
           "The payment on a farm's first litres."),
    sparse("milk_support_limit", "output", Measure("{output}", 0), "How many litres get it."),
    sparse("headage_rate", "region animal tier", Measure("NOK per head", 0), "Headage payment."),
    sparse("headage_tier", "animal tier", Measure("head", 0), "Where each tier ends."),
    sparse("area_rate", "payment_zone crop tier", Measure("NOK per decare", 0), "Area payment."),
    sparse("area_tier", "crop tier", Measure("decare", 0), "Where each tier ends."),
    sparse("relief_rate", "animal tier", Measure("NOK per head", 0), "Relief payment."),
    sparse("relief_tier", "animal tier", Measure("head", 0), "Where each tier ends."),
    full("payment_limit", "limit",
         dict.fromkeys(("headage_ceiling", "deduction", "relief_ceiling", "relief_minimum"),
                       Measure("NOK per farm", 0)), "Ceilings and the deduction."),
    sparse("support_rate", "basis", Measure("NOK per {basis}"),
           "Fixed rates per farm, decare, person-year, animal or kg; a tax if negative."),
    sparse("support_limit", "basis", Measure("{basis}", 0), "The most units paid on a farm."),
    sparse("support_by_region", "basis region", FACTOR, "A factor on the rate; 1 if absent."),
    sparse("support_by_size", "basis size", FACTOR, "A factor on the rate; 1 if absent."),
    sparse("processing_support", "process", Measure("NOK per kg or litre"), "Support to dairies."),
)
# fmt: on
