"""The call that runs a policy and its base."""

import inspect
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd

from nordagri.core.errors import InputError
from nordagri.core.plugins import Model, Progress
from nordagri.core.results import Results
from nordagri.core.run_folder import load_run
from nordagri.core.scenario import AnyScenario, Scenario
from nordagri.core.sources import Data
from nordagri.studies.comparison import Comparison, compare
from nordagri.studies.comparison.answer import find_results
from nordagri.studies.comparison.changes import is_horizon
from nordagri.studies.comparison.inputs import COLUMNS
from nordagri.studies.effects.question import read_question
from nordagri.studies.names import Names


def effect(
    policy: AnyScenario | Data,
    *,
    model: str | None = None,
    base: AnyScenario | Results | None = None,
    lead: str | Sequence[str] = (),
    years: int | None = None,
    from_year: int | None = None,
    data: Data | None = None,
    split: bool = False,
    progress: Progress | None = None,
) -> Comparison:
    """Run a policy and its base for the same years, and compare them.

    ``policy`` is a scenario, a list of ``Change``, or edited tables: a workbook from ``nordagri
    init``, a folder, or DataFrames by name. Edited cells act from ``from_year``, or from the start.
    ``model`` is needed only where the policy does not show it.

    The base is what the scenario extends, unless ``base`` names another. A policy that extends
    nothing is made on top of that base. Pass an earlier ``comparison.base``, or a run folder, and
    it is not solved again. ``data`` holds your own tables, for both runs. ``lead`` and ``split``
    are as for ``compare``. An exception from ``progress`` stops the work.
    """
    if isinstance(base, str | Path) and (Path(base) / "run.json").is_file():
        base = load_run(base)
    question = read_question(policy, model, base, data, from_year)
    plugin, kept = question.model, base if isinstance(base, Results) else None
    takes_years = "years" in inspect.signature(plugin.run).parameters
    if years is not None and not takes_years:
        raise InputError(f"{plugin.schema.model} is not run for a number of years; leave it out")
    if years is None and takes_years and kept is not None and plugin.own_base is None:
        years = _length(kept)
    stages = 1 if kept is not None else 2

    def solve(stage: int, scenario: Scenario, length: int | None) -> Results:
        def report(done: int, total: int, label: str) -> None:
            if progress is not None:
                progress(stage * total + done, stages * total, f"{scenario.name}: {label}")

        report(0, 1, "starting")
        return _run(plugin, scenario, data=data, years=length, progress=report)

    # The policy comes first: it is the run that may fail, and it says how many years are needed.
    run = solve(0, question.run, years)
    names = Names.of(run)
    find_results([lead] if isinstance(lead, str) else lead, run.summary, names)
    if plugin.own_base is not None and not question.base.changes:
        kept = plugin.own_base(run)
    elif kept is None:
        horizon = [change for change in question.run.changes if is_horizon(change, names)]
        matched = replace(question.base, changes=[*question.base.changes, *horizon])
        kept = solve(1, matched, _length(run) if takes_years else None)
    found = compare(
        kept, run, split=split, data=data if split else None, progress=progress, lead=lead
    )
    inputs = found.inputs
    if question.cells:
        cells = pd.DataFrame(question.cells, columns=COLUMNS).assign(run=list(found.runs)[1])
        inputs = pd.concat([cells, inputs[inputs["kind"] != "change"]], ignore_index=True)
    notes = (*question.notes, *found.notes)
    return replace(found, inputs=inputs[["run", *COLUMNS]], notes=notes, policy=question.policy)


def _run(model: Model, scenario: Scenario, *, data: Data | None, **options: Any) -> Results:
    """Run with those of the options that the model takes."""
    known = inspect.signature(model.run).parameters
    taken = {name: value for name, value in options.items() if name in known and value is not None}
    return model.run(scenario, data=data, **taken)


def _length(results: Results) -> int | None:
    years = results.summary["year"].dropna()
    return int(years.max() - years.min()) + 1 if len(years) else None
