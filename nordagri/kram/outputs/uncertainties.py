"""The inputs that are least known and matter most, with the estimates' own standard errors."""

import math
from collections.abc import Mapping
from pathlib import Path

import pandas as pd

from nordagri.core.errors import Fault, raise_faults
from nordagri.core.files import NamedFrame, Source, read_records
from nordagri.core.page import Uncertainty
from nordagri.core.paths import input_path
from nordagri.core.sources import Data
from nordagri.core.uncertainties import read_uncertainties
from nordagri.kram.inputs.schema import SCHEMA

_RESPONSES = "estimated/responses.csv"
_OTHER_COLUMNS = ("trend", "trend_error", "gap", "gap_error")


def uncertainties(data: Data | None = None) -> tuple[Uncertainty, ...]:
    """The stated ranges. Tables from ``kram.estimate`` bring their own standard errors."""
    errors = _relative_errors(SCHEMA.folder / _RESPONSES)
    if isinstance(data, Mapping):
        kept = getattr(data.get("animal_response"), "attrs", {}).get("responses")
        if kept:
            errors |= _relative_errors(NamedFrame("the estimates", pd.DataFrame(kept)))
    elif data is not None and (Path(data) / _RESPONSES).is_file():
        errors |= _relative_errors(input_path(data) / _RESPONSES)
    return read_uncertainties(SCHEMA.folder / "ranges" / "uncertainties.csv", errors)


def _relative_errors(responses: Source) -> dict[str, float]:
    numbers = ("elasticity", "elasticity_error")
    records = read_records(responses, ("series", "activity", *numbers), _OTHER_COLUMNS)
    faults: list[Fault] = []
    figures = [records.numbers(name, faults, missing_ok=True).tolist() for name in numbers]
    raise_faults(faults)
    rows = zip(records.columns["series"], records.columns["activity"], *figures, strict=True)
    return {
        f"{series} {activity}": round(error / abs(elasticity), 2)
        for series, activity, elasticity, error in rows
        if elasticity and not math.isnan(error + elasticity)
    }


UNCERTAINTIES = uncertainties()
