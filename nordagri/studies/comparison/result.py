"""A finished comparison, and its folder."""

import math
import re
from collections.abc import Callable, Mapping, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass, field, replace
from pathlib import Path

import pandas as pd

from nordagri.core.csv_output import write_csv
from nordagri.core.folders import FolderKind, whole_folder
from nordagri.core.language import phrase, translated, using
from nordagri.core.results import Results
from nordagri.core.scenario import Scenario
from nordagri.core.storage import write_record
from nordagri.core.views import Reported, View
from nordagri.studies.comparison.changes import scenario_name
from nordagri.studies.comparison.differences import of_run
from nordagri.studies.comparison.findings import Findings
from nordagri.studies.comparison.paths import Effect, Key
from nordagri.studies.comparison.policy_words import short_title
from nordagri.studies.comparison.scorecard import SCORECARD
from nordagri.studies.comparison.sentence import sentences
from nordagri.studies.comparison.spread import Spread
from nordagri.studies.comparison.views import driven, run_views
from nordagri.studies.money import Restatement
from nordagri.studies.names import Names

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
    ``lang`` is the language of the sentence, the printed tables and the report. With a
    ``price_year``, the tables' money is in that year's prices; the ``runs`` keep their own.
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
    lang: str = "en"
    _restatement: Restatement | None = None
    _kept: dict[str, Findings] = field(default_factory=dict, init=False)

    @property
    def base(self) -> Results:
        """The run that the others are measured against."""
        return next(iter(self.runs.values()))

    @property
    def price_year(self) -> int | None:
        """The year whose prices the money is in, if the runs state one."""
        if self._restatement:
            return self._restatement.year
        years = {run.recorded("price_year") for run in self.runs.values()}
        return years.pop() if len(years) == 1 else None

    def _restated(self, money: Restatement) -> "Comparison":
        """The same comparison in another year's prices."""
        levels, spread = ["base", "value", "difference"], self.spread
        if spread:
            rows = self.differences.drop_duplicates(["variable", "item"])
            units = rows.set_index(["variable", "item"])["unit"].to_dict()
            scaled = {
                place: money.factor_of(units.get(place[:2], "")) * cases
                for place, cases in spread.effects.items()
            }
            spread = replace(spread, effects=scaled)
        return replace(
            self,
            differences=money.rows(self.differences, levels),
            gains=money.rows(self.gains, levels),
            parts=money.rows(self.parts, ["part", "difference"]),
            spread=spread,
            _restatement=money,
        )

    def _in_language(self) -> AbstractContextManager[None]:
        return Names.of(self.base).using(self.lang)

    @property
    def sentence(self) -> str:
        """The answer in plain words, with its notices: a line for each run."""
        with self._in_language():
            lines = [" ".join(self._sentences(n) + self._notices(n)) for n in list(self.runs)[1:]]
        # Between digits it groups them, as Norwegian does.
        return re.sub(r"\u00a0(?!\d)", " ", "\n".join(lines))

    @property
    def notices(self) -> tuple[str, ...]:
        """What must be read with the answer: that it is no tested policy, or why it is zero."""
        with self._in_language():
            found = [notice for name in list(self.runs)[1:] for notice in self._notices(name)]
        return tuple(dict.fromkeys(found))

    @property
    @using("en")
    def answers(self) -> pd.DataFrame:
        """The figures of the page: the leading results and headlines, their regions, the scorecard.

        With a range, ``low`` and ``high`` are its ends.
        """
        rows: list[tuple[object, ...]] = []
        ends: list[tuple[float, float] | None] = []
        for name in list(self.runs)[1:]:
            answer = self._answer(name)
            also = [row for row in answer.scorecard if row.variable != SCORECARD]
            shown = list({r.key: r for r in (*answer.leading, *answer.others, *also)}.values())
            shown += [region for row in shown for region in answer.regions(row)]
            shown += [row for row in answer.scorecard if row.variable == SCORECARD]
            rows += [(name, answer.label(row._replace(region="")), *row) for row in shown]
            ends += map(answer.range_of, shown)
            for figure, value in answer.derived:
                ends.append(answer.derived_range(figure))
                place = (name, figure.label, "", "", "", answer.year, figure.unit)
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
    @using("en")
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
        with self._in_language():
            return tuple(view for name in list(self.runs)[1:] for view in run_views(self, name))

    def _answer(self, name: str) -> Findings:
        if name not in self._kept:
            tables = of_run(self.differences, name), of_run(self.gains, name)
            runs = [self.base, self.runs[name]]
            base, run = map(self._restatement.run, runs) if self._restatement else runs
            with using("en"):
                self._kept[name] = Findings(base, run, *tables, self.lead, self.year, self.spread)
        return self._kept[name]

    def _notices(self, name: str) -> list[str]:
        return list(map(translated, self._answer(name).notices))

    def _sentences(self, name: str) -> list[str]:
        answer = self._answer(name)
        if len(self.runs) == 2 and answer.changes:
            return sentences(answer, phrase("the scenario"))
        return sentences(answer, phrase("“{name}”", name=self._title(name)))

    def _title(self, name: str) -> str:
        """A short name for a run. One that goes by its folder keeps that name."""
        run = self.runs[name]
        return short_title(run, Names.of(run)) if name == scenario_name(run) else name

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
                "answer": (self if self.lang == "en" else replace(self, lang="en")).sentence,
                "price_year": self.price_year,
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
