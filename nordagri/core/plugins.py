"""Finding models through the ``nordagri.models`` entry point."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from importlib.metadata import entry_points
from typing import TYPE_CHECKING

from nordagri.core.errors import InputError, unknown

if TYPE_CHECKING:
    from nordagri.core.graph import Graph
    from nordagri.core.inputs import Inputs, Schema
    from nordagri.core.results import Results, SummaryRow
    from nordagri.core.views import View

__all__ = ["Model", "Progress", "load_model", "model_names"]

GROUP = "nordagri.models"
Progress = Callable[[int, int, str], None]
"""Called with the steps done, the steps in all, and what is being worked on."""


@dataclass(frozen=True)
class Model:
    """What a plug-in's entry point refers to.

    ``run(scenario, data=None)`` runs a scenario. ``demo(progress)`` runs on the bundled data.
    ``validate(progress)`` sets the model's figures beside published ones.
    ``summarise(inputs)``, if the model has it, goes straight from loaded inputs to the rows of the
    summary; sweeps call it many times in one process.
    """

    title: str
    schema: "Schema"
    graph: Callable[[], "Graph"]
    run: Callable[..., "Results"]
    demo: Callable[[Progress], "Results"]
    validate: Callable[[Progress], Sequence["View"]]
    summarise: Callable[["Inputs"], Iterable["SummaryRow"]] | None = None


def model_names() -> list[str]:
    """The installed models, found without importing any of them."""
    return sorted(entry_points(group=GROUP).names)


def load_model(name: str) -> Model:
    """Import a model, by its entry point's name or its package's."""
    for entry in entry_points(group=GROUP):
        if name.casefold() in (entry.name, *entry.module.split(".")[-2:-1]):
            try:
                model = entry.load()
            except (ImportError, AttributeError) as error:
                raise InputError(f"the model '{entry.name}' cannot be loaded: {error}") from error
            if not isinstance(model, Model):
                raise InputError(f"the entry point '{entry.value}' is not a nordagri Model")
            return model
    raise InputError(unknown("model", name, model_names()))
