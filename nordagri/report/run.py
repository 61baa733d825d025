"""The page of a run: the answer, what was changed, the model's plots and how it was solved."""

import pandas as pd

from nordagri.core.page import Headline
from nordagri.core.results import Results
from nordagri.report import declared, provenance, structure
from nordagri.report.page import Block, KeyFigure, Page, Plot, Section
from nordagri.studies.comparison.changes import scenario_name
from nordagri.studies.headlines import beside, example_labels, headlines, select
from nordagri.studies.names import Names
from nordagri.studies.wording import amount, percent

_LEVELS = "This page shows levels. For the effect of the changes, use nordagri effect."


def run_page(results: Results) -> Page:
    """The report of any model's run, fresh or loaded."""
    record, summary, names = results.record, results.summary, Names.of(results)
    chosen = headlines(summary, names)
    marks, notes = beside([h.variable for h in chosen], names.warnings(results), names.page.caveats)
    figures = [
        _key_figure(select(summary, headline), headline, names)._replace(mark=mark)
        for headline, mark in zip(chosen, marks, strict=True)
    ]
    name, scenario = scenario_name(results), record.get("scenario")
    title = f"Scenario {name}" if name else f"A run of {results.model}"
    changes = provenance.change_facts(results, names)
    is_policy = bool(changes) and not any(headline.is_passing for headline in chosen)
    return Page(
        names.page.title or title,
        [
            Section("", [*figures, *notes, provenance.assumed_share(record, names)]),
            Section("What was changed", [*changes, *([_LEVELS] if is_policy else [])]),
            *declared.sections(results, names),
            Section("Tables", [names.view(view) for view in results.views]),
            Section("How it was solved", _solving(results, names)),
        ],
        kind=names.title,
        lead=scenario.get("description", "") if isinstance(scenario, dict) else "",
        warnings=example_labels([results]),
        sheets={"summary": summary, "tables": pd.concat(view.tidy() for view in results.views)},
    )


def _key_figure(rows: pd.DataFrame, headline: Headline, names: Names) -> KeyFigure:
    first = rows.iloc[0]
    shown = rows.iloc[rows["value"].abs().argmax() if headline.is_passing else -1]
    detail = "" if pd.isna(shown["year"]) else f"in {shown['year']}"
    if headline.is_passing:
        detail += ", when largest"
    elif detail and first["year"] != shown["year"] and (rows["value"] > 0).all():
        detail += f"; {percent(100 * (shown['value'] / first['value'] - 1))} since {first['year']}"
    unit = names.unit(shown["unit"], headline.item)
    value, unit = amount(shown["value"], unit, signed=headline.is_passing)
    return KeyFigure(headline.label, value, unit, detail)


def _solving(results: Results, names: Names) -> list[Block]:
    blocks: list[Block] = []
    graph = names.model.graph_of(names.edition) if names.model and not names.page.title else None
    if graph and graph.stages:
        blocks.append(Plot("graph", structure.graph_figure(graph)))
    if figure := structure.convergence_figure(results.record.get("convergence", ())):
        blocks.append(Plot("convergence", figure))
    return [*blocks, *provenance.record_facts(results, names)]
