"""The sector submodel: hectares, animals and trade for all groups over three years.

Read ``symbols`` for what each name means, ``profit`` for what each activity earns, and
``constraints`` for what limits it. ``objective`` adds the hidden costs, and ``programme`` solves.
"""

from typing import Any

import numpy as np

from nordagri.kram.base_year.fitted import Base
from nordagri.kram.submodels.abatement import Abatement
from nordagri.kram.submodels.coastal_quotas import Quotas
from nordagri.kram.submodels.conditions import Conditions
from nordagri.kram.submodels.exchanges import Fields, Rations, Stocks, Structure
from nordagri.kram.submodels.sector.answer import read
from nordagri.kram.submodels.sector.coefficients import coefficients
from nordagri.kram.submodels.sector.objective import variables
from nordagri.kram.submodels.sector.programme import Programme
from nordagri.kram.submodels.sector.situation import Situation


def solve(
    conditions: Conditions,
    base: Base,
    programme: Programme,
    abatement: Abatement,
    rations: Rations,
    fields: Fields,
    herd: np.ndarray,
    cap_price: np.ndarray,
    coast_price: np.ndarray,
    quotas: Quotas | None,
    last_expected_price: np.ndarray,
    last_structure: Structure,
    last_stocks: Stocks,
) -> dict[str, Any]:
    """Maximise all groups' discounted profit, given the process vectors."""
    situation = Situation(
        conditions,
        base,
        abatement,
        rations,
        fields,
        herd,
        cap_price,
        last_expected_price,
        last_structure,
        last_stocks,
        quotas,
        coast_price,
    )
    programme.load(variables(situation), coefficients(situation))
    answer = programme.solve()
    signals, plan = read(situation, answer)
    return {
        **signals._asdict(),
        "plan": plan,
        "situation": situation,
        "rule_price": answer.rule_prices(),
    }
