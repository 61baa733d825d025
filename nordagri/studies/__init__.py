"""Work that spans runs or models."""

from nordagri.studies.comparison import Comparison, compare
from nordagri.studies.effects import effect

__all__ = ["Comparison", "compare", "effect"]
