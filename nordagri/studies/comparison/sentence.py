"""The answer of a comparison in plain sentences."""

import math
from collections.abc import Sequence
from itertools import groupby

from nordagri.studies.comparison.findings import Effect, Findings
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


def sentences(answer: Findings, subject: str) -> list[str]:
    """How far the leading results move, and then where and for whom."""
    if not answer.stated:
        return []
    moving = [row for row in answer.stated if row.moves]
    still = [inline(answer.label(row)) for row in answer.stated if not row.moves]
    years = {row.year for row in moving or answer.stated}
    opening = f"in {min(y or 0 for y in years)}, " if len(years) == 1 and None not in years else ""
    # The first result stays first, and takes along those that go its way.
    ordered = sorted(moving, key=lambda row: row.difference * moving[0].difference < 0)
    clauses = [
        ("raises " if rises else "lowers ")
        + listed([_change(answer, row, dated=not opening) for row in rows])
        for rises, rows in groupby(ordered, lambda row: row.difference > 0)
    ]
    clauses += [f"hardly changes {listed(still, 'or')}"] if still else []
    # Asked for by name, each result gets its regions; otherwise the first that has any.
    places = [text for row in moving if (text := _where(answer, row))]
    places = places[: 2 if answer.stated is answer.leading else 1]
    doubt = [answer.page.regional_caveat] if places and answer.page.regional_caveat else []
    return [capital(f"{opening}{subject} {_joined(clauses)}."), *_sureness(answer), *places, *doubt]


def _sizes(row: Effect, *, signed: bool) -> list[str]:
    """The difference and its per cent. A share moves by points, and an index only by per cent."""
    value, unit = (row.difference if signed else abs(row.difference)), row.unit
    factor, shown = for_change(value, unit)
    size = " ".join(amount(factor * value, shown, signed=signed)).strip()
    if not math.isfinite(row.percent) or shown == "percentage points":
        return [size]
    share = percent(row.percent if signed else abs(row.percent), signed=signed)
    return [share] if unit.startswith("index") else [size, share]


def _change(answer: Findings, row: Effect, *, dated: bool) -> str:
    size, *beside = _sizes(row, signed=False)
    beside += _range(answer, row)
    when = f" in {row.year}" if dated and row.year is not None else ""
    aside = f" ({'; '.join(beside)})" if beside else ""
    return f"{inline(answer.label(row))} by {size}{aside}{when}"


def _range(answer: Findings, row: Effect) -> list[str]:
    """The range in the unit and direction of the figure before it, unless it has no width."""
    if (ends := answer.range_of(row)) is None:
        return []
    factor, mark = for_change(row.difference, row.unit)[0], ""
    if row.unit.startswith("index") and math.isfinite(row.percent):
        factor, mark = 100 / abs(row.base), "\u00a0%"
    low, high = sorted(math.copysign(factor, row.difference) * end for end in ends)
    texts = [number(rough(abs(end))) + mark for end in (low, high)]
    way, other = ("rise", "fall") if row.difference > 0 else ("fall", "rise")
    if low < 0:
        last = way if high >= 0 else other
        return [f"range from a {other} of {texts[0]} to a {last} of {texts[1]}"]
    return [f"range {texts[0]} to {texts[1]}"] if texts[0] != texts[1] else []


def _sureness(answer: Findings) -> list[str]:
    """What the ranges are, and which input matters most to each."""
    if (spread := answer.spread) is None:
        return []
    cases = f"{len(spread.draws):,} cases of the model's uncertain inputs"
    ranged = [row for row in answer.stated if row.moves and _range(answer, row)]
    firm = [row for row in answer.stated if row.moves and row not in ranged and spread.of(row)]
    found = [f"These are {spread.coverage} ranges, from {cases}."] if ranged else []
    driven: dict[str, list[str]] = {}
    for row in ranged:
        label, share = spread.driver(row) or ("", 0)
        size = (
            f" ({100 * share:.0f}\u00a0%{' of the variance' if not any(driven) else ''})"
            if label
            else ""
        )
        driven.setdefault(label, []).append(inline(answer.label(row)) + size)
    if clauses := [f"{inline(label)} for {listed(own)}" for label, own in driven.items() if label]:
        found.append(f"What matters most is {_joined(clauses)}.")
    if ranged and spread.shares(ranged[0]) is None:
        found.append("The cases are too few to show which input matters most.")
    elif "" in driven:
        found.append(f"No one input stands out for {listed(driven[''])}.")
    if firm:
        which = listed([inline(answer.label(row)) for row in firm])
        found.append(
            f"The effect on {which} hardly varies among {'the cases' if ranged else cases}."
        )
    return found


def _where(answer: Findings, whole: Effect) -> str:
    """The region, and for the measure of gains the group, that a result moves most in."""

    def named(row: Effect) -> str:
        return (
            f"{answer.names.label(row.region or row.item)} ({', '.join(_sizes(row, signed=True))})"
        )

    sign, measure = math.copysign(1, whole.difference), answer.measure
    regions, parts, ending = answer.regions(whole), [], "."
    way, other = ("rise", "fall") if sign > 0 else ("fall", "rise")
    if top := _most(regions, sign):
        parts.append(f"in {named(top)}")
        shares = (row for row in regions if row.moves and math.isfinite(row.percent))
        keenest = max(shares, key=lambda row: sign * row.percent, default=top)
        if sign * keenest.percent > _STANDS_OUT * sign * top.percent:
            place = answer.names.label(keenest.region)
            parts.append(f"in per cent in {place} ({percent(keenest.percent)})")
        against = _most(regions, -sign)
        if against and abs(against.difference) > _WORTH_NAMING * abs(top.difference):
            count = f"{sum(sign * row.clear > 0 for row in regions)} of {len(regions)} regions"
            ending = f". There is a {way} in {count}; the largest {other} is in {named(against)}."
    if measure and answer.is_measure(whole):
        for group in (group for group in measure.by if group != "region"):
            if top := _most(answer.gains(group), sign):
                parts.append(f"by {answer.names.label(group)} for {named(top)}")
    start = f"The {way} in {inline(answer.label(whole))} is largest"
    return f"{start} {_joined(parts)}{ending}" if parts else ""


def _joined(clauses: Sequence[str]) -> str:
    return ", and ".join(filter(None, (", ".join(clauses[:-1]), *clauses[-1:])))


def _most(rows: Sequence[Effect], sign: float) -> Effect | None:
    own = (row for row in rows if sign * row.clear > 0)
    return max(own, key=lambda row: abs(row.difference), default=None)
