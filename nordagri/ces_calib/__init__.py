"""Historical calibration of nested CES demand systems on the national accounts.

After Stephensen (2026), DREAM. ``run()`` gives prices, markups and productivity by industry
and year; ``solve_demand()`` runs the calibrated system forward.
"""

from nordagri.ces_calib.inputs.statbank import download_accounts
from nordagri.ces_calib.model import run, tables
from nordagri.ces_calib.submodels.demand import solve_demand

__all__ = ["calibrate", "download_accounts", "run", "solve_demand", "tables"]

calibrate = run


def __dir__() -> list[str]:
    return __all__
