"""What comes from outside the block: the rest of ADAM, and the shocks of sections 4 and 6."""

from math import log1p

from nordagri.adam_harvest.base_year.baseline import steady_state
from nordagri.adam_harvest.inputs.parameters import Parameters
from nordagri.adam_harvest.inputs.shocks import ShockPath

TRENDS = ("fXae", "kfxa", "la", "pvma_trend", "pvea", "uiba", "uima", "Spz", "pxa", "home_use")


def trends(p: Parameters, year: int) -> dict[str, float]:
    """Trend output, prices, taxes and home use, which the rest of ADAM would set."""
    state = steady_state(p, year)
    return {name: state[name] for name in TRENDS}


def shocks(
    p: Parameters, path: ShockPath, year: int, fXae: float, last_fXae: float, last_hostkor: float
) -> dict[str, float]:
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
