"""KRAM: Danish farms, year by year, on the statistics of 2020.

The livestock, crop and sector submodels are iterated until the plan settles. Then markets clear,
expectations adapt and the farm structure moves on.
"""

from nordagri.kram.alone import BaseYear
from nordagri.kram.api import base_year, run

__all__ = ["BaseYear", "base_year", "run"]
