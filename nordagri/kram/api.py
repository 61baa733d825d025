"""KRAM's calls."""

import itertools
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import asdict, replace
from functools import partial
from typing import TYPE_CHECKING

from nordagri.core.extension import Extend
from nordagri.core.frames import Frames
from nordagri.core.graph import OnIteration, Step
from nordagri.core.inputs import Inputs
from nordagri.core.levers import Position
from nordagri.core.loop import LoopSettings
from nordagri.core.plugins import Progress
from nordagri.core.results import OnYear, Results, SummaryRow, summary_frame
from nordagri.core.scenario import AnyScenario
from nordagri.core.sources import Data
from nordagri.core.step_cache import LastRun, StepCache
from nordagri.kram.catchment_runs import prepared, runs_before
from nordagri.kram.inputs.schema import SCHEMA
from nordagri.kram.model import Setup, set_up
from nordagri.kram.one_submodel import BaseYear
from nordagri.kram.outputs.dataset import dataset
from nordagri.kram.outputs.doubts import doubts
from nordagri.kram.outputs.slack import slack
from nordagri.kram.outputs.summary import summary_rows
from nordagri.kram.outputs.views import views

if TYPE_CHECKING:
    from nordagri.kram.base_year.estimation import Estimates

LAST_RUN = LastRun()


def run(
    scenario: AnyScenario = "baseline",
    *,
    years: int | None = None,
    data: Data | None = None,
    solver: str | None = None,
    progress: Progress | None = None,
    loop: LoopSettings | None = None,
    on_iteration: OnIteration | None = None,
    extend: Extend | None = None,
    on_year: OnYear | None = None,
    levers: Mapping[str, Position] | None = None,
) -> Results:
    """Run a scenario year by year: a bundled name, a file, a ``Scenario`` or a list of ``Change``.

    ``years`` is ten unless the scenario says otherwise. ``data`` is a folder of your own tables, or
    DataFrames by name. ``progress`` is called with the years done, the years in all, and a label.
    ``loop`` takes the place of the scenario's loop settings, and ``on_iteration`` is called with
    each ``Iteration``. ``extend`` is called once with the calibrated sector programme, a Pyomo
    model, to add constraints; their shadow prices are in the summary. ``on_year`` is called with
    each solved year, and a function that gives the results up to it. ``levers`` moves levers by
    name, each to a value or along a path such as ``{2030: 300, 2035: 750}``.

    The years that a run has in common with the one before it are not solved again, which changes
    no digit. A run with ``on_iteration`` or ``extend`` solves every year itself.
    """
    inputs = SCHEMA.load(scenario, data, levers=levers)
    cache = StepCache(LAST_RUN if on_iteration is None and extend is None else None)
    setup = set_up(inputs, years, solver, loop=loop, extend=extend, cache=cache)
    total = len(setup.years) * (1 + runs_before(setup))
    if progress and setup.base.coast:
        progress(0, total, "farms spread over catchments")
    count = _counter(progress, total)
    setup = prepared(inputs, setup, cache, LAST_RUN, count)
    steps = []
    for step in setup.steps(on_iteration, cache):
        steps.append(step)
        count(f"{step.year} solved")
        if on_year and step.year is not None:
            on_year(step.year, partial(_results, inputs, _shortened(setup, len(steps)), [*steps]))
    return _results(inputs, setup, steps)


def _counter(progress: Progress | None, total: int) -> Callable[[str], None]:
    done = itertools.count(1)
    return lambda label: progress(next(done), total, label) if progress else None


def _shortened(setup: Setup, years: int) -> Setup:
    settings = replace(setup.assumptions.settings, years=setup.years[:years])
    return replace(setup, assumptions=replace(setup.assumptions, settings=settings))


def _results(inputs: Inputs, setup: Setup, steps: Sequence[Step]) -> Results:
    results = dataset(setup, steps)
    rows, solves = summary_frame(summary_rows(results)), steps[-1].values["programme"].solves
    record = {
        "years": list(setup.years),
        "solver": {
            "solves": dict(Counter(solve["name"] for solve in solves)),
            "optimality_error": max(solve["optimality_error"] for solve in solves),
        },
        "loop": asdict(setup.loop),
        "convergence": [loop for step in steps for loop in step.convergence()],
    }
    if setup.programme.extension:
        record["extension"] = setup.programme.extension.record()
    observed = [y for y in setup.years if setup.assumptions.in_year[y].is_observed.any()]
    return Results.of(
        inputs,
        results,
        rows,
        record=record,
        views=views(rows, inputs.scenario, observed),
        warnings=doubts(setup, results),
        slack=slack(steps),
    )


def tables(scenario: AnyScenario | None = None, *, data: Data | None = None) -> Frames:
    """The input tables, as DataFrames by name. Edit one, and pass it to ``run`` as ``data``."""
    return SCHEMA.frames(scenario, data=data)


def summarise(inputs: Inputs) -> Iterable[SummaryRow]:
    """The summary alone, for sweeps."""
    cache = StepCache(LAST_RUN)
    setup = prepared(inputs, set_up(inputs, cache=cache), cache, LAST_RUN, lambda _: None)
    return summary_rows(dataset(setup, list(setup.steps(cache=cache))))


def estimate(series: Data | None = None, *, data: Data | None = None) -> "Estimates":
    """Estimate supply responses and trends on yearly series by region.

    ``series`` is a folder or DataFrames by name; those that it lacks are the bundled ones. The
    result's ``tables`` are those of ``data`` with the estimates put in, ready for ``run``.
    """
    # The estimator needs scipy.stats, which a run should not wait for.
    from nordagri.kram.base_year.estimation import estimate_all
    from nordagri.kram.inputs.history import read_history

    inputs = SCHEMA.load(None, data)
    return estimate_all(read_history(series, inputs.sets), inputs)


def base_year(scenario: AnyScenario = "baseline", *, data: Data | None = None) -> BaseYear:
    """Solve the base year, so that each submodel can then be run alone."""
    return BaseYear(set_up(SCHEMA.load(scenario, data), 1))
