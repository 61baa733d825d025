"""The livestock tax's deduction is at most the tax due, so a deep cut is not all rewarded.

A farm that takes up a measure may come below the deduction, while its neighbour stays above it.
The tonnes that it cuts below the deduction earn it nothing.
"""

import numpy as np

from nordagri.kram.inputs.schema.sets import LIVESTOCK_CO2E
from nordagri.kram.submodels.accounts import environment
from nordagri.kram.submodels.conditions import Conditions
from nordagri.methods.abatement import cuts, of_what_is_left
from nordagri.methods.balancing import ratio


def unrewarded(conditions: Conditions, standing: np.ndarray) -> np.ndarray:
    """The share of a cut that saves no tax, by planning year, zone, measure and source.

    A measure is rewarded for the taxed share of an animal's emissions, less what the measures
    before it cut last year.
    """
    norms, groups, measures = conditions.norms, conditions.groups, conditions.norms.measures
    deducted = conditions.policy["livestock_deduction"][:, groups.territories.zones.first_group]
    deducted = np.where(conditions.national["deduction_paid_out"][:, None] > 0, 0.0, deducted)
    if not deducted.any():
        return np.zeros((*deducted.shape, *measures.cost.shape))
    one_head = environment.on_norms(np.eye(len(conditions.layout.animals)), conditions.units, norms)
    tonnes = environment.emitted(one_head, norms) * -conditions.loads.abated[..., LIVESTOCK_CO2E]
    share = ratio(tonnes, tonnes.sum(axis=(1, 2), keepdims=True))

    in_full = of_what_is_left(measures) * (1 - measures.base_uptake)[..., None]
    own_cut = np.einsum("msk,ask->ma", in_full, share)
    order = measures.rivals.argmax(axis=0)
    comes_after = order[:, None] > order
    earlier = comes_after @ np.einsum("zmsk,ask->zma", cuts(measures, standing), share)
    lost = ratio(own_cut - (1 - deducted[..., None, None] - earlier), own_cut).clip(0, 1)

    weight = groups.herd.sum(axis=0)[:, None] * tonnes.sum(axis=-1)
    return lost @ ratio(weight, weight.sum(axis=0))
