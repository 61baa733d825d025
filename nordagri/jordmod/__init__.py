"""JORDMOD: the long-run equilibrium of Norwegian agriculture, as documented in 2001."""

from nordagri.jordmod.calibration import calibrate
from nordagri.jordmod.estimation import estimate
from nordagri.jordmod.model import farm_account, run

__all__ = ["calibrate", "estimate", "farm_account", "run"]
