"""The page of a run: the answer, what was changed, the model's plots and how it was solved."""

import pandas as pd

from nordagri.core.language import current, phrase, translated
from nordagri.core.page import Headline
from nordagri.core.results import Results
from nordagri.report import declared, provenance, structure
from nordagri.report.page import Block, KeyFigure, Page, Plot, Section
from nordagri.studies.base_year import base_year_of
from nordagri.studies.comparison.changes import recorded_changes, scenario_name
from nordagri.studies.comparison.policy_words import short_title
from nordagri.studies.headlines import beside, example_labels, headlines, select
from nordagri.studies.names import Names
from nordagri.studies.wording import amount, percent


def run_page(results: Results, lang: str = "en") -> Page:
    """The report of any model's run, fresh or loaded."""
    names = Names.of(results)
    with names.using(lang):
        return _page(results, names)


def _page(results: Results, names: Names) -> Page:
    summary, scenario = results.summary, results.recorded("scenario")
    chosen = headlines(summary, names)
    marks, notes = beside([h.variable for h in chosen], names.warnings(results), names.page.caveats)
    figures = [
        _key_figure(select(summary, headline), headline, names)._replace(mark=mark)
        for headline, mark in zip(chosen, marks, strict=True)
    ]
    title = phrase("A run of {model}", model=results.model)
    if scenario_name(results):
        title = short_title(results, names)
    basis = base_year_of([results])
    if year := results.recorded("price_year"):
        basis += " " + phrase("Money is in {year} prices.", year=year)
    if recorded_changes(results) and not any(headline.is_passing for headline in chosen):
        basis += " " + phrase("This page shows levels, and not the effect of a policy.")
    assumed = provenance.assumed_share(results.recorded("input_status"), names)
    sections = [Section("", [*figures, *notes, assumed]), *declared.sections(results, names)]
    # The tables' names and labels are English.
    if current() == "en":
        sections.insert(1, Section("What was changed", provenance.change_facts(results, names)))
        sections += [
            Section("Tables", [names.view(view) for view in results.views], "modellers"),
            Section("How it was solved", _solving(results, names), "modellers"),
        ]
    return Page(
        translated(names.page.title) or title,
        sections,
        kind=translated(names.title),
        lead=translated(scenario.get("description", "")) if isinstance(scenario, dict) else "",
        warnings=example_labels([results]),
        basis=basis.strip(),
        sheets={"summary": summary, "tables": pd.concat(view.tidy() for view in results.views)},
    )


def _key_figure(rows: pd.DataFrame, headline: Headline, names: Names) -> KeyFigure:
    first = rows.iloc[0]
    shown = rows.iloc[rows["value"].abs().argmax() if headline.is_passing else -1]
    detail = "" if pd.isna(shown["year"]) else phrase("in {year}", year=shown["year"])
    if detail and headline.is_passing:
        detail = phrase("in {year}, when largest", year=shown["year"])
    elif detail and first["year"] != shown["year"] and (rows["value"] > 0).all():
        change = percent(100 * (shown["value"] / first["value"] - 1))
        detail += "; " + phrase("{change} since {year}", change=change, year=first["year"])
    unit = names.unit(shown["unit"], headline.item)
    value, unit = amount(shown["value"], unit, signed=headline.is_passing)
    return KeyFigure(translated(headline.label), value, unit, detail)


def _solving(results: Results, names: Names) -> list[Block]:
    blocks: list[Block] = []
    graph = names.model.graph_of(names.edition) if names.model and not names.page.title else None
    if graph and graph.stages:
        blocks.append(Plot("graph", structure.graph_figure(graph)))
    if figure := structure.convergence_figure(results.record.get("convergence", ())):
        blocks.append(Plot("convergence", figure))
    return [*blocks, *provenance.record_facts(results, names)]
