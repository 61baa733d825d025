"""Running a sweep, or what is left of one."""

import hashlib
import shutil
import tempfile
import warnings
import weakref
from collections.abc import Mapping
from contextlib import AbstractContextManager, ExitStack
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from nordagri.core.errors import InputError
from nordagri.core.paths import AnyPath
from nordagri.core.plugins import Progress
from nordagri.studies.names import Names
from nordagri.studies.sweep.assembly import assemble
from nordagri.studies.sweep.checks import check_varied
from nordagri.studies.sweep.cluster import on_cluster
from nordagri.studies.sweep.designs import draw
from nordagri.studies.sweep.finding import find_sweep
from nordagri.studies.sweep.folder import claim, clear_results
from nordagri.studies.sweep.goal import MOST_TRIALS, seek, values_today
from nordagri.studies.sweep.job import Case, Job, Outcome, versions
from nordagri.studies.sweep.preparing import prepare
from nordagri.studies.sweep.reading import years_faults
from nordagri.studies.sweep.results import SweepResults
from nordagri.studies.sweep.workers import Solver, in_this_process, on_local_cores, usable_cores

_MOST_WORKERS = 512


def run(
    sweep: AnyPath | Mapping[str, Any],
    *,
    out: str | Path | None = None,
    data: AnyPath | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    overwrite: bool = False,
    retry_failed: bool = False,
    progress: Progress | None = None,
    years: int | None = None,
) -> SweepResults:
    """Run a sweep: a bundled name, a TOML file, or a mapping with the keys of such a file.

    Each case is saved in the folder ``out`` as it finishes, and the same call resumes there.
    ``overwrite`` starts again instead; ``retry_failed`` also redoes the cases that failed.
    ``workers`` is the number of processes: one a core unless given, and none with 0.
    ``scheduler`` is the address of a Dask cluster to use instead.
    ``years`` is how many years each run lasts, whatever the file says.
    ``progress`` is called with the cases done, the cases in all, and a label.
    """
    check_workers(workers, scheduler)
    for cause in years_faults(years):
        raise InputError(cause)
    found = find_sweep(sweep, data)
    job = prepare(replace(found, years=int(years)) if years else found, data)
    units = check_varied(job)
    with ExitStack() as unless_finished:
        folder = Path(tempfile.mkdtemp(prefix="nordagri-") if out is None else out)
        if out is None:
            unless_finished.callback(shutil.rmtree, folder, ignore_errors=True)
        solver = solver_for(job, workers, scheduler)
        results = _run_in(
            folder, job, units, solver, overwrite, retry_failed, progress, out is not None
        )
        weakref.finalize(results, unless_finished.pop_all().close)
    return results


def load(folder: str | Path) -> SweepResults:
    """Open a sweep folder written by this or any earlier release."""
    return SweepResults(Path(folder))


def check_workers(workers: int | None, scheduler: str | None = None) -> None:
    """Refuse a number of workers or an address that cannot be meant."""
    if workers is not None and scheduler is not None:
        raise InputError("a cluster has its own workers; give either --workers or --scheduler")
    if workers is not None and not (isinstance(workers, int) and 0 <= workers <= _MOST_WORKERS):
        raise InputError(f"workers must be a whole number from 0 to {_MOST_WORKERS}")
    if scheduler is not None and not (isinstance(scheduler, str) and scheduler.strip()):
        raise InputError("the scheduler is an address, such as tcp://127.0.0.1:8786")


def solver_for(
    job: Job, workers: int | None, scheduler: str | None = None
) -> AbstractContextManager[Solver]:
    """Where the cases are solved."""
    if scheduler is not None:
        return on_cluster(job, scheduler)
    return in_this_process(job) if workers == 0 else on_local_cores(job, workers or usable_cores())


def _record(job: Job, design: np.ndarray) -> dict[str, Any]:
    sweep, inputs = job.sweep, job.inputs.record()
    return {
        "model": sweep.model,
        "name": sweep.scenario.name,
        "description": sweep.scenario.description,
        "versions": versions(sweep.model),
        "extends": sweep.scenario.extends,
        "edition": job.inputs.edition,
        "changes": inputs["scenario"]["change"],
        "policy": job.pair and job.pair.as_dict(),
        "notes": [*(job.pair.notes if job.pair else ()), *(d.text for d in job.inputs.warnings)],
        **{key: inputs[key] for key in ("base_year", "own_base_year") if key in inputs},
        "years": sweep.years,
        **sweep.settings(),
        "sample_hash": hashlib.sha256(design.astype("<f8").tobytes()).hexdigest(),
        "input_status": inputs["input_status"],
        "data_hash": job.inputs.data_hash,
        "tables": inputs["table_hashes"] | job.own_file_hashes(),
    }


def _run_in(
    folder: Path,
    job: Job,
    units: list[str],
    solver: AbstractContextManager[Solver],
    overwrite: bool,
    retry_failed: bool,
    progress: Progress | None,
    is_kept: bool,
) -> SweepResults:
    sweep, design = job.sweep, draw(job.sweep)
    count = MOST_TRIALS if sweep.goal else len(design)
    names = Names(sweep.model, job.inputs.edition)
    tell = progress or (lambda *_: None)
    with ExitStack() as stack:
        # The cluster comes first, so that a wrong address costs no earlier sweep its folder.
        solve = stack.enter_context(solver)
        journal = stack.enter_context(
            claim(folder, _record(job, design), count, overwrite=overwrite, is_kept=is_kept)
        )
        done = journal.solved.copy() if retry_failed else journal.finished
        if journal.damaged and not done.all():
            cause = (
                f"{journal.damaged} half-written or damaged lines of the journal are passed over"
            )
            warnings.warn(f"{folder}: {cause}, and their cases solved again", stacklevel=3)
        has_results = True

        def save(outcome: Outcome) -> None:
            nonlocal has_results
            if sweep.subject and outcome.solved and not journal.solved.any():
                # A misspelt name stops the sweep now, while the folder is still free to reuse.
                sweep.subject.find(outcome.outputs)
            if has_results:
                clear_results(folder)
                has_results = False
            journal.add(outcome)

        def trial(case: Case) -> Outcome:
            tell(case[0], max(case[0] + 1, 10), f"{sweep.varied[0].name} = {case[1][0]:.6g}")
            if not done[case[0]] or journal.read(case[0]).inputs != case[1]:
                for outcome in solve([case]):
                    save(outcome)
            return journal.read(case[0])

        goal = None
        if sweep.goal:
            (varied,) = sweep.varied
            policy = job.pair.policy if job.pair and varied.is_policy else ()
            today = values_today(varied, job.inputs.with_changes(policy))
            goal = seek(sweep.goal, varied, trial, names, today)
            count = goal["trials"]
        else:
            finished = int(done.sum())
            tell(finished, count, f"{finished:,} of {count:,} cases")
            waiting = ((int(i), tuple(design[i].tolist())) for i in np.flatnonzero(~done))
            for outcome in solve(waiting):
                save(outcome)
                finished += 1
                tell(finished, count, f"{finished:,} of {count:,} cases")
        first = names.page.headlines if job.pair else ()
        assemble(folder, journal, count, sweep, units, goal, [h[1:3] for h in first])
        return SweepResults(folder)
