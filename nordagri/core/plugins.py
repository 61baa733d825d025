"""Finding models through the ``nordagri.models`` entry point."""

import inspect
import sys
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from importlib.metadata import EntryPoints, entry_points
from pathlib import Path
from typing import TYPE_CHECKING, Any

from nordagri.core.errors import InputError, unknown
from nordagri.core.page import Lever, ModelPage, Uncertainty

if TYPE_CHECKING:
    from nordagri.core.frames import Frames
    from nordagri.core.graph import Graph
    from nordagri.core.inputs import Inputs, Schema
    from nordagri.core.results import Results, SummaryRow
    from nordagri.core.scenario import AnyScenario, Change
    from nordagri.core.sources import Data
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

    The app takes a ``run`` with ``progress`` to be slow, and waits until a slider is let go. If it
    has ``on_year``, and calls that with each year and a function that gives the results so far,
    the app shows each year as it comes.

    ``tables(scenario)`` lists the inputs, for a model that has some beside its schema's.
    ``horizon`` is the table and label that say how many years to run, and so are no policy.
    ``first_year`` is the table and label of the year in which levers start to act.
    ``identities(results)`` names pairs of sums that must be equal, for the check of the levers.
    ``own_base(results)`` is for a model whose every run holds its baseline: it gives that as a run.
    ``alike(base, policy)`` is for a model in which some policies need a finer model than their base
    asks for. Given both lists of changes, it returns those that put the two on the same footing.
    ``uncertainties(data)`` takes the place of the page's, where a user's tables can change them.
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
    first_year: tuple[str, str] | None = field(default=None, kw_only=True)
    identities: Callable[["Results"], Mapping[str, tuple[float, float]]] | None = field(
        default=None, kw_only=True
    )
    uncertainties: Callable[[Any], Sequence[Uncertainty]] | None = field(default=None, kw_only=True)
    own_base: Callable[["Results"], "Results"] | None = field(default=None, kw_only=True)
    alike: Callable[[Sequence["Change"], Sequence["Change"]], Sequence["Change"]] | None = field(
        default=None, kw_only=True
    )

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

    def _run_summary(
        self, scenario: Any = None, *, data: Any = None, levers: Any = None
    ) -> "Results":
        from nordagri.core.results import Results

        assert self.summarise is not None
        inputs = self.schema.load(scenario, data, levers=levers)
        return Results.of_rows(inputs, self.summarise(inputs))

    def graph_of(self, edition: str | None) -> "Graph":
        """The submodels of one base year. ``graph`` is given it, if it has such a parameter."""
        is_told = edition and "edition" in inspect.signature(self.graph).parameters
        return self.graph(edition=edition) if is_told else self.graph()

    def levers(
        self, base: "AnyScenario | None" = None, *, data: "Data | None" = None
    ) -> list[Lever]:
        """The levers that suit a base, each with its first year and today's value there."""
        inputs = self.schema.load(base, data)
        return [self.ready(lever, inputs) for lever in self.suited(inputs).values()]

    def bases_of(self, edition: str) -> list[str]:
        """The names of one base year's bases, with the usual one first."""
        names = (base.scenario for base in self.page.bases)
        return [
            n for n in names if (self.schema.resolve(n).edition or self.schema.edition) == edition
        ]

    def suited(self, inputs: "Inputs") -> dict[str, Lever]:
        """The levers of these inputs by name, as they were declared."""
        levers = self.page.variant(inputs.edition).levers
        # A base may extend another, and then the nearest counts.
        bases = {name for lever in levers for name in lever.bases}
        bases |= {base.scenario for base in self.page.bases}
        base = next((name for name in inputs.scenario._extended if name in bases), None)
        return {lever.name: lever for lever in levers if not lever.bases or base in lever.bases}

    def ready(self, lever: Lever, inputs: "Inputs") -> Lever:
        """A lever that acts on these inputs."""
        return lever.on(inputs, self.first_year_of(inputs))

    def first_year_of(self, inputs: "Inputs") -> int | None:
        """The year in which levers start to act on these inputs."""
        if self.first_year is None:
            return None
        table, label = self.first_year
        return int(inputs.table(table)[label])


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
