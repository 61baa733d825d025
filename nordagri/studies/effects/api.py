"""The call that runs a policy and its base."""

import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeGuard

import pandas as pd

from nordagri.core.language import checked
from nordagri.core.plugins import Progress
from nordagri.core.results import Results
from nordagri.core.run_folder import load_run
from nordagri.core.scenario import AnyScenario, Scenario
from nordagri.core.sources import Data
from nordagri.studies.comparison import Comparison, compare
from nordagri.studies.comparison.changes import is_horizon
from nordagri.studies.comparison.inputs import COLUMNS
from nordagri.studies.effects import leads
from nordagri.studies.effects.question import read_question
from nordagri.studies.money import Restatement
from nordagri.studies.names import Names
from nordagri.studies.runs import finer, no_years, run_with, span, starting_with, takes_years


def effect(
    policy: AnyScenario | Data | Results | None = None,
    *,
    levers: Mapping[str, Any] | None = None,
    model: str | None = None,
    base: AnyScenario | Results | None = None,
    lead: str | Sequence[str] = (),
    years: int | None = None,
    from_year: int | None = None,
    data: Data | None = None,
    split: bool = False,
    progress: Progress | None = None,
    range: bool = False,
    cases: int | None = None,
    seed: int = 0,
    workers: int | None = None,
    lang: str = "en",
    price_year: int | None = None,
    on_year: Callable[[int, Callable[[], Comparison]], None] | None = None,
) -> Comparison:
    """Run a policy and its base for the same years, and compare them.

    ``effect(BASE, levers={NAME: VALUE})`` moves levers on a base. A value may be a path, as
    ``{2030: 300, 2035: 750}``; a plain one acts from ``from_year``, or the lever's first year.

    Without levers, ``policy`` is a scenario, a list of ``Change``, or edited tables: a workbook
    from ``nordagri init``, a folder, or DataFrames by name. Edited cells act from ``from_year``, or
    from the start. ``model`` is needed only where the policy does not show it.

    The base is what the scenario extends, unless ``base`` names another. A policy that extends
    nothing is made on top of that base. Pass an earlier ``comparison.base``, or a run folder, and
    it is not solved again. ``data`` holds your own tables, for both runs. ``lead`` and ``split``
    are as for ``compare``. An exception from ``progress`` stops the work.

    ``range`` adds how sure the effect is. Both runs are repeated for ``cases`` draws of the model's
    uncertain inputs, from ``seed``, on ``workers`` processes as in a sweep. ``cases`` implies it.

    ``lang`` is ``"en"``, ``"da"`` or ``"nb"``, and ``price_year`` restates all money. If the base
    is a run and the model can, ``on_year`` gets each year, and a call for the effect so far.
    """
    checked(lang)
    if levers and base is None and (isinstance(policy, Results) or _is_run(policy)):
        policy, base = None, policy
    if _is_run(base):
        base = load_run(base)
    question = read_question(policy, model, base, data, from_year, levers)
    plugin, kept = question.model, base if isinstance(base, Results) else None
    if first := finer(plugin, question.base, [question.run]):
        question = question._replace(
            run=starting_with(first, question.run), base=starting_with(first, question.base)
        )
        if kept is not None:
            # A base that is solved already is not the same model as the policy's.
            years, base, kept = years or _length(kept), None, None
    money = None
    if price_year is not None:
        money = Restatement.of(plugin.schema.load(question.base, data).money, price_year)
    has_years = takes_years(plugin)
    if years is not None and not has_years:
        raise no_years(plugin)
    if years is None and has_years and kept is not None and plugin.own_base is None:
        years = _length(kept)
    ranging = None
    if range or cases is not None:
        # The sweep's libraries are slow to import, and it imports this package.
        from nordagri.studies.effects.ranges import Ranging

        ranging = Ranging(question, data, cases, seed, workers)
    wanted = [lead] if isinstance(lead, str) else lead
    if years != 1:
        leads.check_early(wanted, question, data)
    stages, seconds = 1 if kept is not None else 2, []

    def report_year(year: int, run_so_far: Callable[[], Results]) -> None:
        if on_year is not None and isinstance(base, Results):
            on_year(year, lambda: replace(compare(base, run_so_far()), notes=(), lang=lang))

    def solve(stage: int, scenario: Scenario, length: int | None) -> Results:
        def report(done: int, total: int, label: str) -> None:
            if progress is not None:
                progress(stage * total + done, stages * total, f"{scenario.name}: {label}")

        report(0, 1, "starting")
        started = time.perf_counter()
        results = run_with(
            plugin, scenario, data=data, years=length, progress=report, on_year=report_year
        )
        seconds.append(time.perf_counter() - started)
        return results

    # The policy comes first: it is the run that may fail, and it says how many years are needed.
    run = solve(0, question.run, years)
    names = Names.of(run)
    wanted, unknown = leads.usable(wanted, run, seconds[0])
    length = _length(run) if has_years else None
    if plugin.own_base is not None and not question.base.changes:
        kept = plugin.own_base(run)
    elif kept is None:
        horizon = [change for change in question.run.changes if is_horizon(change, names)]
        matched = replace(question.base, changes=[*question.base.changes, *horizon])
        kept = solve(1, matched, length)
    found = compare(
        kept, run, split=split, data=data if split else None, progress=progress, lead=wanted
    )
    inputs = found.inputs
    if question.cells:
        cells = pd.DataFrame(question.cells, columns=COLUMNS).assign(run=list(found.runs)[1])
        inputs = pd.concat([cells, inputs[inputs["kind"] != "change"]], ignore_index=True)
    spread = ranging.solve(length, min(seconds), progress) if ranging else None
    notes = (*unknown, *question.notes, *found.notes, *(ranging.notes if ranging else ()))
    found = replace(found, inputs=inputs[["run", *COLUMNS]], notes=notes, policy=question.policy)
    found = replace(found, spread=spread, lang=lang)
    return found._restated(money) if money else found


def _is_run(given: object) -> TypeGuard[str | Path]:
    return isinstance(given, str | Path) and (Path(given) / "run.json").is_file()


def _length(results: Results) -> int | None:
    return span(results.summary["year"].dropna().tolist())
