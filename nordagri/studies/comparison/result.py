"""A finished comparison, the tables that it prints and its folder."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from nordagri.core.folders import FolderKind, whole_folder
from nordagri.core.results import Results
from nordagri.core.storage import write_csv, write_record
from nordagri.core.views import View, Viewed
from nordagri.studies.comparison.differences import GROUPS, gains_by, in_year
from nordagri.studies.headlines import headlines, select, words

TABLES = ("differences", "gains", "inputs", "parts")
_RECORD = "comparison.json"
_SHOWN = {"base": "base", "value": "run", "difference": "difference", "percent": "%"}

COMPARISON = FolderKind(
    "comparison", _RECORD, ("nordagri_version", "runs"), tuple(f"{name}.csv" for name in TABLES)
)


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Comparison(Viewed):
    """Runs beside a base, which is the first of ``runs``. Each table has a column ``run``.

    ``differences`` has every row of the summary, ``gains`` farm income by region and farm type,
    ``inputs`` what the runs were given differently, and ``parts`` the split, if one was asked for.
    ``methods`` says how each run was split.
    """

    runs: Mapping[str, Results]
    differences: pd.DataFrame
    gains: pd.DataFrame
    inputs: pd.DataFrame
    parts: pd.DataFrame
    methods: Mapping[str, str]
    notes: tuple[str, ...]

    @property
    def views(self) -> tuple[View, ...]:
        """The tables that the command line prints."""
        return tuple(view for name in list(self.runs)[1:] for view in run_views(self, name))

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
            kept = ("nordagri_version", "scenario", "input_hash")
            runs = [
                {"name": name, "model": run.model}
                | {k: v for k, v in run.record.items() if k in kept}
                for name, run in self.runs.items()
            ]
            record = {"runs": runs, "split": dict(self.methods), "notes": list(self.notes)}
            write_record(record, scratch / _RECORD)
            for name, frame in filled_tables(self).items():
                write_csv(frame, scratch / f"{name}.csv")
            if extra is not None:
                extra(scratch)
        return target


def filled_tables(comparison: Comparison) -> dict[str, pd.DataFrame]:
    """The tables that have rows, by name."""
    return {name: frame for name in TABLES if len(frame := getattr(comparison, name))}


def of_run(rows: pd.DataFrame, name: str) -> pd.DataFrame:
    """One run's rows of a comparison's table."""
    return rows[rows["run"] == name]


def answers(comparison: Comparison, name: str) -> dict[str, pd.Series]:
    """The row of the differences that answers for each headline, by its label."""
    rows = of_run(comparison.differences, name).dropna(subset="difference")
    found = {}
    for headline in headlines(comparison.runs[name]):
        own = select(rows, headline)
        if len(own):
            found[headline.label] = headline.pick(own, "difference")
    return found


def answer_parts(comparison: Comparison, name: str) -> pd.DataFrame:
    """The parts of each answer: a row a change, a column a headline."""
    parts = of_run(comparison.parts, name)
    parts = parts[parts["region"] == ""]
    columns = {}
    for label, row in answers(comparison, name).items():
        own = parts[(parts["variable"] == row["variable"]) & (parts["item"] == row["item"])]
        own = own[own["year"].isna() if pd.isna(row["year"]) else own["year"] == row["year"]]
        if len(own):
            columns[label] = own.set_index("change")["part"]
    return pd.DataFrame(columns)


def run_views(comparison: Comparison, name: str) -> Iterator[View]:
    """One run's answer, inputs, gains and split."""
    base, found = next(iter(comparison.runs)), answers(comparison, name)
    if found:
        table = pd.DataFrame(found.values(), list(found)).dropna(axis=1, how="all")
        table = table.filter(["unit", "year", *_SHOWN]).rename(columns=_SHOWN)
        yield View(f"{name} against {base}", table, " ".join(comparison.notes))

    inputs = of_run(comparison.inputs, name).set_index("input")[["base", "value"]]
    note = "" if len(inputs) else "The runs record the same inputs."
    yield View("Inputs that differ", inputs.rename(columns=_SHOWN), note)

    if len(gains := of_run(comparison.gains, name)):
        for group in GROUPS:
            title = f"Farm income by {words(group)}{in_year(gains)}, {gains['unit'].iloc[0]}"
            yield View(title, gains_by(gains, group).rename(columns=_SHOWN))

    if name in comparison.methods:
        parts = answer_parts(comparison, name)
        units = pd.DataFrame({label: found[label]["unit"] for label in parts}, ["unit"])
        table = pd.concat([units, parts, parts.sum().to_frame("all changes").T])
        yield View("The difference, by change", table, comparison.methods[name])
