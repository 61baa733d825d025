"""The inputs that are least known and matter most, with the estimates' own standard errors."""

from pathlib import Path

import pandas as pd

from nordagri.core.page import Uncertainty
from nordagri.core.uncertainties import read_uncertainties
from nordagri.kram.inputs.schema import SCHEMA


def uncertainties(responses: Path) -> tuple[Uncertainty, ...]:
    """The stated ranges, with the standard errors in a file of estimated responses."""
    rows = pd.read_csv(responses, encoding="utf-8")
    names = rows["series"] + " " + rows["activity"]
    errors = (rows["elasticity_error"] / rows["elasticity"]).round(2)
    file = SCHEMA.folder / "ranges" / "uncertainties.csv"
    return read_uncertainties(file, dict(zip(names, errors, strict=True)))


UNCERTAINTIES = uncertainties(SCHEMA.folder / "estimated" / "responses.csv")
