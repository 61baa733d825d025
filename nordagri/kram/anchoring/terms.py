"""A year's anchoring terms, and how they glide once the observations end."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from nordagri.kram.inputs.exogenous import Norms
from nordagri.methods.abatement import marginal_cost


class Terms(NamedTuple):
    """What the model's own behaviour leaves unexplained in a year. Zero is no term.

    The first six are in log points. They move what is normal, and add no cost or payment.
    """

    area: np.ndarray  # the normal area, by region and crop
    animals: np.ndarray  # the places in houses, by region and animal
    farms: np.ndarray  # holdings, by region and farm type
    milk: np.ndarray  # a cow's yield capacity, by region
    nitrogen: np.ndarray  # the nitrogen that all crops need for the same yield
    catch_crops: np.ndarray  # the area that existing rules cover
    adoption: np.ndarray  # the least uptake of each measure, as a share of its ceiling
    exports: np.ndarray  # t more that buyers abroad take at the world price, by product
    outside_demand: np.ndarray  # the same for young stock and fodder, by territory and product

    def applied_to(self, norms: Norms) -> Norms:
        """A year's technology, rules and demand with these terms."""
        crop, catch_crop, policy = norms.crop, norms.catch_crop, norms.measure_policy
        # Uptake that came by itself must have paid, so the next plant costs what the first one did.
        measures, (_, slope) = norms.measures, marginal_cost(norms.measures)
        added = (self.adoption[:, None] * measures.ceiling - measures.base_uptake).clip(min=0)
        return norms.but(
            measures=measures._replace(saving=slope * added),
            crop=crop | {"nitrogen_norm": crop["nitrogen_norm"] * np.exp(self.nitrogen)},
            catch_crop=catch_crop
            | {"base_area": catch_crop["base_area"] * np.exp(self.catch_crops)},
            measure_policy=policy
            | {"requirement": np.maximum(policy["requirement"], self.adoption)},
            milk_level=np.exp(self.milk),
            extra_exports=self.exports,
        )


def glided(
    fitted: Mapping[int, Terms], until: int, parameter: Mapping[str, float]
) -> dict[int, Terms]:
    """The fitted terms, and those of later years up to ``until``.

    Part of the last year's term was passing, so each glides to its mean of the last few years.
    Houses, farms and plants that have come or gone stay so.
    """
    last = max(fitted)
    recent = [terms for year, terms in fitted.items() if year > last - parameter["anchor_years"]]
    lasting = [np.mean(values, axis=0) for values in zip(*recent, strict=True)]
    staying = {name: getattr(fitted[last], name) for name in ("animals", "farms", "adoption")}
    later = {}
    for year in range(last + 1, until + 1):
        left = parameter["anchor_persistence"] ** (year - last)
        parts = (
            mean + left * (own - mean) for own, mean in zip(fitted[last], lasting, strict=True)
        )
        later[year] = Terms(*parts)._replace(**staying)
    return {**fitted, **later}
