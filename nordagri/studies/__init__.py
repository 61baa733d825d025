"""Work that spans runs or models."""

from nordagri.studies.comparison import Comparison, compare
from nordagri.studies.effects import effect
from nordagri.studies.lever_checks import check_levers

__all__ = ["Comparison", "check_levers", "compare", "effect"]
