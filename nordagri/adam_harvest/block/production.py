"""Section 5: output and desired output, in million 2010 DKK."""

from math import exp, log

from nordagri.adam_harvest.block.equation import Values, equation
from nordagri.adam_harvest.block.parameters import Parameters


@equation("fXa")
def output(
    p: Parameters,
    fXae: float,
    pne01: float,
    pwav: float,
    JfXa: float,
    last_fXa: float,
    last_fXae: float,
    last_fXaw: float,
    last_pne01: float,
    last_pwav: float,
) -> Values:
    """Output follows its trend, the margin over variable cost, and its desired level."""
    margin_change = log(pne01 / pwav) - log(last_pne01 / last_pwav)
    gap = log(last_fXa / last_fXaw)
    dlog_fXa = log(fXae / last_fXae) + p.ekpfxa * margin_change - p.tfxa * gap + JfXa
    return {"fXa": last_fXa * exp(dlog_fXa)}


@equation("fXa_normal")
def normal_output(fXa: float, hostkor: float) -> Values:
    """Output as it would have been with a normal harvest (box 1)."""
    return {"fXa_normal": fXa - hostkor}


@equation("fXaw")
def desired_output(p: Parameters, fXae: float, kfxa: float, pne01: float, pwaw: float) -> Values:
    """Desired output rises with the export price relative to long-run unit cost."""
    return {"fXaw": fXae * exp(p.elpfxa * log(kfxa * pne01 / pwaw))}
