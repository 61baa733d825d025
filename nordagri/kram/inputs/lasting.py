"""How much of a year's policy is announced to last. Nobody builds or rewets for the rest."""

from collections.abc import Callable
from functools import partial, reduce

import numpy as np

from nordagri.core.inputs import Inputs
from nordagri.core.tables import Table
from nordagri.kram.inputs.exogenous import Lasting, Norms, caps_in
from nordagri.kram.inputs.layout import Layout, by_last_key


def with_lasting(norms: Norms, inputs: Inputs, year: int, layout: Layout) -> Norms:
    """A year's norms, with the part of its policy that lasts."""
    later = range(year + 1, year + int(norms.capital["payback_years"]))

    def least(now: np.ndarray, read: Callable[[Callable[[str], Table]], np.ndarray]) -> np.ndarray:
        if not now.any():
            return now
        return reduce(np.minimum, (read(partial(inputs.table, year=y)) for y in later), now)

    def support(name: str) -> np.ndarray:
        return least(norms.measure_policy[name], lambda t: by_last_key(t("measure_policy"))[name])

    return norms.but(
        lasting=Lasting(
            tax=least(norms.tax, lambda table: table("tax").array()),
            subsidy=support("subsidy"),
            grant=support("grant"),
            peat_tax=least(
                norms.land_use.peat_tax, lambda t: by_last_key(t("land_policy"))["peat_tax"]
            ),
            is_capped=least(norms.caps.hold, lambda table: caps_in(table, layout.territories).hold),
        )
    )
