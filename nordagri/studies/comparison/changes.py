"""A scenario's changes as policies, and in words."""

import json
import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from difflib import SequenceMatcher
from typing import Any, Literal, NamedTuple

import numpy as np

from nordagri.core.changes import apply_change
from nordagri.core.errors import InputError
from nordagri.core.language import format_number, phrase, translatable
from nordagri.core.page import Slack, TableRole, Topic
from nordagri.core.results import Results
from nordagri.core.scenario import Change
from nordagri.core.tables import YEAR, YEARS
from nordagri.studies.names import Names
from nordagri.studies.wording import unit_name

_STEPS = {
    "set": translatable("set to {amount}"),
    "multiply": translatable("times {amount}"),
    "add": translatable("plus {amount}"),
    "remove": translatable("removed"),
}
_MOST_DESCRIBED = 6


class Entry(NamedTuple):
    """A change, and which of two runs has it."""

    change: Change
    side: Literal["both", "base", "run"]


def recorded_changes(results: Results) -> list[Change]:
    """The changes of a run's scenario, with those of the scenarios that it extends."""
    try:
        return [Change(**entry) for entry in (results.recorded("scenario") or {}).get("change", ())]
    except (TypeError, AttributeError) as error:
        raise InputError(f"the scenario in run.json is damaged or edited: {error}") from None


def scenario_name(results: Results) -> str:
    """What the run's scenario is called, if it has one."""
    scenario = results.recorded("scenario")
    return str(scenario.get("name", "")) if isinstance(scenario, Mapping) else ""


def labels_of(where: Mapping[str, Any]) -> dict[str, list[str]]:
    """A selection with a list of labels for each key."""
    return {
        str(key).casefold(): [str(x) for x in (v if isinstance(v, list | tuple) else [v])]
        for key, v in sorted(where.items())
    }


def _folded(where: Mapping[str, Any]) -> dict[str, list[str]]:
    return {k: sorted(x.casefold() for x in v) for k, v in labels_of(where).items() if k != YEAR}


def rows_key(change: Change) -> str:
    """The same text for changes to the same rows, in whatever years."""
    return json.dumps([change.table.casefold(), _folded(change.where)], sort_keys=True)


def policy_key(change: Change) -> str:
    """Changes of one part, or else to the same rows in whatever years, are one policy."""
    return change.part or rows_key(change)


def _label(change: Change, *, keys: bool = False) -> str:
    parts = [
        (f"{key} " if keys else "") + " + ".join(labels)
        for key, labels in labels_of(change.where).items()
        if key != YEAR
    ]
    return f"{change.table}: {', '.join(parts)}" if parts else change.table


def policies(changes: Sequence[Change]) -> dict[str, list[int]]:
    """The positions of each policy's steps, by its name, in the order of their first steps."""
    steps: dict[str, list[int]] = {}
    for position, change in enumerate(changes):
        steps.setdefault(policy_key(change), []).append(position)
    firsts = [changes[positions[0]] for positions in steps.values()]
    short = [first.part or _label(first) for first in firsts]
    found: dict[str, list[int]] = {}
    for first, name, positions in zip(firsts, short, steps.values(), strict=True):
        # Two keys may share a label, as the origin and the destination of a shipment do.
        full = first.part or _label(first, keys=short.count(name) > 1)
        found[full] = sorted([*found.get(full, ()), *positions])
    return found


def is_horizon(change: Change, names: Names) -> bool:
    """A change that only says how long to run is no policy: runs are compared year by year."""
    horizon = names.model.horizon if names.model else None
    return horizon is not None and _label(change).casefold() == ": ".join(horizon)


def is_about(change: Change, topic: Topic | TableRole | Slack) -> bool:
    """Whether the change may reach the topic's rows."""
    tables = (topic.tables,) if isinstance(topic.tables, str) else topic.tables
    own = _folded(change.where)
    return change.table.casefold() in tables and all(
        set(labels) & set(own.get(key, labels)) for key, labels in _folded(topic.where).items()
    )


def is_within(change: Change, role: TableRole) -> bool:
    """Whether a change to the role's table keeps to its rows."""
    own = _folded(change.where)
    return all(k in own and set(own[k]) <= set(labels) for k, labels in _folded(role.where).items())


def aligned(base: Results, run: Results, names: Names) -> list[Entry]:
    """One list that keeps the order of both scenarios, with the changes they share once."""
    lists = [[c for c in recorded_changes(r) if not is_horizon(c, names)] for r in (base, run)]
    before, after = (
        [(rows_key(c), _timing(c), str(c.operation[0]), _amount(c), c.price_year) for c in found]
        for found in lists
    )
    entries: list[Entry] = []
    for tag, i, j, k, m in SequenceMatcher(None, before, after, autojunk=False).get_opcodes():
        entries += [Entry(c, "both" if tag == "equal" else "base") for c in lists[0][i:j]]
        entries += [Entry(c, "run") for c in lists[1][k:m] if tag != "equal"]
    return entries


def end_alike(base: Results, run: Results, changes: Sequence[Change], names: Names) -> bool:
    """Whether these changes' tables end the same in both runs, as when a path returns to zero."""
    if names.inputs is None:
        return False
    try:
        one, other = (names.inputs.with_only(recorded_changes(own)) for own in (base, run))
    except InputError:
        return False
    for name in {change.table.casefold() for change in changes}:
        # A rate of zero does the same as no row.
        first, second = (own.table(name, YEARS[-1]).array() for own in (one, other))
        if first.shape != second.shape or not np.allclose(first, second, rtol=1e-9, atol=0):
            return False
    return True


def _amount(change: Change) -> str:
    return "" if change.remove else format_number(change.operation[1], minus="-")


def _timing(change: Change) -> str:
    first, last = change.from_year, change.to_year
    said = []
    if years := labels_of(change.where).get(YEAR):
        said.append(phrase("in {year}", year=", ".join(years)))
    if first is not None and first == last:
        said.append(phrase("in {year}", year=first))
    elif first is not None and last is not None:
        said.append(phrase("from {first} to {last}", first=first, last=last))
    elif first is not None:
        said.append(phrase("from {year}", year=first))
    elif last is not None:
        said.append(phrase("to {year}", year=last))
    return "".join(f" {part}" for part in said)


def _unit(names: Names, change: Change) -> str:
    """The unit of the rows that a change selects, if the bundled table has them and one unit."""
    if names.inputs is None:
        return ""
    try:
        table = names.inputs.unchanged(change.table.casefold())
        changed = apply_change(table, replace(change, price_year=None))
    except InputError:
        return ""
    units = {table.unit(k) for k, row in changed.rows.items() if row is not table.rows.get(k)}
    return units.pop() if len(units) == 1 else ""


def _is_on_line(before: Change, step: Change, after: Change) -> bool:
    """Whether a year's step lies halfway between those of the years around it."""
    (kind, low), (middle_kind, middle), (last_kind, high) = (
        change.operation for change in (before, step, after)
    )
    return (
        step.from_year is not None
        and (before.from_year, after.from_year) == (step.from_year - 1, step.from_year + 1)
        and kind == middle_kind == last_kind
        # Without an end, a later 'add' or 'multiply' comes on top of the earlier one.
        and (kind == "set" or step.to_year == step.from_year)
        and math.isclose(2 * middle, low + high, rel_tol=1e-9, abs_tol=1e-12)
    )


def steps_in_words(names: Names, steps: Sequence[Change]) -> str:
    """Steps on the same rows: 'set to 300 in 2030, rising evenly to 750 from 2035 (DKK/t)'."""
    text, last, is_path = "", steps[0], False
    amounts = [change for change in steps if change.set is not None or change.add is not None]
    prices = {c.price_year: phrase("in {year} prices", year=c.price_year) for c in amounts}
    is_mixed = len(prices) > 1
    for position, change in enumerate(steps):
        if 0 < position < len(steps) - 1 and _is_on_line(*steps[position - 1 : position + 2]):
            is_path = True
            continue
        kind, value = change.operation
        amount = _amount(change)
        said = phrase(_STEPS[kind], amount=amount)
        if kind == "multiply" and len(steps) == 1 and 0 < value < 2 and value != 1:
            share = format_number(100 * abs(value - 1), ".6g")
            said = phrase("cut by {share} %", share=share)
            if value > 1:
                said = phrase("raised by {share} %", share=share)
        if is_path and value > last.operation[1]:
            said = f", {phrase('rising evenly to {amount}', amount=amount)}"
        elif is_path and value < last.operation[1]:
            said = f", {phrase('falling evenly to {amount}', amount=amount)}"
        elif is_path:
            said = f", {phrase('still {amount}', amount=amount)}"
        elif position and not _timing(change):
            said = f"; {phrase('then {step}', step=said)}"
        elif position:
            said = f"; {_amount(change) if kind == last.operation[0] != 'remove' else said}"
        said += _timing(change)
        if is_mixed and change.price_year:
            said += f" ({prices[change.price_year]})"
        text, last, is_path = text + said, change, False
    years = [said for year, said in prices.items() if year and not is_mixed]
    unit = ", ".join(filter(None, (unit_name(_unit(names, amounts[0])) if amounts else "", *years)))
    return text + (f" ({unit})" if unit else "")


def describe(names: Names, steps: Sequence[Change]) -> str:
    """The steps of one policy. Those of a part say which rows they change."""
    by_rows: dict[str, list[Change]] = {}
    for change in steps:
        by_rows.setdefault(rows_key(change), []).append(change)
    texts = [
        (f"{names.rows(_label(own[0]))} " if own[0].part else "") + steps_in_words(names, own)
        for own in list(by_rows.values())[:_MOST_DESCRIBED]
    ]
    more = len(by_rows) - _MOST_DESCRIBED
    return "; ".join(texts) + (f"; and {more} more" if more > 0 else "")
