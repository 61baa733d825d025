"""The plots of a comparison. All show differences, so no axis is cut."""

from collections.abc import Iterable, Iterator, Mapping, Sequence

import pandas as pd

from nordagri.report import charts, maps
from nordagri.report.declared import largest
from nordagri.report.page import Plot
from nordagri.studies.comparison.findings import Effect, Findings
from nordagri.studies.comparison.views import driven
from nordagri.studies.wording import amount, capital, for_change, inline, percent

_MOST_MOVERS = 10
_LOW = 1.65  # inches, so that the years and the regions share the first screen


def _name(*parts: str) -> str:
    return "_".join(filter(None, parts))


def _in_year(row: Effect) -> str:
    return f" in {row.year}" if row.year is not None else ""


def _bars(values: pd.Series, title: str, unit: str) -> charts.Figure:
    factor, unit = for_change(values.abs().max(), unit)
    return charts.bars(*largest(factor * values, title), unit, signed=True)


def over_time(answers: Mapping[str, Findings]) -> Iterator[Plot]:
    """The effect on each leading result by year; as a bar a run if there are no years."""
    first = next(iter(answers.values()))
    for row in first.stated if len(answers) == 1 else (*first.leading, *first.others):
        paths = {name: {r.year: r.clear for r in own.path(row)} for name, own in answers.items()}
        frame, title = pd.DataFrame(paths), f"Effect on {inline(first.label(row))}"
        if len(frame) > 1 and frame.any(axis=None):
            ends = {r.year: found for r in first.path(row) if (found := first.range_of(r))}
            band = pd.DataFrame.from_dict(ends, orient="index")
            factor, unit = for_change(frame.abs().max(axis=None), row.unit)
            figure = charts.lines(
                factor * frame.sort_index(),
                title,
                unit,
                effect=True,
                height=_LOW,
                band=factor * band if ends else None,
            )
            yield Plot(_name(*row.key), figure, ("The range is shaded." if ends else ""))
        elif len(frame) == 1 and len(answers) > 1:
            yield Plot(_name(*row.key), _bars(frame.iloc[0], title + _in_year(row), row.unit))


def where(answer: Findings) -> Iterator[Plot]:
    """The regions of each stated result, the groups that gain and lose, and society's accounts."""
    measure, groups = answer.measure, {}
    if measure:
        groups = {group: answer.gains(group) for group in measure.by}

    def gains() -> Iterator[Plot]:
        while groups and measure:
            group = next(iter(groups))
            rows, name = groups.pop(group), f"gains_by_{group}"
            if group == "region" and rows:
                regions = [row._replace(region=row.item) for row in rows]
                yield _by_region(answer, name, measure.label, regions)
            elif rows:
                values = pd.Series({answer.names.label(row.item): row.clear for row in rows})
                title = f"{measure.label} by {inline(answer.names.label(group))}{_in_year(rows[0])}"
                yield Plot(
                    name, _bars(values, f"Effect on {inline(title)}", rows[0].unit), measure.note
                )

    for row in (row for row in answer.stated if row.moves):
        if answer.is_measure(row):
            yield from gains()
        elif regions := answer.regions(row):
            yield _by_region(answer, _name(*row.key, "by_region"), answer.label(row), regions)
    yield from gains()
    if accounts := answer.page.accounts:
        before, after = accounts(answer.base), accounts(answer.run)
        if before and after and isinstance(after.values, pd.Series):
            change = after.values.sub(before.values, fill_value=0).reindex(after.values.index)
            figure = _bars(
                change.rename(answer.names.label), f"Effect on {inline(after.title)}", after.unit
            )
            yield Plot(after.name, figure, after.note)


def _by_region(answer: Findings, name: str, label: str, rows: Sequence[Effect]) -> Plot:
    """A map, or bars if the model has none."""
    declared, place = answer.page.map, answer.names.label
    title = f"Effect on {inline(label)}{_in_year(rows[0])}"
    if declared is None or not maps.can_map(declared, [row.region for row in rows]):
        values = pd.Series({place(row.region): row.clear for row in rows})
        return Plot(name, _bars(values, title, rows[0].unit))
    factor, unit = for_change(max(abs(row.clear) for row in rows), rows[0].unit)
    # Regions differ in size, so per cent is the fair shade. One region from near 0 would spoil it.
    in_percent = all(row.base > 0 and abs(row.percent) <= 100 for row in rows)
    places = []
    for row in rows:
        text = amount(factor * row.clear, "", signed=True)[0]
        text += f" ({percent(row.percent)})" if row.moves and abs(row.percent) < 1000 else ""
        shade = row.percent * row.moves if in_percent else row.clear
        places.append(maps.Place(row.region, place(row.region), shade, text))
    note = f"Shaded by the change in {'per cent' if in_percent else unit}."
    note = " ".join(filter(None, (answer.page.regional_caveat, note, declared.credit)))
    return Plot(name, maps.region_map(declared, places, title, unit), note)


def by_change(answer: Findings, parts: Iterable[tuple[Effect, pd.Series]]) -> Iterator[Plot]:
    """Each change's part of each result."""
    for row, own in parts:
        values = pd.concat([own, pd.Series({"all changes": row.difference})])
        title = answer.label(row) + _in_year(row)
        yield Plot(_name("split", *row.key), _bars(values, title, row.unit))


def drivers(answer: Findings) -> Iterator[Plot]:
    """The inputs behind the range of each stated result."""
    for row, shares in driven(answer):
        if row in answer.stated:
            values = pd.concat([shares.iloc[:-1].sort_values(ascending=False), shares.iloc[-1:]])
            title = f"What drives the range of {inline(answer.label(row))}"
            figure = charts.bars((100 * values).round(1), title, "% of the variance")
            yield Plot(_name("drivers", *row.key), figure)


def movers(answer: Findings) -> Iterator[Plot]:
    """The largest changes in per cent, for each of the model's detailed variables."""
    for variable in answer.page.details or ("",):
        rows = [row for row in answer.movers if variable in ("", row.variable)]
        if len(rows) < 2:
            continue
        name = answer.names.label
        values = pd.Series({name(r.item) if variable else answer.label(r): r.percent for r in rows})
        when = _in_year(rows[0]) * (len({row.year for row in rows}) == 1)
        title = capital(name(variable or "results")) + (
            when or (", each when it moves most" if answer.is_temporary else "")
        )
        shown = largest(values.sort_values(ascending=False), title, _MOST_MOVERS)
        figure = charts.bars(*shown, "change in per cent", signed=True)
        yield Plot(f"change_in_{variable or 'results'}", figure)
