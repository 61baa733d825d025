"""Splitting a difference among a scenario's changes, by running mixes of them again."""

import inspect
import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from nordagri.core.book import is_book, read_index
from nordagri.core.errors import InputError, ModelWarning, NordagriError
from nordagri.core.language import message
from nordagri.core.plugins import Model, Progress, load_model
from nordagri.core.results import Results
from nordagri.core.scenario import Scenario
from nordagri.core.sources import Data
from nordagri.studies.comparison import shapley
from nordagri.studies.comparison.changes import Entry, aligned, policies
from nordagri.studies.comparison.differences import KEYS, keyed, row_name, years_of
from nordagri.studies.comparison.inputs import EXTENSION, other_tables
from nordagri.studies.comparison.shapley import Mix
from nordagri.studies.headlines import DIAGNOSTICS
from nordagri.studies.names import Names

MAX_RUNS = 32
# A run counts as found again within this share of each variable's largest value.
_AGREEMENT = 1e-4


@dataclass(frozen=True, eq=False)
class Split:
    """A split that has passed the checks that need no solving."""

    name: str
    model: Model
    entries: Sequence[Entry]
    changes: dict[str, list[int]]
    options: dict[str, Any]
    is_exact: bool
    edition: str | None

    @property
    def mixes(self) -> list[Mix]:
        """What has to be run. The two ends come first, so that a refusal comes early."""
        count = len(self.changes)
        mixes = shapley.every_mix(count) if self.is_exact else shapley.two_order_mixes(count)
        return sorted(mixes, key=lambda mix: 0 < len(mix) < count)

    @property
    def method(self) -> str:
        """How the parts were found, for the reader."""
        count, runs = len(self.changes), len(self.mixes)
        if self.is_exact:
            return message(
                "Shapley values from {runs} runs: each change's mean effect over every order.",
                runs=runs,
            )
        return message(
            "Each change's mean effect over two orders, as listed and reversed, from {runs} runs. "
            "Shapley values would take {more:,}; they differ where three or more changes interact.",
            runs=runs,
            more=2**count,
        )

    def scenario(self, mix: Mix) -> Scenario:
        """The run's version of the changes in the mix, and the base's of the others."""
        steps = list(self.changes.values())
        switched = {position for change in mix for position in steps[change]}
        return Scenario(
            [
                entry.change
                for position, entry in enumerate(self.entries)
                if entry.side in ("both", "run" if position in switched else "base")
            ],
            edition=self.edition,
        )

    def parts(self, differences: pd.DataFrame, progress: Progress) -> pd.DataFrame:
        """One row for each change and row of the summary that has a value in every mix."""
        rows = differences[~differences["variable"].isin(DIAGNOSTICS)].dropna(subset="difference")
        count, mixes = len(self.changes), self.mixes
        values = {}
        for done, mix in enumerate(mixes):
            progress(done, len(mixes), f"{self.name}, run {done + 1} of {len(mixes)}")
            values[mix] = self._run(mix, rows)
            if len(mix) in (0, count):
                # The saved numbers are the ends, so the parts add up to the difference shown.
                values[mix] = self._found_again(values[mix], rows, "value" if mix else "base")
        parts = (shapley.shapley if self.is_exact else shapley.two_orders)(values, count)
        defined = np.isfinite(parts).all(axis=0)
        return pd.concat(
            rows[KEYS].assign(change=name, part=part, difference=rows["difference"])[defined]
            for name, part in zip(self.changes, parts, strict=True)
        )

    def _run(self, mix: Mix, rows: pd.DataFrame) -> np.ndarray:
        names = "; ".join(name for c, name in enumerate(self.changes) if c in mix) or "none"
        needs = f"cannot split '{self.name}', which needs a run with only these changes: {names}."
        try:
            with warnings.catch_warnings():
                # The two ends have had their say, and the mixes are nobody's policy.
                warnings.simplefilter("ignore", ModelWarning)
                summary = keyed(self.model.run(self.scenario(mix), **self.options), self.name)
        except NordagriError as error:
            kind = InputError if isinstance(error, InputError) else type(error)
            raise kind(f"{needs} That run fails: {error}") from None
        if absent := years_of(rows) - years_of(summary):
            raise InputError(f"{needs} That run has another horizon, without {min(absent)}")
        return rows[KEYS].merge(summary, how="left", on=KEYS)["value"].to_numpy()

    def _found_again(self, again: np.ndarray, rows: pd.DataFrame, column: str) -> np.ndarray:
        saved = rows[column]
        size = rows[["base", "value"]].abs().max(axis=1)
        size = size.groupby([rows["variable"], rows["unit"]]).transform("max")
        wrong = np.flatnonzero(~((saved - again).abs() <= _AGREEMENT * size + 1e-9))
        if wrong.size:
            row, which = rows.iloc[wrong[0]], "the base" if column == "base" else "it"
            raise InputError(
                f"cannot split '{self.name}': running {which} again gives {again[wrong[0]]:.6g} "
                f"for {row_name(row)}, and the saved run has {row[column]:.6g}. It was made with "
                "other data, options or another release; name its data with --data, or run it anew"
            )
        return saved.to_numpy()


def plan_split(
    name: str, base: Results, run: Results, *, data: Data | None, max_runs: int
) -> Split:
    """Check that the two runs can be made again, and differ only by changes."""
    refusal, records = f"cannot split '{name}'", (base.record, run.record)
    if not all("table_hashes" in record and "scenario" in record for record in records):
        raise InputError(f"{refusal}: run.json does not record the tables and the scenario")
    if any(record.get(EXTENSION) for record in records):
        raise InputError(f"{refusal}: it cannot repeat the constraints added in Python")
    if tables := other_tables(*records):
        raise InputError(
            f"{refusal}: it started from other tables than the base ({_listed(tables)}), so its "
            "changes are not the whole cause. Write the edits as changes in a scenario"
        )
    names = Names.of(run)
    entries = aligned(base, run, names)
    differing = [position for position, entry in enumerate(entries) if entry.side != "both"]
    if not differing:
        raise InputError(f"{refusal}: it has the same changes as the base")
    model = load_model(run.model)
    # A model may take one file of its own as its data, and that holds no tables.
    is_own = isinstance(data, str | PathLike) and Path(data).is_file()
    is_own = is_own and not (is_book(data) and read_index(data).model)
    start = Scenario(edition=names.edition or None)
    if tables := other_tables(
        records[1], model.schema.load(start, None if is_own else data).record()
    ):
        place = "the bundled ones" if data is None else "those given"
        raise InputError(
            f"{refusal}: it was run on other tables than {place} ({_listed(tables)}). "
            "Name the folder that it was run on with --data"
        )
    options: dict[str, Any] = {"data": data}
    spans = [record.get("years") for record in records]
    if all(spans) and "years" in inspect.signature(model.run).parameters:
        first, last = ([span[end] for span in spans if span] for end in (0, -1))
        if first[0] != first[1]:
            raise InputError(f"{refusal}: its horizon starts in {first[1]}, the base's {first[0]}")
        options["years"] = min(last) - first[0] + 1
    grouped = policies([entries[position].change for position in differing])
    changes = {label: [differing[step] for step in steps] for label, steps in grouped.items()}
    is_exact = len(changes) <= 2 or 2 ** len(changes) <= max_runs
    return Split(name, model, entries, changes, options, is_exact, start.edition)


def _listed(names: Sequence[str]) -> str:
    return ", ".join(names[:5]) + (f" and {len(names) - 5} more" if len(names) > 5 else "")
