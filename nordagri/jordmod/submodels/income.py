"""Income as the negotiations measure it: the annual result for each person-year of family labour.

    annual result = farm income + interest on all capital - interest on debt
                    - rent of rented land and quota + what the tax allowance is worth before tax

Farm income pays the family's labour, land and quota, after a real return on all capital. The
annual result instead pays the family's labour and all that the family owns.
"""

from dataclasses import dataclass

import numpy as np

from nordagri.core.tables import Table
from nordagri.jordmod.inputs.reuse import reused
from nordagri.jordmod.inputs.sets import ASSETS, LIMITS
from nordagri.jordmod.submodels.farms import Costs, Factors

MORTGAGED = ("buildings", "machinery")


@dataclass(frozen=True, eq=False)
class Finance:
    """NOK a farm, and the share of each land class and of the milk quota that is rented."""

    interest_paid: np.ndarray
    allowance_before_tax: np.ndarray
    rented: np.ndarray

    def annual_result(self, farm_income: np.ndarray, costs: Costs, rent: np.ndarray) -> np.ndarray:
        """NOK a farm. ``rent`` is what all its land and quota would rent for, by farm and limit."""
        interest = costs.interest - self.interest_paid
        return farm_income + interest - rent @ self.rented + self.allowance_before_tax


@reused
def farm_finances(
    factors: Factors, farm_finance: Table, factor_price: Table, other_support: Table
) -> Finance:
    """Debt, rented land and quota, and the tax allowance."""
    capital = factors.capital[:, [ASSETS.index(asset) for asset in MORTGAGED]].sum(axis=1)
    loan_rate = factor_price["interest_rate"] + farm_finance["loan_premium"]
    # Farm income has the tax saved already. The negotiations count the income that equals it.
    saved = factors.labour * other_support.get("person_year")
    rented = [farm_finance["rented_quota" if x == "milk_quota" else "rented_land"] for x in LIMITS]
    return Finance(
        interest_paid=loan_rate * farm_finance["debt_share"] * capital,
        allowance_before_tax=saved * (farm_finance["allowance_value"] - 1),
        rented=np.array(rented),
    )
