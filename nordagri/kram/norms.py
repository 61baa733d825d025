"""The tables in force in one year, as arrays in set order."""

from collections.abc import Callable

import numpy as np

from nordagri.core.errors import Fault, raise_faults
from nordagri.core.inputs import Inputs
from nordagri.core.tables import Table


def by_last_key(table: Table, fill: float = 0.0) -> dict[str, np.ndarray]:
    """One array for each label of a table's last key."""
    labels = table.labels(table.spec.keys[-1])
    return dict(zip(labels, np.moveaxis(table.array(fill), -1, 0), strict=True))


class Norms:
    """Technology, prices and policy: the paper's exogenous values (boxes H1, A1 and S1)."""

    def __init__(self, table: Callable[[str], Table]) -> None:
        self.parameter: dict[str, float] = dict(table("parameter").items())
        self.milk: dict[str, float] = dict(table("milk_function").items())
        self.factor_price: dict[str, float] = dict(table("factor_price").items())
        self.emission: dict[str, float] = dict(table("emission_factor").items())
        self.crop = by_last_key(table("crop_parameter"))
        self.animal = by_last_key(table("animal_parameter"))
        self.response = by_last_key(table("animal_response"))
        self.manure = by_last_key(table("manure_parameter"))
        self.spreading = by_last_key(table("spreading"))
        self.product = by_last_key(table("product_parameter"))
        self.policy = by_last_key(table("policy"))
        self.animal_output = table("animal_output").array()
        self.manure_share = table("manure_share").array()
        self.crop_cost = table("crop_cost").array() @ table("input_price").array()
        self.animal_cost = table("animal_cost").array() @ table("input_price").array()
        self.world_price = table("world_price").array()
        self.weather = table("weather").array()
        self.tax = table("tax").array()
        self.quota = table("quota").array(np.inf)
        caps = table("regional_cap").array(np.inf), table("national_cap").array(np.inf)
        self.cap = 1e6 * np.vstack(caps)
        self._check(table)

    @classmethod
    def in_year(cls, inputs: Inputs, year: int) -> "Norms":
        """With the scenario's changes that hold in that year."""
        return cls(lambda name: inputs.table(name, year))

    @classmethod
    def before_policy(cls, inputs: Inputs) -> "Norms":
        """For calibration, which must not absorb a change of price, policy or technology."""
        return cls(
            lambda n: inputs.unchanged(n) if inputs.unchanged(n).spec.dated else inputs.table(n)
        )

    def _check(self, table: Callable[[str], Table]) -> None:
        """What no single row's range can catch."""
        crop, usable = self.crop, self.spreading["allowed"] * self.spreading["utilisation"]
        fertilised = crop["nitrogen_norm"] > 0
        response = crop["response_linear"] + crop["response_quadratic"]
        rules = {
            ("crop_parameter", "has a nitrogen norm but no response_quadratic"): fertilised
            & (crop["response_quadratic"] <= 0),
            ("crop_parameter", "has responses that sum to more than 1.5"): response > 1.5,
            ("spreading", "has no allowed technique with a utilisation above 0"): ~usable.any(
                axis=1
            ),
            ("manure_share", "has shares that sum to more than 1"): self.manure_share.sum(axis=1)
            > 1 + 1e-9,
            ("animal_parameter", "has a grain_share and a protein_share that sum to more than 1"): (
                self.animal["grain_share"] + self.animal["protein_share"] > 1 + 1e-9
            ),
            ("product_parameter", "has no outside_response"): self.product["outside_response"] <= 0,
        }
        raise_faults(
            [
                Fault(
                    f"{table(name).labels(table(name).spec.keys[0])[i]} {cause}", table(name).file
                )
                for (name, cause), broken in rules.items()
                for i in np.flatnonzero(broken)
            ]
        )
