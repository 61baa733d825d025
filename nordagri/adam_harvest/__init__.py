"""ADAM's harvest correction, hostkor, and the agriculture block that uses it.

After Statistics Denmark's model group paper CSR06032023, *Genberegning og anvendelse af hostkor*.
Sections, boxes and tables named in this package are that paper's.
"""

from nordagri.adam_harvest.base_year.fitting import fit
from nordagri.adam_harvest.estimation import estimate
from nordagri.adam_harvest.inputs.official.recipe import official_series
from nordagri.adam_harvest.model import run, tables
from nordagri.adam_harvest.outputs.gekko import write_gekko

__all__ = ["estimate", "fit", "official_series", "run", "shock", "tables", "write_gekko"]

shock = run


def __dir__() -> list[str]:
    return __all__
