"""Historical calibration of nested CES demand systems on the national accounts.

After Stephensen (2026), DREAM. ``calibrate()`` gives prices, markups and productivity by industry
and year; ``solve_demand()`` runs the calibrated system forward.
"""

from nordagri.ces_calib.demand import solve_demand
from nordagri.ces_calib.model import calibrate
from nordagri.ces_calib.statbank import download_accounts

__all__ = ["calibrate", "download_accounts", "solve_demand"]
