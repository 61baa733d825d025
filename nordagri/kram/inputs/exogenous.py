"""The prices, technology and policy in force in one year, as arrays in set order."""

from collections.abc import Callable

import numpy as np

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
        self.crop_elasticity = table("crop_elasticity").array()
        self.crop_progress = table("crop_progress").array()
        self.animal_progress = table("animal_progress").array()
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
