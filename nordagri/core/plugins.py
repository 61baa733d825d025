"""Finding models through the ``nordagri.models`` entry point."""

import inspect
import sys
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from importlib.metadata import EntryPoints, entry_points
from pathlib import Path
from typing import TYPE_CHECKING, Any

from nordagri.core.errors import InputError, unknown
from nordagri.core.page import Lever, ModelPage

if TYPE_CHECKING:
    from nordagri.core.frames import Frames
    from nordagri.core.graph import Graph
    from nordagri.core.inputs import Inputs, Schema
    from nordagri.core.results import Results, SummaryRow
    from nordagri.core.views import View

__all__ = ["Model", "Progress", "load_model", "model_names"]

GROUP = "nordagri.models"
Progress = Callable[[int, int, str], None]
"""Called with the steps done, the steps in all, and the work at hand. It may raise to stop."""
_NOT_GIVEN: Any = None


@dataclass(frozen=True)
class Model:
    """What a plug-in's entry point refers to. It needs a ``schema``, and ``run`` or ``summarise``.

    ``run(scenario, data=None)`` runs a scenario, or the tables as they stand if that is None. It is
    given ``years`` and ``progress`` if it has such parameters. ``summarise(inputs)`` goes straight
    from loaded inputs to the rows of the summary; sweeps call it many times in one process.
    ``demo(progress)`` runs on the bundled data. ``validate(progress)`` sets the model's figures
    beside published ones. ``page`` says how results are shown.

    ``tables(scenario)`` lists the inputs, for a model that has some beside its schema's.
    ``horizon`` is the table and label that say how many years to run, and so are no policy.
    ``own_base(results)`` is for a model whose every run holds its baseline: it gives that as a run.
    """

    title: str = ""
    schema: "Schema" = _NOT_GIVEN
    graph: Callable[..., "Graph"] = _NOT_GIVEN
    run: Callable[..., "Results"] = _NOT_GIVEN
    demo: Callable[[Progress], "Results"] = _NOT_GIVEN
    validate: Callable[[Progress], Sequence["View"]] = _NOT_GIVEN
    summarise: Callable[["Inputs"], Iterable["SummaryRow"]] | None = None
    page: ModelPage = field(default=ModelPage(), kw_only=True)
    tables: Callable[..., "Frames"] | None = field(default=None, kw_only=True)
    horizon: tuple[str, str] | None = field(default=None, kw_only=True)
    own_base: Callable[["Results"], "Results"] | None = field(default=None, kw_only=True)

    def __post_init__(self) -> None:
        if self.schema is None or (self.run is None and self.summarise is None):
            raise InputError("a Model needs a schema, and a function to run or to summarise")
        defaults = {
            "title": self.schema.model,
            "graph": _no_graph,
            "run": self._run_summary,
            "demo": lambda _: self.run(None),
            "validate": lambda _: (),
        }
        for name, default in defaults.items():
            if not getattr(self, name):
                object.__setattr__(self, name, default)

    def _run_summary(self, scenario: Any = None, *, data: Any = None) -> "Results":
        from nordagri.core.results import Results

        assert self.summarise is not None
        inputs = self.schema.load(scenario, data)
        return Results.of_rows(inputs, self.summarise(inputs))

    def graph_of(self, edition: str | None) -> "Graph":
        """The submodels of one base year. ``graph`` is given it, if it has such a parameter."""
        is_told = edition and "edition" in inspect.signature(self.graph).parameters
        return self.graph(edition=edition) if is_told else self.graph()

    def levers(self, base: str | None = None) -> list[Lever]:
        """The levers that suit a base, which is a bundled scenario's name."""
        page = self.page.variant(self.schema.resolve(base).edition or self.schema.edition)
        return [lever for lever in page.levers if not lever.bases or base in lever.bases]


def _no_graph() -> "Graph":
    from nordagri.core.graph import Graph

    return Graph([])


def _entries() -> EntryPoints:
    """Finding them takes longer than a solve, so it is done again only if a folder has changed."""
    folders = [
        (folder, Path(folder).stat().st_mtime_ns) for folder in sys.path if Path(folder).exists()
    ]
    return _found(entry_points, tuple(folders))


@lru_cache(maxsize=1)
def _found(find: Callable[..., EntryPoints], _folders: object) -> EntryPoints:
    return find(group=GROUP)


def model_names() -> list[str]:
    """The installed models, found without importing any of them."""
    return sorted(_entries().names)


def load_model(name: str) -> Model:
    """Import a model, by its entry point's name or its package's."""
    for entry in _entries():
        if name.casefold() in (entry.name, *entry.module.split(".")[-2:-1]):
            try:
                model = entry.load()
            except (ImportError, AttributeError) as error:
                raise InputError(f"the model '{entry.name}' cannot be loaded: {error}") from error
            if not isinstance(model, Model):
                raise InputError(f"the entry point '{entry.value}' is not a nordagri Model")
            return model
    raise InputError(unknown("model", name, model_names()))
