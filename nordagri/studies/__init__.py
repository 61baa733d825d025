"""Work that spans runs or models."""

from nordagri.studies.comparison import Comparison, compare

__all__ = ["Comparison", "compare"]
