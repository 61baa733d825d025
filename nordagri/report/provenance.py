"""What a run rests on: its scenario's changes, its assumed inputs and its record."""

from collections.abc import Mapping, Sequence
from typing import Any

from nordagri.core.language import format_number, phrase, translated
from nordagri.core.results import Results
from nordagri.core.scenario import Change
from nordagri.report.page import Fact
from nordagri.studies.comparison.changes import describe, policies, recorded_changes
from nordagri.studies.comparison.inputs import cell
from nordagri.studies.names import Names
from nordagri.studies.wording import capital, percent, words

_MOST_CELLS = 12
_VERBS = {"set": "set to", "multiply": "multiplied by", "add": "raised by"}


def policy_facts(changes: Sequence[Change], names: Names) -> list[Fact]:
    """Each policy, with its steps on one line."""
    facts = []
    for name, positions in policies(changes).items():
        steps = [changes[position] for position in positions]
        meaning = "" if steps[0].part else names.meanings.get(steps[0].table.casefold(), "")
        facts.append(Fact(names.rows(name), describe(names, steps), meaning))
    return facts


def varied_fact(varied: Mapping[str, Any], unit: str, names: Names, shape: str = "uniform") -> Fact:
    """A ``[[vary]]`` of a sweep. ``shape`` is what to call a range with only its ends."""
    operation = next(key for key in _VERBS if key in varied)
    spread = varied[operation]
    if "values" in spread:
        shape = f"{len(spread['values']):,} values"
    elif "mode" in spread:
        shape = f"triangular with its peak at {spread['mode']:g}"
    elif "sd" in spread:
        shape = f"normal with mean {spread['mean']:g} and standard deviation {spread['sd']:g}"
    amounts = f"{spread['low']:g} to {spread['high']:g}" + (
        f" ({unit})" if unit != "factor" else ""
    )
    if "lever" in varied:
        what = f"Lever {varied['lever']}"
    else:
        (rows,) = policies([Change(varied["table"], varied["where"], set=0)])
        what = f"Table {names.rows(rows)}"
    years = "".join(f", {words(k)} {varied[k]}" for k in ("from_year", "to_year") if k in varied)
    side = "; a part of the policy" if "policy" in varied else ""
    remark = f"{what}{years}{side}"
    return Fact(varied["name"], f"{_VERBS[operation]} {amounts}, {shape}", remark)


def change_facts(results: Results, names: Names) -> list[Fact]:
    """The scenario's policies, and the first cells that were edited in the tables."""
    edits = results.record.get("edits", {})
    cells = [
        cell(table, list(edit["where"].values()), edit["bundled"], edit["value"], edit["unit"])
        for table, entry in edits.items()
        for edit in entry["cells"][:_MOST_CELLS]
    ][:_MOST_CELLS]
    facts = [
        Fact(names.rows(rows), f"edited to {new}", f"Bundled: {old}") for _, rows, old, new in cells
    ]
    if more := sum(entry["count"] for entry in edits.values()) - len(cells):
        facts.append(Fact("Other edited cells", f"{more:,}; see run.json"))
    return [*policy_facts(recorded_changes(results), names), *facts]


def assumed_share(counts: Mapping[str, int] | None, names: Names) -> str:
    """How much of the input is assumed, from a record's ``input_status``."""
    if not counts or not (total := sum(counts.values())):
        return phrase("The run does not record how much of its input is assumed.")
    kinds = (f"{format_number(n)} {translated(status)}" for status, n in counts.items() if n)
    said = phrase(
        "{share} of the {count} numbers in the model's tables are assumed ({kinds}).",
        share=percent(100 * counts.get("assumed", 0) / total, signed=False, digits=0),
        count=format_number(total),
        kinds=", ".join(kinds),
    )
    return f"{said} {translated(names.page.inputs_note)}".rstrip()


def record_facts(results: Results, names: Names) -> list[Fact]:
    """What identifies the run, and how well it was solved."""
    record, facts = results.record, []
    if isinstance(solver := record.get("solver"), dict) and "optimality_error" in solver:
        used = solver.get("name") or ", ".join(solver.get("solves", ()))
        error = f"{solver['optimality_error']:.0e}".replace("-", "−")
        facts.append(Fact("Solver", f"{used}; the optimality conditions hold to {error}"))
    for key, label in names.page.recorded.items():
        if isinstance(record.get(key), str) and not key.endswith("_hash"):
            facts.append(Fact(capital(label), record[key]))
    if isinstance(notes := record.get("notes"), list):
        warned = {warning.text for warning in results.warnings}
        facts += [Fact("Note", str(note)) for note in notes if note not in warned]
    if "input_hash" in record:
        facts.append(Fact("Hash of the inputs", str(record["input_hash"])[:16]))
    return facts
