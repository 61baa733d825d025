"""The units and ranges that many tables share, and a short way to declare a table."""

from nordagri.core.tables import Measure, TableSpec

TINY = 1e-6
PRICE = Measure("NOK per {product}", 0)
QUANTITY = Measure("million {product}", 0)
SWITCH = Measure("0 or 1", 0, 1, whole=True)
FACTOR = Measure("factor", 0)
SHARE = Measure("share", 0, 1)


def full(name: str, keys: str, measure: Measure | dict[str, Measure], text: str) -> TableSpec:
    """A table with a row for every combination of its keys."""
    return TableSpec(name, text, tuple(keys.split()), measure)


def sparse(
    name: str, keys: str, measure: Measure | dict[str, Measure], text: str, **sets: str
) -> TableSpec:
    """A table that may lack rows."""
    return TableSpec(name, text, tuple(keys.split()), measure, sets, sparse=True)
