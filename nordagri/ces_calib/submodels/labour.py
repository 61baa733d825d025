"""Hours and the wage, with the self-employed paid an imputed one."""

from typing import Any

from nordagri.ces_calib.inputs.accounts import NationalAccounts
from nordagri.ces_calib.inputs.assumptions import Assumptions


def labour(accounts: NationalAccounts, assumptions: Assumptions) -> dict[str, Any]:
    """L in million hours, and w in DKK an hour: the cost of all hours over their number."""
    hours, hired = accounts.item("hours"), accounts.item("employee_hours")
    wages = accounts.item("wages")
    cause = "no employees' hours or no wages, so no hourly wage; group it with another industry"
    accounts.refuse((hired <= 0) | ((wages <= 0) & (hired > 0)), cause, "hours")
    own_labour = assumptions.parameters.self_employed_wage * wages / hired * (hours - hired)
    return {"hours": hours, "wage": (wages + own_labour) / hours}
