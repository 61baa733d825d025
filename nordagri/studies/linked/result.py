"""A finished study, the tables that it prints and its folder."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from pathlib import Path

import pandas as pd

from nordagri.core.folders import whole_folder
from nordagri.core.graph import Graph
from nordagri.core.results import Results
from nordagri.core.storage import holds_only_runs, write_csv
from nordagri.core.views import View, Viewed

_LINKS = "links.csv"


def is_study_folder(folder: Path) -> bool:
    """Whether the folder holds a study and nothing that a user has put beside it."""
    return (folder / _LINKS).is_file() and holds_only_runs(folder, [_LINKS])


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Study(Viewed):
    """A finished study: its runs in solving order, and every number that passed between them."""

    name: str
    description: str
    runs: Mapping[str, Results]
    handed_over: pd.DataFrame
    graph: Graph

    @property
    def views(self) -> tuple[View, ...]:
        """The first table of each run, and then the links."""
        firsts = [
            replace(r.views[0], title=f"Run {n}. {r.views[0].title}") for n, r in self.runs.items()
        ]
        return (*firsts, *link_views(self))

    def save(
        self,
        folder: str | Path,
        *,
        overwrite: bool = False,
        extra: Callable[[Path], object] | None = None,
    ) -> Path:
        """Write a run folder for each run, and the links. ``extra`` is as for a run."""
        target = Path(folder)
        with whole_folder(target, overwrite=overwrite, replaceable=is_study_folder) as scratch:
            for name, results in self.runs.items():
                results.save(scratch / name)
            write_csv(self.handed_over, scratch / _LINKS)
            if extra is not None:
                extra(scratch)
        return target


def link_views(study: Study) -> list[View]:
    """The numbers handed over, if there are any."""
    links = study.handed_over.astype({"year": "string"}).fillna({"year": "all"})
    return [View("Handed from run to run", links.set_index(["from", "to"]))] if len(links) else []
