"""Section 5: the four unit costs, in DKK per 2010 DKK of output, before and after the revision."""

from math import exp, log

from nordagri.adam_harvest.inputs.parameters import Parameters


def _units(p: Parameters, fXa: float, fXa_normal: float) -> float:
    """The revision itself: spread costs over fXa - hostkor, so that weather does not cut them."""
    return fXa_normal if p.correct_unit_costs else fXa


def material_price(p: Parameters, pvma_trend: float, fXa_normal: float, fXae: float) -> float:
    """Materials cost more when farming expands; our stand-in for ADAM's price relations."""
    return pvma_trend * exp(p.material_price_response * log(fXa_normal / fXae))


def variable_unit_costs(
    p: Parameters,
    fXa: float,
    fXa_normal: float,
    la: float,
    Hqa: float,
    pvma: float,
    fVma: float,
    pvea: float,
    fVea: float,
) -> dict[str, float]:
    """Labour, materials and energy per unit of output."""
    units = _units(p, fXa, fXa_normal)
    pwavv = (pvma * fVma + pvea * fVea) / units
    pwavl = la * Hqa / units
    return {"pwav": pwavv + pwavl, "pwavv": pwavv, "pwavl": pwavl}


def long_run_unit_cost(
    p: Parameters,
    fXa: float,
    fXa_normal: float,
    uima: float,
    fKnmaw: float,
    uiba: float,
    fKnbaw: float,
    la: float,
    Hqaw: float,
    pvea: float,
    fVeaw: float,
    pvma: float,
    fVmaw: float,
    Spz: float,
) -> float:
    """All factors at their desired levels, and net production taxes, per unit of output."""
    cost = uima * fKnmaw + uiba * fKnbaw + la * Hqaw + pvea * fVeaw + pvma * fVmaw + Spz
    return cost / _units(p, fXa, fXa_normal)
