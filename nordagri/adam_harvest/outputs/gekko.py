"""hostkor as a command file for Gekko, the program in which ADAM is run."""

from pathlib import Path

import numpy as np

from nordagri.adam_harvest.inputs.schema import SCHEMA
from nordagri.core.errors import InputError, year_list
from nordagri.core.folders import write_file
from nordagri.core.results import Results


def gekko_commands(results: Results) -> str:
    """A line a year that sets hostkor."""
    if results.model != SCHEMA.model:
        raise InputError(f"a run of {results.model} has no hostkor")
    array = results["hostkor"] if "hostkor" in results else results["level"].sel(item="hostkor")
    hostkor = array.to_series().dropna()
    if len(years := hostkor.index[np.isinf(hostkor)]):
        raise InputError(f"hostkor is infinite in {year_list(years)}, which Gekko cannot read")
    lines = ["// ADAM's harvest correction in million DKK at fixed prices, from nordagri"]
    lines += [f"hostkor <{year} {year}> = {value:.4f};" for year, value in hostkor.items()]
    return "\n".join(lines) + "\n"


def write_gekko(results: Results, file: str | Path, *, overwrite: bool = False) -> Path:
    """Write the hostkor of an estimate or a shock as a command file, for Gekko 3's ``run``.

    The file from which an estimate read its series is never replaced.
    """
    inputs = [results.record.get("series")]
    return write_file(gekko_commands(results), Path(file), overwrite=overwrite, inputs=inputs)
