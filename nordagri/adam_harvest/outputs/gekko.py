"""Files beside a run folder: hostkor for Gekko, and series or coefficients as CSV."""

from pathlib import Path

from nordagri.adam_harvest.inputs.schema import SCHEMA
from nordagri.core.errors import Fault, InputError
from nordagri.core.results import Results


def write_gekko(results: Results, file: str | Path, *, overwrite: bool = False) -> Path:
    """Write the hostkor of an estimate or a shock as a command file, for Gekko 3's ``run``."""
    if results.model != SCHEMA.model:
        raise InputError(f"a run of {results.model} has no hostkor")
    array = results["hostkor"] if "hostkor" in results else results["level"].sel(item="hostkor")
    lines = ["// ADAM's harvest correction in million DKK at fixed prices, from nordagri"]
    lines += [f"hostkor <{y} {y}> = {v:.4f};" for y, v in array.to_series().dropna().items()]
    return write_file("\n".join(lines) + "\n", Path(file), overwrite=overwrite)


def write_file(text: str, file: Path, *, overwrite: bool) -> Path:
    """Write text, but not over a file with other content unless asked to."""
    content = text.encode("utf-8")
    try:
        if file.exists() and not overwrite and file.read_bytes() != content:
            cause = "exists; choose another name, or replace it with --overwrite"
            raise InputError(Fault(cause, str(file)))
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_bytes(content)
    except OSError as error:
        raise InputError(Fault(f"cannot be written: {error.strerror}", str(file))) from None
    return file
