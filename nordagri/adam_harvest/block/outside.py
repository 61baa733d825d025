"""What comes from outside the block: the rest of ADAM, and the shocks of sections 4 and 6."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from math import log1p

from nordagri.adam_harvest.block.baseline import steady_state
from nordagri.adam_harvest.block.equation import Values, equation
from nordagri.adam_harvest.block.parameters import Parameters

_TRENDS = ("fXae", "kfxa", "la", "pvma_trend", "pvea", "uiba", "uima", "Spz", "pxa", "home_use")


@dataclass(frozen=True)
class ShockPath:
    """By year: ``hostkor`` and ``fXa`` in million 2010 DKK, and ``pne01`` in per cent."""

    hostkor: Mapping[int, float] = field(default_factory=dict)
    fXa: Mapping[int, float] = field(default_factory=dict)
    pne01: Mapping[int, float] = field(default_factory=dict)


@equation(*_TRENDS)
def trends(p: Parameters, year: int) -> Values:
    """Trend output, prices, taxes and home use, which the rest of ADAM would set."""
    state = steady_state(p, year)
    return {name: state[name] for name in _TRENDS}


@equation("hostkor", "hostkor_before", "JfXa", "pne01")
def shocks(
    p: Parameters, path: ShockPath, year: int, fXae: float, last_fXae: float, last_hostkor: float
) -> Values:
    """The harvest correction, the add factor of output and the export price (section 6).

    Error correction removes only tfxa of last year's shock to output. The counter-shock removes
    the rest.
    """
    JfXa = log1p(path.fXa.get(year, 0.0) / fXae)
    if p.counter_shock:
        JfXa -= (1 - p.tfxa) * log1p(path.fXa.get(year - 1, 0.0) / last_fXae)
    return {
        "hostkor": path.hostkor.get(year, 0.0),
        "hostkor_before": last_hostkor,
        "JfXa": JfXa,
        "pne01": p.index("inflation", year) * (1 + path.pne01.get(year, 0.0) / 100),
    }
