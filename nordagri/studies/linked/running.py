"""Running a study through the core's graph, so that no model needs to know another."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd

from nordagri.core.errors import Fault, InputError, unknown
from nordagri.core.graph import Graph, Submodel
from nordagri.core.paths import AnyPath
from nordagri.core.plugins import Progress, load_model
from nordagri.core.results import Results
from nordagri.core.scenario import Change
from nordagri.core.tables import TableSpec
from nordagri.studies.comparison import Comparison, compare
from nordagri.studies.linked.file import Run, StudyFile, read_study
from nordagri.studies.linked.links import Link
from nordagri.studies.linked.result import LINK_COLUMNS, Study


def run(
    study: str | Path,
    *,
    data: Mapping[str, AnyPath] | None = None,
    progress: Progress | None = None,
) -> Study:
    """Run a bundled study or a study file. ``data`` gives folders of tables by the run's name."""
    file = read_study(study)
    runs = dict(file.runs)
    for name, folder in (data or {}).items():
        if name not in runs:
            raise InputError(unknown("run", name, runs))
        runs[name] = replace(runs[name], data=folder)
    file = replace(file, runs=runs)

    graph = _graph(file, progress or (lambda *_: None))
    values = graph.solve({}).values
    order = [submodel.name for (submodel,) in graph.stages if submodel.name in runs]
    rows = [
        (
            link.source,
            link.target,
            " ".join(filter(None, link.take.values())),
            link.form,
            link.table,
            year,
            value,
        )
        for number, link in enumerate(file.links, start=1)
        for year, value in values[f"link {number}"].items()
    ]
    handed = pd.DataFrame(rows, columns=list(LINK_COLUMNS))
    return Study(
        name=file.name,
        description=file.description,
        runs={name: values[name] for name in order},
        handed_over=handed.astype({"year": "Int64"}),
        graph=graph,
        effects=_effects({name: values[name] for name in order}, file.links, handed),
    )


def _effects(
    runs: Mapping[str, Results], links: Sequence[Link], handed: pd.DataFrame
) -> dict[str, Comparison]:
    """A run's base is the one that a link measures it against, or the baseline that it holds.

    Where the links hand over a single year, as of a drought, that year is the answer's.
    """
    years = handed["year"].dropna().unique()
    year, found = int(years[0]) if len(years) == 1 else None, {}
    for name, results in runs.items():
        others = (runs[k.against] for k in links if k.source == name and k.against)
        base = next((r for r in others if r is not results and r.model == results.model), None)
        own_base = load_model(results.model).own_base
        if base is None and own_base and any(link.target == name for link in links):
            base = own_base(results)
        if base is not None:
            found[name] = replace(compare(base, results), year=year)
    return found


def _graph(file: StudyFile, progress: Progress) -> Graph:
    """A node for each run and each link. What can be checked without solving is checked here."""
    links = {f"link {number}": link for number, link in enumerate(file.links, start=1)}
    finished: dict[str, Results] = {}

    def run_node(name: str, planned: Run) -> Submodel:
        model = load_model(planned.model)
        model.schema.load(planned.scenario, planned.data)
        incoming = {key: link for key, link in links.items() if link.target == name}
        specs = {key: _table(link, model.schema.tables) for key, link in incoming.items()}

        def solve(**handed: Any) -> dict[str, Results]:
            progress(len(finished), len(file.runs), name)
            changes: list[Change] = list(planned.scenario.changes)
            for key, link in incoming.items():
                changes += link.changes(handed[key], specs[key])
            results = model.run(replace(planned.scenario, changes=changes), data=planned.data)
            sources = [finished[run] for link in incoming.values() for run in link.reads]
            finished[name] = _labelled(results, sources)
            return {name: finished[name]}

        return Submodel(name, solve, tuple(incoming), (name,), description=model.title)

    def link_node(key: str, link: Link) -> Submodel:
        description = f"{link.form} of {link.take['variable']} into table {link.table}"
        return Submodel(
            key,
            lambda **runs: {key: link.values(runs)},
            link.reads,
            (key,),
            description=description,
        )

    nodes = [run_node(*item) for item in file.runs.items()] + [
        link_node(*item) for item in links.items()
    ]
    graph = Graph(nodes)
    for stage in (stage for stage in graph.stages if len(stage) > 1):
        circle = ", ".join(submodel.name for submodel in stage if submodel.name in file.runs)
        raise InputError(f"the links go in a circle through {circle}; a study must run one way")
    return graph


def _labelled(results: Results, sources: Sequence[Results]) -> Results:
    """A run that is fed from generated data is an example too, and must say so."""
    if results.record.get("example") or not any(run.record.get("example") for run in sources):
        return results
    label = "EXAMPLE: fed by a run on generated data, not statistics"
    first, *others = results.views
    views = [replace(first, note=f"{first.note} {label}".strip()), *others]
    record = results.record | {"example": label}
    return Results(results.model, results.data, results.summary, record, views)


def _table(link: Link, specs: tuple[TableSpec, ...]) -> TableSpec:
    for spec in specs:
        if spec.name == link.table.casefold():
            return spec
    raise InputError(Fault(unknown("table", link.table, [s.name for s in specs]), link.origin))
