"""The answer of a comparison in plain sentences. Each is translated whole."""

import math
from collections.abc import Iterator, Sequence

from nordagri.core.language import format_number, phrase, translatable, translated
from nordagri.studies.comparison.findings import Findings
from nordagri.studies.comparison.paths import Effect
from nordagri.studies.wording import (
    amount,
    capital,
    for_change,
    inline,
    listed,
    number,
    percent,
    rough,
)

# Another region is worth a mention if it stands out by this factor, or is this share of the first.
_STANDS_OUT, _WORTH_NAMING = 1.3, 0.1
_FROM_NEAR_ZERO = 1000  # per cent
# By the ways that the results go, the first result's first: without and with a year.
_OPENINGS = {
    ("up",): (
        translatable("{subject} raises {up}."),
        translatable("In {year}, {subject} raises {up}."),
    ),
    ("down",): (
        translatable("{subject} lowers {down}."),
        translatable("In {year}, {subject} lowers {down}."),
    ),
    ("up", "down"): (
        translatable("{subject} raises {up}, and lowers {down}."),
        translatable("In {year}, {subject} raises {up}, and lowers {down}."),
    ),
    ("down", "up"): (
        translatable("{subject} lowers {down}, and raises {up}."),
        translatable("In {year}, {subject} lowers {down}, and raises {up}."),
    ),
    (): (
        translatable("{subject} hardly changes {still}."),
        translatable("In {year}, {subject} hardly changes {still}."),
    ),
}


def sentences(answer: Findings, subject: str) -> list[str]:
    """The headline; then how sure it is, and where and for whom."""
    if not answer.stated:
        return []
    return [headline(answer, subject), *_sureness(answer), *_places(answer)]


def headline(answer: Findings, subject: str) -> str:
    """How far the leading results move, and who pays."""
    moving = [row for row in answer.stated if row.moves]
    still = listed([inline(answer.label(row)) for row in answer.stated if not row.moves], "or")
    years = {row.year for row in moving or answer.stated}
    year = years.pop() if len(years) == 1 else None
    changes: dict[str, list[str]] = {}
    for row in moving:
        way = "up" if row.difference > 0 else "down"
        changes.setdefault(way, []).append(_change(answer, row, dated=year is None))
    undated, dated = _OPENINGS[tuple(changes)]
    lists = {way: listed(own) for way, own in changes.items()}
    opening = phrase(dated if year else undated, subject=subject, year=year, still=still, **lists)
    said = [capital(opening)]
    if moving and still:
        said.append(phrase("It hardly changes {results}.", results=still))
    return " ".join([*said, *_who_pays(answer)])


def _who_pays(answer: Findings) -> Iterator[str]:
    """Every party that loses or gains, the largest first."""

    def named(rows: Sequence[Effect]) -> str:
        sizes = (" ".join(amount(abs(row.difference), row.unit)) for row in rows)
        labels = (inline(answer.label(row)) for row in rows)
        return listed([f"{label} ({size})" for label, size in zip(labels, sizes, strict=True)])

    parties = sorted(answer.parties, key=lambda row: -abs(row.clear))
    losers = named([row for row in parties if row.clear < 0])
    winners = named([row for row in parties if row.clear > 0])
    if losers and winners:
        yield phrase(
            "The cost falls on {losers}, and the gain goes to {winners}.",
            losers=losers,
            winners=winners,
        )
    elif losers:
        yield phrase("The cost falls on {losers}.", losers=losers)
    elif winners:
        yield phrase("The gain goes to {winners}.", winners=winners)


def _sizes(row: Effect, *, signed: bool) -> list[str]:
    """The difference and its per cent. A share moves by points, and an index only by per cent."""
    value, unit = (row.difference if signed else abs(row.difference)), row.unit
    factor, shown = for_change(value, unit)
    size = " ".join(amount(factor * value, shown, signed=signed)).strip()
    if not abs(row.percent) < _FROM_NEAR_ZERO or shown == "percentage points":
        return [size]
    share = percent(row.percent if signed else abs(row.percent), signed=signed)
    return [share] if unit.startswith("index") else [size, share]


def _change(answer: Findings, row: Effect, *, dated: bool) -> str:
    size, *beside = _sizes(row, signed=False)
    if within := _range(answer, row):
        beside.append(within)
    if beside:
        size += f" ({'; '.join(beside)})"
    result = inline(_told_apart(answer, row))
    if dated and row.year is not None:
        return phrase("{result} by {amount} in {year}", result=result, amount=size, year=row.year)
    return phrase("{result} by {amount}", result=result, amount=size)


def _told_apart(answer: Findings, row: Effect) -> str:
    """A result may have a fuller name beside another, as the long run beside the first year."""
    for other in answer.stated:
        if name := answer.page.names.get(f"{row.variable}:{row.item}/{other.variable}"):
            return translated(name)
    return answer.label(row)


def _range(answer: Findings, row: Effect) -> str:
    """The range in the unit and direction of the figure before it, unless it has no width."""
    if (ends := answer.range_of(row)) is None:
        return ""
    factor, mark = for_change(row.difference, row.unit)[0], ""
    if row.unit.startswith("index") and math.isfinite(row.percent):
        factor, mark = 100 / abs(row.base), "\u00a0%"
    first, last = sorted(ends, reverse=row.difference < 0)
    a, b = (number(rough(abs(factor * end))) + mark for end in (first, last))
    if first * row.difference >= 0:
        return phrase("range {low} to {high}", low=a, high=b) if a != b else ""
    if first < 0 <= last:
        return phrase("range from a fall of {low} to a rise of {high}", low=a, high=b)
    if last <= 0 < first:
        return phrase("range from a rise of {low} to a fall of {high}", low=a, high=b)
    return phrase("range {low} to {high}, the other way", low=b, high=a)


def _sureness(answer: Findings) -> Iterator[str]:
    """What the ranges are, and which input matters most to each."""
    if (spread := answer.spread) is None:
        return
    cases = format_number(len(spread.draws))
    ranged = [row for row in answer.stated if row.moves and _range(answer, row)]
    firm = [row for row in answer.stated if row.moves and row not in ranged and spread.of(row)]
    if ranged:
        yield phrase(
            "These are {share} ranges, from {cases} cases of the model's uncertain inputs.",
            share=spread.coverage,
            cases=cases,
        )
    driven: dict[str, list[str]] = {}
    undriven = []
    for row in ranged:
        result = inline(answer.label(row))
        if (driver := spread.driver(row)) is None:
            undriven.append(result)
            continue
        share = percent(100 * driver[1], signed=False, digits=0)
        driven.setdefault(driver[0], []).append(
            phrase("{result} ({share} of the variance)", result=result, share=share)
        )
    for label, own in driven.items():
        yield phrase(
            "What matters most is {input} for {results}.",
            input=inline(translated(label)),
            results=listed(own),
        )
    if ranged and spread.shares(ranged[0]) is None:
        yield phrase("The cases are too few to show which input matters most.")
    elif undriven:
        yield phrase("No one input stands out for {results}.", results=listed(undriven))
    if firm:
        yield phrase(
            "The effect on {results} hardly varies among {cases} cases.",
            results=listed([inline(answer.label(row)) for row in firm]),
            cases=cases,
        )


def _places(answer: Findings) -> list[str]:
    """Asked for by name, each result gets its regions; otherwise the first that has any."""
    found = [said for row in answer.stated if row.moves and (said := list(_where(answer, row)))]
    said = [text for own in found[: 2 if answer.is_led else 1] for text in own]
    if said and answer.page.regional_caveat:
        said.append(translated(answer.page.regional_caveat))
    return said


def _where(answer: Findings, whole: Effect) -> Iterator[str]:
    """The region, and for the measure of gains the group, that a result moves most in."""

    def telling(row: Effect) -> Effect:
        """A part that starts near 0 has a per cent that says nothing."""
        is_telling = abs(row.percent) <= 100 or abs(row.percent) <= 2 * abs(whole.percent)
        return row if is_telling else row._replace(percent=math.nan)

    def named(row: Effect) -> str:
        size, *share = _sizes(telling(row), signed=True)
        sizes = phrase("{amount}, {share}", amount=size, share=share[0]) if share else size
        return f"{answer.names.label(row.region or row.item)} ({sizes})"

    sign, measure = math.copysign(1, whole.difference), answer.measure
    regions, result = answer.regions(whole), inline(answer.label(whole))
    if (top := _most(regions, sign)) is None:
        return
    if sign > 0:
        yield phrase("The rise in {result} is largest in {place}.", result=result, place=named(top))
    else:
        yield phrase("The fall in {result} is largest in {place}.", result=result, place=named(top))
    shares = (row for row in regions if row.moves and math.isfinite(row.percent))
    keenest = telling(max(shares, key=lambda row: sign * row.percent, default=top))
    if sign * keenest.percent > _STANDS_OUT * sign * top.percent:
        place = f"{answer.names.label(keenest.region)} ({percent(keenest.percent)})"
        yield phrase("In per cent, it is largest in {place}.", place=place)
    if measure and answer.is_measure(whole):
        for group in (group for group in measure.by if group != "region"):
            if most := _most(answer.gains(group), sign):
                yield phrase(
                    "By {group}, it is largest for {kind}.",
                    group=answer.names.label(group),
                    kind=named(most),
                )
    against = _most(regions, -sign)
    if against and abs(against.difference) > _WORTH_NAMING * abs(top.difference):
        values = {"some": sum(sign * row.clear > 0 for row in regions), "all": len(regions)}
        if sign > 0:
            yield phrase(
                "There is a rise in {some} of {all} regions; the largest fall is in {place}.",
                place=named(against),
                **values,
            )
        else:
            yield phrase(
                "There is a fall in {some} of {all} regions; the largest rise is in {place}.",
                place=named(against),
                **values,
            )


def _most(rows: Sequence[Effect], sign: float) -> Effect | None:
    own = (row for row in rows if sign * row.clear > 0)
    return max(own, key=lambda row: abs(row.difference), default=None)
