"""What sets two runs' inputs apart, and a scenario's changes in words."""

import json
from collections.abc import Iterator, Mapping, Sequence
from difflib import SequenceMatcher
from typing import Any, Literal, NamedTuple

from nordagri.core.changes import apply_change
from nordagri.core.errors import InputError
from nordagri.core.plugins import load_model
from nordagri.core.results import Results
from nordagri.core.scenario import Change
from nordagri.core.tables import YEAR

# A change that only says how long to run is no policy: the runs are compared year by year.
_HORIZON = {"kram": "setting: years"}
# What the models record of the inputs that are not among their tables.
_OTHER_INPUTS = ("series", "sample", "smoothing", "coefficient", "accounts_hash")


class Entry(NamedTuple):
    """A change, and which of two runs has it."""

    change: Change
    side: Literal["both", "base", "run"]


def recorded_changes(results: Results) -> list[Change]:
    """The changes of a run's scenario, with those of the scenarios that it extends."""
    try:
        return [Change(**entry) for entry in results.record.get("scenario", {}).get("change", ())]
    except (TypeError, AttributeError) as error:
        raise InputError(f"the scenario in run.json is damaged or edited: {error}") from None


def scenario_name(results: Results) -> str:
    """What the run's scenario is called, if it has one."""
    scenario = results.record.get("scenario")
    return str(scenario.get("name", "")) if isinstance(scenario, Mapping) else ""


def _where(change: Change) -> dict[str, list[str]]:
    return {
        str(key).casefold(): [str(x) for x in (v if isinstance(v, list | tuple) else [v])]
        for key, v in sorted(change.where.items())
    }


def _policy(change: Change) -> str:
    """Changes to the same rows of a table, in whatever years, are steps of one policy."""
    rows = {k: sorted(x.casefold() for x in v) for k, v in _where(change).items() if k != YEAR}
    return json.dumps([change.table.casefold(), rows], sort_keys=True)


def _label(change: Change, *, keys: bool = False) -> str:
    parts = [
        f"{key} " * keys + " + ".join(labels)
        for key, labels in _where(change).items()
        if key != YEAR
    ]
    return f"{change.table}: {', '.join(parts)}" if parts else change.table


def policies(changes: Sequence[Change]) -> dict[str, list[int]]:
    """The positions of each policy's steps, by its name, in the order of their first steps."""
    steps: dict[str, list[int]] = {}
    for position, change in enumerate(changes):
        steps.setdefault(_policy(change), []).append(position)
    short = [_label(changes[positions[0]]) for positions in steps.values()]
    # Two keys may share a label, as the origin and the destination of a shipment do.
    return {
        _label(changes[positions[0]], keys=short.count(name) > 1): positions
        for name, positions in zip(short, steps.values(), strict=True)
    }


def aligned(base: Results, run: Results) -> list[Entry]:
    """One list that keeps the order of both scenarios, with the changes they share once."""
    lists = [
        [c for c in recorded_changes(r) if _label(c).casefold() != _HORIZON.get(r.model)]
        for r in (base, run)
    ]
    before, after = ([(_policy(c), _timing(c), _action(c)) for c in found] for found in lists)
    entries: list[Entry] = []
    for tag, i, j, k, m in SequenceMatcher(None, before, after, autojunk=False).get_opcodes():
        entries += [Entry(c, "both" if tag == "equal" else "base") for c in lists[0][i:j]]
        entries += [Entry(c, "run") for c in lists[1][k:m] if tag != "equal"]
    return entries


def _action(change: Change) -> tuple[str, float | None]:
    operation, number = change.operation
    verbs = {"set": "set to", "multiply": "times", "add": "plus"}
    return (verbs[operation], number) if operation in verbs else ("removed", None)


def _timing(change: Change) -> str:
    first, last = change.from_year, change.to_year
    named = " in " + ", ".join(years) if (years := _where(change).get(YEAR)) else ""
    if first is not None and first == last:
        return f"{named} in {first}"
    return named + f" from {first}" * (first is not None) + f" to {last}" * (last is not None)


def _unit(model: str, change: Change) -> str:
    """The unit of the rows that a change selects, if the bundled table has them and one unit."""
    try:
        inputs = load_model(model).schema.load()
        table = inputs.unchanged(change.table)
        changed = apply_change(table, change)
    except InputError:
        return ""
    units = {table.unit(k) for k, row in changed.rows.items() if row is not table.rows.get(k)}
    return units.pop() if len(units) == 1 else ""


def describe(model: str, steps: Sequence[Change]) -> str:
    """The steps of one policy: 'set to 300 from 2030, 390 from 2031 (DKK/t CO2e)'."""
    parts: list[str] = []
    last_verb = ""
    for change in steps:
        verb, number = _action(change)
        amount = "" if number is None else f"{number:,.10g}"
        shown = "" if verb == last_verb and amount else verb
        shown = f"then {verb}" if parts and not _timing(change) else shown
        parts.append(f"{shown} {amount}".strip() + _timing(change))
        last_verb = verb
    amounts = [change for change in steps if change.set is not None or change.add is not None]
    unit = _unit(model, amounts[0]) if amounts else ""
    return "; ".join(parts) + (f" ({unit})" if unit else "")


def other_tables(first: Mapping[str, Any], second: Mapping[str, Any]) -> list[str]:
    """The tables that two records started from in different versions."""
    one, two = first.get("table_hashes", {}), second.get("table_hashes", {})
    return [name for name in one | two if one.get(name) != two.get(name)]


def input_differences(base: Results, run: Results) -> Iterator[tuple[str, str, str, str]]:
    """The kind of input, its name, and how it stands in the base and in the run."""
    entries = aligned(base, run)
    differing = [entry for entry in entries if entry.side != "both"]
    changed = {_policy(entry.change) for entry in differing}
    entries = [entry for entry in entries if _policy(entry.change) in changed]
    for name, positions in policies([entry.change for entry in entries]).items():
        before, after = (
            describe(run.model, [entries[p].change for p in positions if entries[p].side != other])
            for other in ("run", "base")
        )
        order = ", in another order among the changes" * (before == after)
        yield "change", name, before or "unchanged", (after or "unchanged") + order

    first, second = base.record, run.record
    tables = other_tables(first, second)
    for name in tables:
        hashes = (r.get("table_hashes", {}).get(name) for r in (first, second))
        before, after = (f"hash {found}" if found else "absent" for found in hashes)
        yield "table", name, before, after
    options = [key for key in _OTHER_INPUTS if first.get(key) != second.get(key)]
    for key in options:
        yield "option", key, _option(first.get(key)), _option(second.get(key))
    same_scenario = recorded_changes(base) == recorded_changes(run)
    if same_scenario and not (tables or options):
        before, after = (str(r.get("input_hash", ""))[:16] for r in (first, second))
        if before != after:
            yield "data", "labels or files beside the tables", f"hash {before}", f"hash {after}"


def _option(value: Any) -> str:
    if isinstance(value, Mapping):
        return ", ".join(f"{key} {entry}" for key, entry in value.items())
    return "not given" if value is None else str(value)
