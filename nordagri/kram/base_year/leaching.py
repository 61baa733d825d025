"""NLES5 for each group and crop, in the form that the submodels optimise with."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from nordagri.kram.base_year.groups import Groups
from nordagri.kram.inputs.assumptions import Assumptions
from nordagri.kram.inputs.schema.leaching import CLASSES
from nordagri.methods import nles5
from nordagri.methods.balancing import ratio

_GRASS, _CATCH_CROP, _WEEDS, _WINTER_CEREAL = (
    CLASSES["W"].index(name) for name in ("W6", "W4", "W5", "W1")
)


class Leaching(NamedTuple):
    """Kg N/ha before catch crops, as a parabola in utilised nitrogen, by group and crop.

    The next three are the shares that leach of a kg more, by group. ``cut`` is the kg that a
    hectare of catch crop saves, by group and cover.
    """

    constant: np.ndarray
    linear: np.ndarray
    quadratic: np.ndarray
    manure: np.ndarray
    grazing: np.ndarray
    overdressing: np.ndarray
    cut: np.ndarray

    def at(self, nitrogen: np.ndarray) -> np.ndarray:
        """Kg N/ha at these doses."""
        return self.constant + (self.linear + self.quadratic * nitrogen) * nitrogen

    def slope(self, nitrogen: np.ndarray) -> np.ndarray:
        """The share of one more kg that leaches."""
        return self.linear + 2 * self.quadratic * nitrogen

    def times(self, factor: float) -> "Leaching":
        """The same pattern at another level."""
        return Leaching(*(factor * part for part in self))


def _drainage(p: Mapping[str, float], soil: Mapping[str, np.ndarray]) -> np.ndarray:
    sand, loam = (np.array([p[f"d{i}_{kind}"] for i in (1, 2, 3)]) for kind in ("sand", "loam"))
    weights = loam + np.outer(soil["sand_share"], sand - loam)
    summer = p["summer_percolation"]
    percolation = np.outer(soil["percolation"], [summer, 1 - summer, 1 - summer])
    return nles5.drainage(percolation, weights, soil["clay"], p["z"])


def unscaled_leaching(assumptions: Assumptions, groups: Groups) -> Leaching:
    """NLES5 in the base year, through its values at none, half and all of each crop's norm."""
    observed, crop = assumptions.observed, assumptions.before_policy.crop
    p, classes, norm = observed.nles5, observed.crop_class, crop["nitrogen_norm"]
    soil = {name: values[groups.region] for name, values in observed.soil.items()}
    curve = nles5.Curve(p["tau"], p["mu"], p["kappa"], p["rho"])

    # The axes are group, crop and winter cover. A crop with no classes is a winter cereal.
    winter = np.column_stack([classes[name] for name in CLASSES["W"]])
    winter[~winter.any(axis=1), _WINTER_CEREAL] = 1
    others = sum(classes[name] * p[name] for kind in ("M", "MP", "WP") for name in CLASSES[kind])
    rotation = np.add.outer(others, [p[name] for name in CLASSES["W"]])
    uptake = np.where(np.arange(winter.shape[1]) == _GRASS, p["theta_1"], p["theta_2"])
    site = rotation, _drainage(p, soil)[:, None, None], assumptions.settings.base_year

    def term(dose: np.ndarray) -> np.ndarray:
        amounts = {
            "b_soil": soil["topsoil_nitrogen"][:, None, None],
            "b_spring": dose[:, None],
            "b_fix": crop["fixed_nitrogen"][:, None],
            "b_past": p["past_nitrogen"] * ~assumptions.layout.is_fallow[:, None],
        }
        return nles5.nitrogen_term(amounts, p, uptake)

    by_cover = [nles5.leaching(curve, term(part * norm), *site) for part in (0, 0.5, 1)]
    none, half, full = ((kg * winter).sum(axis=-1) for kg in by_cover)
    bow = 2 * (full - 2 * half + none).clip(min=0)
    slope = (nles5.slope(curve, term(norm), *site) * uptake * winter).sum(axis=-1)

    def mean(values: np.ndarray, weights: np.ndarray) -> np.ndarray:
        return ratio((values * groups.area) @ weights, groups.area @ weights)

    saved = by_cover[-1] - by_cover[-1][..., _CATCH_CROP, None]
    cuts = saved[..., _WEEDS], p["undersown_cut"] * full, saved[..., _WINTER_CEREAL]
    grazed = assumptions.layout.grows_roughage * winter[:, _GRASS]
    return Leaching(
        constant=none,
        linear=ratio(full - none - bow, norm),
        quadratic=ratio(bow, norm**2),
        manure=mean(slope, norm) * p["b_org"] * p["organic_share"],
        grazing=mean(slope, grazed) * p["b_graze"],
        overdressing=mean(slope, norm) * p["b_spring"],
        cut=np.column_stack([*map(mean, cuts, observed.catch_crop_room.T)]),
    )
