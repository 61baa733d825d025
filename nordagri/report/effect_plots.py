"""The plots of a comparison."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

import pandas as pd

from nordagri.core.language import phrase, translated
from nordagri.report import beside_base, charts, maps
from nordagri.report.declared import largest
from nordagri.report.page import Plot
from nordagri.studies.comparison.findings import Findings
from nordagri.studies.comparison.paths import Effect
from nordagri.studies.comparison.scorecard import SCORECARD
from nordagri.studies.comparison.views import driven, in_year
from nordagri.studies.wording import RELATIVE, amount, capital, for_change, inline, percent

_MOST_MOVERS, _MOST_BARS = 10, 12
_LOW = 1.9  # inches


class _Regional(NamedTuple):
    """A result by region, before it is drawn."""

    name: str
    label: str
    rows: Sequence[Effect]
    tone: int


def _name(*parts: str) -> str:
    return "_".join(filter(None, parts))


def _effect_on(label: str, year: int | None = None) -> str:
    return in_year(phrase("Effect on {result}", result=inline(label)), year)


def _bars(values: pd.Series, title: str, unit: str, tone: int) -> charts.Figure:
    factor, unit = for_change(values.abs().max(), unit)
    return charts.bars(*largest(factor * values, title), unit, signed=True, tone=tone)


def _columns(answers: Mapping[str, Findings]) -> list[str]:
    """What the base and the runs are called in a key."""
    return [phrase("Base"), *(answers if len(answers) > 1 else [phrase("With the policy")])]


def _shown(answers: Mapping[str, Findings]) -> list[Effect]:
    """What any run's sentence states, and the results beside the scorecard's parties."""
    rows = [row for answer in answers.values() for row in answer.stated]
    rows += [row for row in next(iter(answers.values())).scorecard if row.variable != SCORECARD]
    return list({row.key: row for row in rows}.values())


def first_chart(answers: Mapping[str, Findings]) -> Plot | None:
    """The first result's path in base and policy; with no years, the leading results' levels."""
    if plot := next(over_time(answers), None):
        return plot
    first, results = next(iter(answers.values())), []
    for row in _shown(answers):
        values = [
            {r.year: r.value for r in own.path(row)}.get(row.year) for own in answers.values()
        ]
        if row.variable not in first.page.without_percent and None not in values:
            factor, unit = (100, "%") if row.unit == RELATIVE else (1, row.unit)
            levels = [factor * (value or 0.0) for value in (row.base, *values)]
            results.append(beside_base.Levels(first.label(row), unit, levels))
    if not results:
        return None
    columns = _columns(answers)
    shown = results[: max(1, _MOST_BARS // len(columns))]
    return Plot("levels", beside_base.levels(shown, columns, phrase("Base and policy")))


def over_time(answers: Mapping[str, Findings], drawn: Collection[str] = ()) -> Iterator[Plot]:
    """Each shown result by year, and then the gain of each party; but for the plots ``drawn``."""
    first = next(iter(answers.values()))
    for row in _shown(answers):
        if _name(*row.key) not in drawn and (plot := _path(answers, row)):
            yield plot
    gains = {first.label(row): {r.year: r.clear for r in first.path(row)} for row in first.parties}
    frame = pd.DataFrame(gains).sort_index()
    if len(answers) == 1 and len(frame) > 1 and frame.any(axis=None) and SCORECARD not in drawn:
        factor, unit = for_change(frame.abs().max(axis=None), first.parties[0].unit)
        title = phrase("Who gains and who pays")
        yield Plot(SCORECARD, charts.lines(factor * frame, title, unit, effect=True, height=_LOW))


def _path(answers: Mapping[str, Findings], row: Effect) -> Plot | None:
    """Where a level means little, the base is the line of no change."""
    first = next(iter(answers.values()))
    moves = pd.DataFrame({n: {r.year: r.clear for r in a.path(row)} for n, a in answers.items()})
    if len(moves) < 2 or not moves.any(axis=None):
        return None
    moves, title = moves.sort_index(), first.label(row)
    bases = {r.year: r.base for answer in answers.values() for r in answer.path(row)}
    base = pd.Series(bases).reindex(moves.index)
    factor, unit = (100.0, "%") if row.unit == RELATIVE else (1.0, row.unit)
    if row.variable in first.page.without_percent:
        base, title = 0 * base, _effect_on(title)
    frame = pd.concat([base, moves.add(base, axis=0)], axis=1).set_axis(_columns(answers), axis=1)
    ends = {r.year: found for r in first.path(row) if (found := first.range_of(r))}
    band = factor * pd.DataFrame.from_dict(ends, orient="index").add(base, axis=0) if ends else None
    figure = beside_base.paths(factor * frame, title, unit, band)
    return Plot(_name(*row.key), figure, phrase("The range is shaded.") if ends else "")


def _regional(answer: Findings) -> Iterator[_Regional]:
    """The stated results that have regions, and the measure of who gains."""
    gains, measure = None, answer.measure
    if measure and "region" in measure.by and (rows := answer.gains("region")):
        regions = [row._replace(region=row.item) for row in rows]
        gains = _Regional("gains_by_region", translated(measure.label), regions, 1)
    for row in (row for row in answer.stated if row.moves):
        if gains and answer.is_measure(row):
            yield gains
            gains = None
        else:
            yield from _with_regions(answer, row)
    for row in answer.mapped:
        yield from _with_regions(answer, row)
    if gains:
        yield gains


def _with_regions(answer: Findings, row: Effect) -> Iterator[_Regional]:
    if regions := answer.regions(row):
        yield _Regional(_name(*row.key, "by_region"), answer.label(row), regions, answer.tone(row))


def first_map(answer: Findings, owner: str = "") -> Plot | None:
    """The regions of the first result that has any. ``owner`` names the run among several."""
    found = next((own for own in _regional(answer) if any(r.moves for r in own.rows)), None)
    return None if found is None else _by_region(answer, found, owner)


def where(answer: Findings, drawn: Collection[str] = ()) -> Iterator[Plot]:
    """The regions of each stated result, the groups that gain and lose, and society's accounts."""
    yield from (_by_region(answer, own) for own in _regional(answer) if own.name not in drawn)
    measure, name = answer.measure, answer.names.label
    for group in measure.by if measure else ():
        if measure and group != "region" and (rows := answer.gains(group)):
            values = pd.Series({name(row.item): row.clear for row in rows})
            label = phrase(
                "{result} by {group}", result=translated(measure.label), group=inline(name(group))
            )
            figure = _bars(values, _effect_on(label, rows[0].year), rows[0].unit, 1)
            yield Plot(f"gains_by_{group}", figure, translated(measure.note))
    if (accounts := answer.page.accounts) and not answer.withheld:
        before, after = accounts(answer.base), accounts(answer.run)
        if before and after and isinstance(after.values, pd.Series):
            change = after.values.sub(before.values, fill_value=0).reindex(after.values.index)
            title = _effect_on(translated(after.title))
            figure = _bars(change.rename(name), title, after.unit, 1)
            yield Plot(after.name, figure, translated(after.note))
    elif not accounts and (rows := [r for r in answer.scorecard if r.variable == SCORECARD]):
        values = pd.Series({answer.label(row): row.clear for row in rows})
        title = in_year(phrase("Who gains and who pays"), answer.year)
        yield Plot("welfare", _bars(values, title, rows[0].unit, 1))


def _by_region(answer: Findings, result: _Regional, owner: str = "") -> Plot:
    """A map, or bars if the model has none."""
    name, label, rows, tone = result
    place, title = answer.names.label, _effect_on(label, rows[0].year)
    if owner:
        title = f"{owner}: {inline(title)}"
    if (declared := maps.map_of(answer.page, [row.region for row in rows])) is None:
        values = pd.Series({place(row.region): row.clear for row in rows})
        return Plot(name, _bars(values, title, rows[0].unit, tone))
    factor, unit = for_change(max(abs(row.clear) for row in rows), rows[0].unit)
    # Regions differ in size, so per cent is the fair shade. One region from near 0 would spoil it.
    in_percent = all(row.base > 0 and abs(row.percent) <= 100 for row in rows)
    in_percent = in_percent and unit != "percentage points"
    places = []
    for row in rows:
        shade, text = factor * row.clear, amount(factor * row.clear, "", signed=True)[0]
        if in_percent:
            shade = row.percent if row.moves else 0.0
            text = f"{percent(shade)} ({text})"
        places.append(maps.Place(row.region, place(row.region), shade, text))
    figure = maps.region_map(declared, places, title, unit, in_percent=in_percent, tone=tone)
    return Plot(name, figure, translated(declared.credit))


def by_change(answer: Findings, parts: Iterable[tuple[Effect, pd.Series]]) -> Iterator[Plot]:
    """Each change's part of each result."""
    for row, own in parts:
        values = pd.concat([own, pd.Series({phrase("all changes"): row.difference})])
        title = in_year(answer.label(row), row.year)
        yield Plot(_name("split", *row.key), _bars(values, title, row.unit, answer.tone(row)))


def drivers(answer: Findings) -> Iterator[Plot]:
    """The inputs behind the range of each stated result."""
    for row, shares in driven(answer):
        if row in answer.stated:
            values = pd.concat([shares.iloc[:-1].sort_values(ascending=False), shares.iloc[-1:]])
            title = phrase("What drives the range of {result}", result=inline(answer.label(row)))
            shown = (100 * values).round(1).rename(translated)
            figure = charts.bars(shown, title, "% of the variance", tone=0)
            yield Plot(_name("drivers", *row.key), figure)


def movers(answer: Findings) -> Iterator[Plot]:
    """The largest changes in per cent, for each of the model's detailed variables."""
    for variable in answer.page.details or ("",):
        rows = [row for row in answer.movers if variable in ("", row.variable)]
        if len(rows) < 2:
            continue
        name = answer.names.label
        values = pd.Series({name(r.item) if variable else answer.label(r): r.percent for r in rows})
        title = capital(name(variable)) if variable else phrase("Results")
        if len({row.year for row in rows}) == 1:
            title = in_year(title, rows[0].year)
        elif answer.is_temporary:
            title = phrase("{title}, each when it moves most", title=title)
        shown = largest(values.sort_values(ascending=False), title, _MOST_MOVERS)
        tone = answer.names.tone(variable) if variable else 0
        figure = charts.bars(*shown, "change in per cent", signed=True, tone=tone)
        yield Plot(f"change_in_{variable or 'results'}", figure)
