"""The units and ranges that many tables share."""

from nordagri.core.tables import Measure


def amount(unit: str) -> Measure:
    """Zero or more."""
    return Measure(unit, 0)


def positive(unit: str) -> Measure:
    """Above zero."""
    return Measure(unit, 1e-6)


SHARE = Measure("share", 0, 1)
SWITCH = Measure("1 or 0", 0, 1, whole=True)
RATIO = amount("ratio")
ELASTICITY = Measure("elasticity", 1e-3, 100)
