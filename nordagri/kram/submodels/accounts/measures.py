"""The account of abatement measures: what each treats, cuts and costs."""

from typing import NamedTuple

import numpy as np

from nordagri.kram.inputs.exogenous import Norms
from nordagri.kram.inputs.schema.sets import CO2E
from nordagri.kram.submodels.abatement import Abatement, Adoption
from nordagri.kram.submodels.accounts import environment


class MeasureAccount(NamedTuple):
    """A year, by group and measure. Cuts and costs are beyond those of the base year's uptake."""

    reach: np.ndarray  # t CO2e from the sources that it could act on, before any new measure
    treated: np.ndarray  # the part of that which it acts on
    co2e: np.ndarray  # t cut
    cost: np.ndarray  # DKK
    support: np.ndarray  # DKK in subsidies and grants
    abated: np.ndarray  # kg, by group, source and gas


def measure_account(
    abatement: Abatement, drivers: environment.Drivers, norms: Norms
) -> MeasureAccount:
    """The first planning year's uptake, on the herds, manure and fertiliser that there were."""
    measures, per_kg = norms.measures, -abatement.gross.abated[..., CO2E]
    size, gases = environment.treated(drivers, norms), environment.emitted(drivers, norms)
    co2e = (gases * per_kg).sum(axis=-1)
    reach = co2e @ (measures.cost > 0).T
    if abatement.adoption is None:
        none = 0 * reach
        return MeasureAccount(reach, co2e @ measures.base_uptake.T, none, none, none, 0 * gases)
    now = Adoption(*(part[0] for part in abatement.adoption))
    return MeasureAccount(
        reach=reach,
        treated=np.einsum("gms,gs->gm", now.uptake, co2e),
        co2e=np.einsum("gmsk,gsk->gm", now.cut, gases * per_kg),
        cost=np.einsum("gms,gs->gm", now.cost, size),
        support=np.einsum("gms,gs->gm", now.grant, size)
        + np.einsum("gmsk,gsk->gm", now.subsidy, gases),
        abated=now.cut.sum(axis=1) * gases,
    )
