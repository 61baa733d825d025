"""Many runs of one model: grids, samples and goal seeking, on local cores or a Dask cluster."""

from nordagri.studies.sweep.results import SweepResults
from nordagri.studies.sweep.running import load, run

__all__ = ["SweepResults", "load", "run"]
