"""ADAM's harvest correction, hostkor, and the agriculture block that uses it.

After Statistics Denmark's model group paper CSR06032023, *Genberegning og anvendelse af hostkor*.
Sections, boxes and tables named in this package are that paper's.
"""

from nordagri.adam_harvest.estimation import estimate
from nordagri.adam_harvest.fitting import fit
from nordagri.adam_harvest.multipliers import shock
from nordagri.adam_harvest.official.recipe import official_series
from nordagri.adam_harvest.saving import write_gekko

__all__ = ["estimate", "fit", "official_series", "shock", "write_gekko"]
