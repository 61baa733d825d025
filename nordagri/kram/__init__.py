"""KRAM: Danish farms, year by year, on the statistics of 2020.

The livestock, crop and sector submodels are iterated until the plan settles. Then markets clear,
expectations adapt and the farm structure moves on.
"""

# The calls load the subpackage ``base_year`` first, so the function of that name is bound last.
from nordagri.kram.api import base_year, estimate, run, tables
from nordagri.kram.one_submodel import BaseYear

__all__ = ["BaseYear", "base_year", "estimate", "run", "tables"]


def __dir__() -> list[str]:
    return __all__
