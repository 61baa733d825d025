"""The tables that carry 2024 forward to a later year."""

from dataclasses import replace

from nordagri.core.tables import Measure
from nordagri.jordmod.inputs.measures import SHARE, SWITCH, full, sparse

GROWING = ("population", "wage", "milk_yield", "grain_yield", "potato_yield", "grass_yield")
_STATE = "farm_type region size"

# fmt: off
_TABLES = (
    full("outlook", "setting",
         {"year": Measure("year", 2024, 2050, whole=True), "moves": SWITCH},
         "The year that is solved, and whether farms move between sizes until then."),
    sparse("growth", "year quantity", dict.fromkeys(GROWING, Measure("% a year", -10, 10)),
           "Real growth, from a row's year until that of the next."),
    sparse("decided_phosphorus_limit", "region year", Measure("kg P per decare", 0.1),
           "The limits on phosphorus that are decided, from a row's year on."),
    sparse("size_move", f"{_STATE} to_size", SHARE,
           "The farms that have a size a year later. The rest have stopped.", to_size="size"),
    sparse("size_entry", _STATE, Measure("farms per farm", 0, 1),
           "A year's new farms of a size, for each farm of any size."),
    sparse("size_start", _STATE, Measure("farms", 0),
           "The farms that the chain starts from: all that deliver the type's main product."),
)
# fmt: on
TABLES = tuple(replace(spec, optional=True) for spec in _TABLES)
