"""Our figures beside the paper's."""

import pandas as pd

from nordagri.adam_harvest.base_year.fitting import TOLERANCES
from nordagri.adam_harvest.estimation import estimate
from nordagri.adam_harvest.inputs.schema import FITTED
from nordagri.adam_harvest.model import run
from nordagri.adam_harvest.outputs.published import SCENARIO_OF_TABLE, published_multipliers
from nordagri.core.views import View


def validate() -> list[View]:
    """The three regressions, and all twelve variables of tables 2 and 3."""
    tables = published_multipliers()
    return [estimate().views[0], *(_multipliers(number, tables[number]) for number in tables)]


def _multipliers(number: str, paper: pd.DataFrame) -> View:
    scenario = SCENARIO_OF_TABLE[number]
    ours = run(scenario)["multiplier"].to_pandas().T.loc[paper.index, paper.columns]
    columns = {
        f"{whose} {year}": frame.loc[year]
        for year in paper.index
        for whose, frame in (("ours", ours), ("paper", paper))
    }
    worst = (ours - paper).abs().max()
    verdicts = ", ".join(
        f"{name} {'within' if worst[name] <= limit else 'NOT within'} {limit:g}"
        for name, limit in TOLERANCES.items()
    )
    note = (
        f"Million DKK; Hqaw in million hours. {verdicts}. This shows the fit and is no independent "
        f"test: {len(FITTED)} coefficients and the baseline's ratios come from tables 2 and 3."
    )
    frame = pd.DataFrame(columns | {"worst miss": worst}).rename_axis("")
    return View(f"Table {number}: multipliers of the scenario '{scenario}'", frame, note)
