"""The page of a comparison."""

from collections.abc import Iterator

import pandas as pd

from nordagri.report import charts, jordmod, provenance
from nordagri.report.generic import by_year, largest
from nordagri.report.labels import model_title, namer, table_meanings
from nordagri.report.page import Block, Fact, KeyFigure, Page, Plot, Section
from nordagri.report.text import number, percent, rough
from nordagri.studies import Comparison
from nordagri.studies.comparison.differences import GROUPS, gains_by, in_year, last_year
from nordagri.studies.comparison.result import (
    answer_parts,
    answers,
    filled_tables,
    of_run,
    run_views,
)
from nordagri.studies.headlines import DIAGNOSTICS, headlines, national, select, words

_MOST_CHANGES = 12
_DETAILS: dict[str, tuple[str, ...]] = {
    "kram": ("area", "animals"),
    "jordmod": ("production", "price"),
}
_MOVING = "Farms also change in number, type and size, so a group is not the same farms in both."


def comparison_page(comparison: Comparison) -> Page:
    """The answer for every run first, then each run's causes, winners and tables."""
    base, *names = comparison.runs
    first, is_alone = comparison.runs[base], len(names) == 1
    sections = [Section("" if is_alone else n, list(_key_figures(comparison, n))) for n in names]
    sections.append(Section("" if is_alone else "Levels", list(_paths(comparison))))
    for name in names:
        own = [
            Section("What differs", _inputs(comparison, name)),
            Section("The difference, by change", _parts(comparison, name)),
            Section("Who gains and who loses", list(_gains(comparison, name))),
            Section("What moves most", list(_details(comparison, name))),
            Section("Tables", list(run_views(comparison, name))),
        ]
        sections += own if is_alone else [_of(name, section) for section in own]
    records = {name: run.record for name, run in comparison.runs.items()}
    runs = [
        Fact(name, provenance.assumed_share(record), f"Inputs {record.get('input_hash', '')[:16]}")
        for name, record in records.items()
    ]
    labels = (label for run in comparison.runs.values() for label in provenance.data_warnings(run))
    scenario = records[names[0]].get("scenario", {})
    return Page(
        f"{', '.join(names)} against {base}",
        [*sections, Section("How much is assumed", runs)],
        kind=model_title(first.model),
        lead=scenario.get("description", "") if is_alone else "",
        warnings=[*dict.fromkeys(labels), *comparison.notes],
        sheets=filled_tables(comparison),
    )


def _of(name: str, section: Section) -> Section:
    """A section among several runs', whose heading and plots must say which run it is about."""
    blocks = [
        block._replace(name=f"{name}/{block.name}") if isinstance(block, Plot) else block
        for block in section.blocks
    ]
    return Section(f"{name}: {section.title.lower()}", blocks)


def _key_figures(comparison: Comparison, name: str) -> Iterator[KeyFigure]:
    for label, row in answers(comparison, name).items():
        difference = row["difference"]
        # Measured against the base too, so that a solver's rounding reads as 0.
        size = max(abs(difference), abs(row["base"]) / 1e4)
        share = "" if pd.isna(row["percent"]) else percent(row["percent"])
        when = share + ("" if pd.isna(row["year"]) else f" in {row['year']}")
        detail = "; ".join(filter(None, (when.strip(), f"base\u00a0{number(rough(row['base']))}")))
        value = number(rough(difference), signed=True, size=size)
        yield KeyFigure(label, value, row["unit"], detail)


def _paths(comparison: Comparison) -> Iterator[Plot]:
    """Each headline's level in all the runs: over time, or as bars if several runs are static."""
    base, *names = comparison.runs
    for headline in headlines(comparison.runs[base]):
        rows = select(comparison.differences, headline).dropna(subset="base")
        if rows.empty:
            continue
        name, unit = "_".join(filter(None, headline[1:3])), rows["unit"].iloc[0]
        levels = pd.concat([rows.assign(run=base, value=rows["base"]), rows])
        if rows["year"].nunique() > 1:
            frame = by_year(levels, "run").filter(list(comparison.runs))
            yield Plot(name, charts.lines(frame, headline.label, unit, reference=True))
        elif len(names) > 1:
            values = levels.groupby("run", sort=False)["value"].first()
            yield Plot(name, charts.bars(values, headline.label + in_year(rows), unit))


def _inputs(comparison: Comparison, name: str) -> list[Block]:
    base, meanings = next(iter(comparison.runs)), table_meanings(comparison.runs[name].model)
    facts: list[Block] = []
    for row in of_run(comparison.inputs, name).itertuples():
        text = row.value if row.base == "unchanged" else f"{row.value}; in {base}: {row.base}"
        text = (
            "The runs started from different versions of this table."
            if row.kind == "table"
            else text
        )
        facts.append(
            Fact(row.input, text, meanings.get(row.input.partition(":")[0].casefold(), ""))
        )
    return facts or ["The runs record the same inputs."]


def _parts(comparison: Comparison, name: str) -> list[Block]:
    if name not in comparison.methods:
        return []
    found = answers(comparison, name)
    blocks: list[Block] = [comparison.methods[name]]
    for label, parts in answer_parts(comparison, name).items():
        row = found[label]
        values = pd.concat([parts.rename(words), pd.Series({"all changes": row["difference"]})])
        title = label + ("" if pd.isna(row["year"]) else f" in {row['year']}")
        figure = charts.bars(values, title, row["unit"], signed=True)
        blocks.append(Plot("_".join(filter(None, ("split", row["variable"], row["item"]))), figure))
    return blocks


def _gains(comparison: Comparison, name: str) -> Iterator[Plot]:
    base, run = next(iter(comparison.runs.values())), comparison.runs[name]
    if run.model == "jordmod" and "welfare" in run and "welfare" in base:
        after = jordmod.welfare_split(run)
        change = after.sub(jordmod.welfare_split(base), fill_value=0).reindex(after.index)
        figure = charts.bars(change, "Change in welfare", "billion NOK", signed=True)
        yield Plot("welfare", figure, jordmod.WELFARE_NOTE)
    if len(gains := of_run(comparison.gains, name)):
        for group in GROUPS:
            naming = namer(run.model, group) if group == "region" else words
            change = gains_by(gains, group)["difference"].rename(naming)
            title = f"Change in farm income by {words(group)}{in_year(gains)}"
            if len(change):
                figure = charts.bars(*largest(change, title), gains["unit"].iloc[0], signed=True)
                yield Plot(f"gains_by_{group}", figure, _MOVING * (group == "farm_type"))


def _details(comparison: Comparison, name: str) -> Iterator[Plot]:
    rows = last_year(national(of_run(comparison.differences, name))).dropna(subset="percent")
    rows = rows[~rows["variable"].isin(DIAGNOSTICS) & (rows["percent"].abs() >= 0.005)]
    variables = _DETAILS.get(comparison.runs[name].model)
    if variables is None:
        labels = (rows["variable"] + ", " + rows["item"]).str.removesuffix(", ")
        rows, variables = rows.assign(item=labels, variable="results"), ("results",)
    for variable in variables:
        if len(own := rows[rows["variable"] == variable]):
            change = own.set_index("item")["percent"].rename(words).sort_values(ascending=False)
            change, title = largest(change, f"Change in {variable}{in_year(own)}", _MOST_CHANGES)
            yield Plot(f"change_in_{variable}", charts.bars(change, title, "per cent", signed=True))
