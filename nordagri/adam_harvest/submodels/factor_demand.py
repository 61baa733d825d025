"""Box 1: materials, energy, hours and capital follow output at a normal harvest."""

from math import exp, log

from nordagri.adam_harvest.inputs.parameters import Parameters
from nordagri.adam_harvest.inputs.schema import VARIABLES
from nordagri.core.graph import LAST, Submodel


def demand_for(factor: str) -> Submodel:
    """The node for a factor F: dlog F = a·dlog(fXa - hostkor) + trend - l·log(F/Fw)[-1]."""
    desired = f"{factor}w"

    def solve(
        p: Parameters, year: int, fXa_normal: float, last_fXa_normal: float, **last: float
    ) -> dict[str, float]:
        first_year = p.adjustment[factor, "first_year"]
        speed = p.adjustment[factor, "error_correction"]
        # The trend keeps the factor at its desired level while output grows steadily.
        trend = (1 - first_year) * log(1 + p.baseline["growth"])
        trend += log(p.intensity(factor, year) / p.intensity(factor, year - 1))
        gap = log(last[LAST + factor] / last[LAST + desired])
        dlog = first_year * log(fXa_normal / last_fXa_normal) + trend - speed * gap
        return {
            factor: last[LAST + factor] * exp(dlog),
            desired: p.intensity(factor, year) * fXa_normal,
        }

    name = VARIABLES[factor][1]
    return Submodel(
        name.replace(" ", "_"),
        solve,
        reads=("p", "year", "fXa_normal"),
        writes=(factor, desired),
        reads_last_year=("fXa_normal", factor, desired),
        description=f"Desired and actual {name}, at a normal harvest (box 1).",
    )
