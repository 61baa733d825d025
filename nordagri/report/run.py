"""The page of a run: the answer, what was changed, the model's plots and how it was solved."""

from collections.abc import Callable

import pandas as pd

from nordagri.core.results import Results
from nordagri.report import ces, generic, harvest, jordmod, kram, provenance, structure
from nordagri.report.labels import installed, model_title
from nordagri.report.page import Block, KeyFigure, Page, Plot, Section
from nordagri.report.text import number, percent, rough
from nordagri.studies.comparison.changes import scenario_name
from nordagri.studies.headlines import Headline, headlines, select

# Each returns nothing for a kind of run that it does not know, which then gets the generic plots.
_SECTIONS: dict[str, Callable[[Results], list[Section]]] = {
    "ces": ces.sections,
    "harvest": harvest.sections,
    "jordmod": jordmod.sections,
    "kram": kram.sections,
}
_LEVELS = "This page shows levels. For the effect of the changes, use nordagri compare."


def run_page(results: Results) -> Page:
    """The report of any model's run, fresh or loaded."""
    record, summary = results.record, results.summary
    own = _SECTIONS.get(results.model, generic.sections)(results) or generic.sections(results)
    chosen = headlines(results)
    figures = [_key_figure(select(summary, headline), headline) for headline in chosen]
    is_estimate = record.get("job") == "estimate"
    name, scenario = scenario_name(results), record.get("scenario")
    title = f"Scenario {name}" if name else f"A run of {results.model}"
    changes = provenance.change_facts(results)
    is_policy = bool(changes) and not any(headline.is_passing for headline in chosen)
    return Page(
        "What a harvest is worth" if is_estimate else title,
        [
            Section("", [*figures, provenance.assumed_share(record)]),
            Section("What was changed", [*changes, *[_LEVELS] * is_policy]),
            *own,
            Section("Tables", results.views),
            Section("How it was solved", _solving(results, through_graph=not is_estimate)),
        ],
        kind=model_title(results.model),
        lead=scenario.get("description", "") if isinstance(scenario, dict) else "",
        warnings=provenance.data_warnings(results),
        sheets={"summary": summary, "tables": pd.concat(view.tidy() for view in results.views)},
    )


def _key_figure(rows: pd.DataFrame, headline: Headline) -> KeyFigure:
    first, shown = rows.iloc[0], headline.pick(rows, "value")
    detail = "" if pd.isna(shown["year"]) else f"in {shown['year']}"
    if headline.is_passing:
        detail += ", when largest"
    elif detail and first["year"] != shown["year"] and (rows["value"] > 0).all():
        detail += f"; {percent(100 * (shown['value'] / first['value'] - 1))} since {first['year']}"
    value = number(rough(shown["value"]), signed=headline.is_passing)
    return KeyFigure(headline.label, value, shown["unit"], detail)


def _solving(results: Results, *, through_graph: bool) -> list[Block]:
    blocks: list[Block] = []
    if through_graph and (model := installed(results.model)):
        blocks.append(Plot("graph", structure.graph_figure(model.graph())))
    if figure := structure.convergence_figure(results.record.get("convergence", ())):
        blocks.append(Plot("convergence", figure))
    return [*blocks, *provenance.record_facts(results)]
