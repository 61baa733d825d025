"""The sector submodel: hectares, animals and trade for all groups over three years."""

from typing import Any

import numpy as np

from nordagri.kram.base import Base
from nordagri.kram.conditions import Conditions
from nordagri.kram.exchanges import Fields, Rations, Stocks, Structure
from nordagri.kram.sector.answer import read
from nordagri.kram.sector.coefficients import coefficients
from nordagri.kram.sector.objective import variables
from nordagri.kram.sector.programme import Programme
from nordagri.kram.sector.situation import Situation


def solve(
    conditions: Conditions,
    base: Base,
    programme: Programme,
    rations: Rations,
    fields: Fields,
    herd: np.ndarray,
    cap_price: np.ndarray,
    last_expected_price: np.ndarray,
    last_structure: Structure,
    last_stocks: Stocks,
) -> dict[str, Any]:
    """Maximise all groups' discounted profit, given the process vectors."""
    situation = Situation(
        conditions,
        base,
        rations,
        fields,
        herd,
        cap_price,
        last_expected_price,
        last_structure,
        last_stocks,
    )
    programme.load(variables(situation), coefficients(situation))
    signals, plan = read(situation, programme.solve())
    return {**signals._asdict(), "plan": plan}
