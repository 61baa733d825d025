"""Runs set beside a base run: what differs, who gains, and which change does what."""

from nordagri.studies.comparison.api import compare
from nordagri.studies.comparison.result import Comparison

__all__ = ["Comparison", "compare"]
