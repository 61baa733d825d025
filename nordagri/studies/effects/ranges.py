"""The range of an effect: a sweep over the model's stated uncertainties, kept in memory."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from nordagri.core.changes import selected
from nordagri.core.errors import InputError
from nordagri.core.language import message
from nordagri.core.page import Uncertainty
from nordagri.core.plugins import Progress
from nordagri.core.scenario import Change, Scenario
from nordagri.core.sources import Data
from nordagri.studies.comparison.spread import FEWEST_CASES, Place, Spread
from nordagri.studies.effects.question import Question
from nordagri.studies.names import Names
from nordagri.studies.sweep.checks import check_varied
from nordagri.studies.sweep.definition import LATIN_HYPERCUBE
from nordagri.studies.sweep.designs import draw
from nordagri.studies.sweep.job import Job
from nordagri.studies.sweep.pairing import paired
from nordagri.studies.sweep.preparing import job_of
from nordagri.studies.sweep.reading import MOST_SEED, is_whole, sweep_of
from nordagri.studies.sweep.running import check_workers, solver_for

# A model with a horizon solves every year of every case. 20 is the fewest round number for 90 %.
_CASES, _CASES_WITH_HORIZON, _MOST_CASES = 100, 20, 2000
_WORKERS_START = 3.0  # seconds


class Ranging:
    """It is made before the policy runs, so that a range that cannot be given costs no run."""

    def __init__(
        self,
        question: Question,
        data: Data | None,
        cases: int | None,
        seed: int,
        workers: int | None,
    ) -> None:
        self._question, self._data, self._seed, self._workers = question, data, seed, workers
        model = question.model
        usual = _CASES_WITH_HORIZON if model.horizon else _CASES
        self._cases = usual if cases is None else cases
        check_workers(workers)
        if not is_whole(self._cases, FEWEST_CASES, _MOST_CASES):
            raise InputError(
                f"a range takes from {FEWEST_CASES} to {_MOST_CASES:,} cases; for more, use a sweep"
            )
        if not is_whole(seed, 0, MOST_SEED):
            raise InputError(f"the seed must be a whole number from 0 to {MOST_SEED}")
        stated = Names(model.schema.model, question.run.edition).page.uncertainties
        if not stated:
            raise InputError(
                f"{model.schema.model} states no uncertain inputs, so it has no range; "
                "state your own in a sweep"
            )
        self.notes: list[str] = []
        if data is not None:
            bundled = [own.as_vary() for own in stated]
            stated = model.uncertainties(data) if model.uncertainties else stated
            as_bundled = [own for own in stated if own.as_vary() in bundled]
            self.notes += _borrowed_errors(as_bundled, question, data)
        self._used: list[Uncertainty] = []
        self._units: list[str] = []
        whole = self._job(stated, None)
        for uncertainty, varied in zip(stated, whole.sweep.varied, strict=True):
            try:
                alone = replace(whole, sweep=replace(whole.sweep, varied=(varied,)))
                self._units += check_varied(alone)
                self._used.append(uncertainty)
            except InputError as error:
                cause = error.faults[0].cause
                label = uncertainty.label
                if "changes nothing" in cause:
                    note = message(
                        "The range leaves out '{input}', since the scenario fixes it.", input=label
                    )
                else:
                    note = message(
                        "The range leaves out '{input}', since {cause}.", input=label, cause=cause
                    )
                self.notes.append(note)
        if not self._used:
            raise InputError(f"no uncertain input is left to give a range. {' '.join(self.notes)}")

    def _job(self, uncertainties: Sequence[Uncertainty], years: int | None) -> Job:
        question = self._question
        document = {
            "model": question.model.schema.model,
            "design": LATIN_HYPERCUBE,
            "samples": self._cases,
            "seed": self._seed,
            "years": years,
            "vary": [uncertainty.as_vary() for uncertainty in uncertainties],
        }
        shared, pair = paired(question.base, question.run)
        return job_of(sweep_of(document, None), question.model, shared, pair, self._data)

    def solve(self, years: int | None, seconds: float, progress: Progress | None) -> Spread | None:
        """``seconds`` is what a run took. Quick cases are done before a worker could start."""
        job = self._job(self._used, years)
        design = draw(job.sweep)
        count, tell = len(design), progress or (lambda *_: None)
        is_quick = self._workers is None and 2 * count * seconds < _WORKERS_START
        effects: dict[Place, np.ndarray] = {}
        failures: dict[int, str] = {}
        tell(0, count, f"the range, 0 of {count} cases")
        with solver_for(job, 0 if is_quick else self._workers) as solve:
            outcomes = solve((number, tuple(row)) for number, row in enumerate(design.tolist()))
            for done, outcome in enumerate(outcomes, start=1):
                if not outcome.solved:
                    failures[outcome.number] = " ".join(outcome.message.split())
                for output, value in zip(outcome.outputs, outcome.values, strict=True):
                    if (place := output[:4]) not in effects:
                        effects[place] = np.full(count, np.nan)
                    effects[place][outcome.number] = value
                tell(done, count, f"the range, {done} of {count} cases")
        solved = [number for number in range(count) if number not in failures]
        if failures:
            first = failures[min(failures)]
            told = {"failed": len(failures), "count": count, "error": first}
            if len(solved) >= FEWEST_CASES:
                note = message(
                    "{failed} of the {count} cases of the range failed, and are left out of it. "
                    "The first: {error}",
                    **told,
                )
            else:
                note = message(
                    "{failed} of the {count} cases of the range failed, so there is none. "
                    "The first: {error}",
                    **told,
                )
            self.notes.append(note)
        if len(solved) < FEWEST_CASES:
            return None
        zeros = Names(job.sweep.model, job.inputs.edition).page.zero_if_absent
        return Spread(
            uncertainties=self._used,
            units=self._units,
            seed=self._seed,
            draws=design[solved],
            effects={
                place: np.nan_to_num(own[solved]) if place[0] in zeros else own[solved]
                for place, own in effects.items()
            },
        )


def _borrowed_errors(stated: Sequence[Uncertainty], question: Question, data: Data) -> list[str]:
    """A range that rests on a bundled estimate says nothing of a number that replaces it."""
    edits = question.model.schema.load(Scenario(edition=question.run.edition), data).edits
    return [
        message(
            "Your tables change what '{label}' varies, and its range is still the bundled one, in "
            "proportion.",
            label=own.label,
        )
        for own in stated
        if own.basis != "assumed"
        if any(
            edit.key in selected(edit.table, Change(own.table, own.where, multiply=1))
            for edit in edits
            if edit.table.spec.name == own.table
        )
    ]
