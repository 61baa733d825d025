"""Section 5: output and desired output, in million 2010 DKK."""

from math import exp, log

from nordagri.adam_harvest.inputs.parameters import Parameters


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
) -> float:
    """Output follows its trend, the margin over variable cost, and its desired level."""
    margin_change = log(pne01 / pwav) - log(last_pne01 / last_pwav)
    gap = log(last_fXa / last_fXaw)
    dlog_fXa = log(fXae / last_fXae) + p.ekpfxa * margin_change - p.tfxa * gap + JfXa
    return last_fXa * exp(dlog_fXa)


def normal_output(fXa: float, hostkor: float) -> float:
    """Output as it would have been with a normal harvest (box 1)."""
    return fXa - hostkor


def desired_output(p: Parameters, fXae: float, kfxa: float, pne01: float, pwaw: float) -> float:
    """Desired output rises with the export price relative to long-run unit cost."""
    return fXae * exp(p.elpfxa * log(kfxa * pne01 / pwaw))
