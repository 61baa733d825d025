"""A finished comparison, and its folder."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import pandas as pd

from nordagri.core.csv_output import write_csv
from nordagri.core.folders import FolderKind, whole_folder
from nordagri.core.results import Results
from nordagri.core.scenario import Scenario
from nordagri.core.storage import write_record
from nordagri.core.views import Reported, View
from nordagri.studies.comparison.differences import of_run
from nordagri.studies.comparison.findings import Effect, Findings, Key
from nordagri.studies.comparison.sentence import sentences
from nordagri.studies.comparison.spread import Spread
from nordagri.studies.comparison.views import driven, run_views

TABLES = ("answers", "differences", "gains", "inputs", "parts", "ranges", "drivers")
_RECORD = "comparison.json"

COMPARISON = FolderKind(
    "comparison", _RECORD, ("nordagri_version", "runs"), tuple(f"{name}.csv" for name in TABLES)
)


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Comparison(Reported):
    """Runs beside a base, which is the first of ``runs``. Each table has a column ``run``.

    ``differences`` has every row of the summary, ``gains`` the model's measure of who gains,
    ``inputs`` what the runs were given differently, and ``parts`` the split, if one was asked for.
    ``methods`` says how each run was split. ``lead`` holds the variable and item of each result
    that was asked for, and ``policy`` the scenario that ``effect`` ran. ``year`` is the year to
    answer for, if not the usual one, and ``spread`` holds the cases behind the ranges.
    """

    runs: Mapping[str, Results]
    differences: pd.DataFrame
    gains: pd.DataFrame
    inputs: pd.DataFrame
    parts: pd.DataFrame
    methods: Mapping[str, str]
    notes: tuple[str, ...]
    lead: tuple[Key, ...] = ()
    policy: Scenario | None = None
    year: int | None = None
    spread: Spread | None = None
    _kept: dict[str, Findings] = field(default_factory=dict, init=False)

    @property
    def base(self) -> Results:
        """The run that the others are measured against."""
        return next(iter(self.runs.values()))

    @property
    def sentence(self) -> str:
        """The answer in plain words, with its notices: a line for each run."""
        lines = (" ".join(self._sentences(n) + self._notices(n)) for n in list(self.runs)[1:])
        return "\n".join(lines).replace("\u00a0", " ")

    @property
    def notices(self) -> tuple[str, ...]:
        """What must be read with the answer: that it is no tested policy, or why it is zero."""
        found = (notice for name in list(self.runs)[1:] for notice in self._notices(name))
        return tuple(dict.fromkeys(found))

    @property
    def answers(self) -> pd.DataFrame:
        """The figures of the page: the leading results and headlines, and then their regions.

        With a range, ``low`` and ``high`` are its ends.
        """
        rows: list[tuple[object, ...]] = []
        ends: list[tuple[float, float] | None] = []
        for name in list(self.runs)[1:]:
            answer = self._answer(name)
            shown = [*answer.leading, *answer.others]
            shown += [region for row in shown for region in answer.regions(row)]
            rows += [(name, answer.names.series(*row.key), *row) for row in shown]
            ends += map(answer.range_of, shown)
            for figure, value in answer.derived:
                ends.append(answer.derived_range(figure))
                place = (name, figure.label, "", "", "", shown[0].year, figure.unit)
                rows.append((*place, None, None, value, None))
        frame = pd.DataFrame(rows, columns=["run", "result", *Effect._fields])
        return self._with_ends(frame.astype({"year": "Int64"}), ends)

    @property
    def ranges(self) -> pd.DataFrame:
        """Every difference of the summary, with the ``low`` and ``high`` of its range, if any."""
        rows = self.differences if self.spread else self.differences.head(0)
        places = rows[["variable", "item", "region", "year"]].astype(object)
        keys = places.where(places.notna(), None).itertuples(index=False)
        ends = [self.spread.of(key) for key in keys if self.spread]
        return self._with_ends(rows.drop(columns=["base", "value", "percent"]), ends)

    @property
    def drivers(self) -> pd.DataFrame:
        """Each uncertain input's ``share`` of the variance of the page's figures."""
        rows = [
            (name, self._answer(name).label(row), row.year, label, share)
            for name in list(self.runs)[1:]
            for row, shares in driven(self._answer(name))
            for label, share in shares.items()
        ]
        frame = pd.DataFrame(rows, columns=["run", "result", "year", "input", "share"])
        return frame.astype({"year": "Int64"})

    def _with_ends(
        self, rows: pd.DataFrame, ends: Sequence[tuple[float, float] | None]
    ) -> pd.DataFrame:
        if self.spread is None:
            return rows
        pairs = [pair or (math.nan, math.nan) for pair in ends]
        return rows.assign(low=[low for low, _ in pairs], high=[high for _, high in pairs])

    @property
    def views(self) -> tuple[View, ...]:
        """The tables that the command line prints."""
        return tuple(view for name in list(self.runs)[1:] for view in run_views(self, name))

    def _answer(self, name: str) -> Findings:
        if name not in self._kept:
            tables = of_run(self.differences, name), of_run(self.gains, name)
            self._kept[name] = Findings(
                self.base, self.runs[name], *tables, self.lead, self.year, self.spread
            )
        return self._kept[name]

    def _notices(self, name: str) -> list[str]:
        return self._answer(name).notices

    def _sentences(self, name: str) -> list[str]:
        is_one = len(self.runs) == 2 and self._answer(name).changes
        return sentences(self._answer(name), "the scenario" if is_one else f"the run {name}")

    def save(
        self,
        folder: str | Path,
        *,
        overwrite: bool = False,
        extra: Callable[[Path], object] | None = None,
    ) -> Path:
        """Write the tables as CSV files, whole or not at all. ``extra`` is as for a run."""
        target = Path(folder)
        with whole_folder(target, overwrite=overwrite, kind=COMPARISON) as scratch:
            kept = ("nordagri_version", "scenario", "input_hash", "warnings")
            runs = [
                {"name": name, "model": run.model}
                | {k: v for k, v in run.record.items() if k in kept}
                for name, run in self.runs.items()
            ]
            record: dict[str, object] = {
                "answer": self.sentence,
                "runs": runs,
                "split": dict(self.methods),
            }
            if self.spread:
                varied = [own.as_vary() for own in self.spread.uncertainties]
                record["range"] = {"method": self.spread.method, "vary": varied}
            write_record(record | {"notes": list(self.notes)}, scratch / _RECORD)
            for name, frame in filled_tables(self).items():
                write_csv(frame, scratch / f"{name}.csv")
            if extra is not None:
                extra(scratch)
        return target


def filled_tables(comparison: Comparison) -> dict[str, pd.DataFrame]:
    """The tables that have rows, by name."""
    return {name: frame for name in TABLES if len(frame := getattr(comparison, name))}
