"""The answer of a comparison in plain sentences."""

import math
from collections.abc import Sequence
from itertools import groupby

from nordagri.studies.comparison.answer import Answer, Effect
from nordagri.studies.wording import amount, capital, inline, listed, percent


def sentence(answer: Answer, subject: str = "the policy") -> str:
    """How far the leading results move, and then where and for whom."""
    if not answer.stated:
        return ""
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
    clauses += [f"hardly changes {listed(still).replace(' and ', ' or ')}"] * bool(still)
    joined = ", and ".join(filter(None, (", ".join(clauses[:-1]), clauses[-1])))
    # Asked for by name, each result gets its regions; otherwise the first that has any.
    places = [text for row in moving if (text := _where(answer, row))]
    places = places[: 2 if answer.stated is answer.leading else 1]
    return " ".join([capital(f"{opening}{subject} {joined}."), *places])


def _change(answer: Answer, row: Effect, *, dated: bool) -> str:
    size = " ".join(amount(abs(row.difference), row.unit)).strip()
    share = f" ({percent(abs(row.percent), signed=False)})" * math.isfinite(row.percent)
    when = f" in {row.year}" * (dated and row.year is not None)
    return f"{inline(answer.label(row))} by {size}{share}{when}"


def _signed(row: Effect) -> str:
    size = " ".join(amount(row.difference, row.unit, signed=True)).strip()
    return f"({size}, {percent(row.percent)})" if math.isfinite(row.percent) else f"({size})"


def _where(answer: Answer, whole: Effect) -> str:
    """The region, and for the measure of gains the group, that a result moves most in."""
    name, measure = answer.names.label, answer.measure
    sign = math.copysign(1, whole.difference)
    regions, parts = answer.regions(whole), []
    if top := _most(regions, sign):
        parts.append(f"in {name(top.region)} {_signed(top)}")
    if measure and whole.variable == measure.variable and whole.item in ("", "total"):
        for group in (group for group in measure.by if group != "region"):
            if top := _most(answer.gains(group), sign):
                parts.append(f"by {name(group)} for {name(top.item)} {_signed(top)}")
    if not parts:
        return ""
    way, other = ("rise", "fall") if sign > 0 else ("fall", "rise")
    text = f"The {way} in {inline(answer.label(whole))} is largest {', and '.join(parts)}"
    against = _most(regions, -sign)
    return text + (
        f"; {name(against.region)} has a {other} {_signed(against)}." if against else "."
    )


def _most(rows: Sequence[Effect], sign: float) -> Effect | None:
    own = (row for row in rows if sign * row.clear > 0)
    return max(own, key=lambda row: abs(row.difference), default=None)
