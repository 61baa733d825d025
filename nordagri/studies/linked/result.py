"""A finished study, the tables that it prints and its folder."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path

import pandas as pd

from nordagri.core.csv_output import write_csv
from nordagri.core.folders import INDEX_PAGE, RUN, FolderKind, whole_folder
from nordagri.core.graph import Graph
from nordagri.core.results import Results
from nordagri.core.storage import write_record
from nordagri.core.views import View, Viewed
from nordagri.studies.comparison import Comparison

_RECORD, _LINKS = "study.json", "links.csv"
LINK_COLUMNS = ("from", "to", "series", "as", "table", "year", "value")
_FILES = (_LINKS, INDEX_PAGE)
STUDY = FolderKind(
    "study",
    _RECORD,
    ("nordagri_version", "folders"),
    _FILES,
    (RUN,),
    earlier=FolderKind("study", _LINKS, LINK_COLUMNS, _FILES, (RUN,)),
)


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Study(Viewed):
    """A finished study: its runs in solving order, and every number that passed between them.

    ``effects`` sets each run that has a base in the study beside that base, by the run's name.
    """

    name: str
    description: str
    runs: Mapping[str, Results]
    handed_over: pd.DataFrame
    graph: Graph
    effects: Mapping[str, Comparison] = field(default_factory=dict)

    @property
    def views(self) -> tuple[View, ...]:
        """The effects, the first table of each run, and then the links."""
        firsts = [
            replace(r.views[0], title=f"Run {n}. {r.views[0].title}") for n, r in self.runs.items()
        ]
        return (*(own.views[0] for own in self.effects.values()), *firsts, *link_views(self))

    def save(
        self,
        folder: str | Path,
        *,
        overwrite: bool = False,
        extra: Callable[[Path], object] | None = None,
    ) -> Path:
        """Write a run folder for each run, and the links. ``extra`` is as for a run."""
        target = Path(folder)
        with whole_folder(target, overwrite=overwrite, kind=STUDY) as scratch:
            for name, results in self.runs.items():
                results.save(scratch / name)
            write_record({"name": self.name, "folders": list(self.runs)}, scratch / _RECORD)
            write_csv(self.handed_over, scratch / _LINKS)
            if extra is not None:
                extra(scratch)
        return target


def link_views(study: Study) -> list[View]:
    """The numbers handed over, if there are any."""
    links = study.handed_over.astype({"year": "string"}).fillna({"year": "all"})
    return [View("Handed from run to run", links.set_index(["from", "to"]))] if len(links) else []
