"""What a run rests on: its scenario's changes, its assumed inputs and its record."""

from collections.abc import Mapping
from typing import Any

from nordagri.core.results import Results
from nordagri.report.labels import table_meanings
from nordagri.report.page import Fact
from nordagri.studies.comparison.changes import describe, policies, recorded_changes


def change_facts(results: Results) -> list[Fact]:
    """Each policy of the scenario, with its steps on one line."""
    changes, meanings = recorded_changes(results), table_meanings(results.model)
    facts = []
    for name, positions in policies(changes).items():
        steps = [changes[position] for position in positions]
        meaning = meanings.get(steps[0].table.casefold(), "")
        facts.append(Fact(name, describe(results.model, steps), meaning))
    return facts


def assumed_share(record: Mapping[str, Any]) -> str:
    """How much of the input is assumed, in a sentence."""
    counts = record.get("input_status", {})
    if not (total := sum(counts.values())):
        return "The run does not record how much of its input is assumed."
    assumed = counts.get("assumed", 0)
    kinds = ", ".join(f"{n:,} {status}" for status, n in counts.items() if n)
    share = f"{100 * assumed / total:.0f}\u00a0%"
    beside = " The national accounts are not among them." * ("accounts_hash" in record)
    if record.get("job") == "estimate":
        beside = " That counts the tables of the agriculture block, which the estimates do not use."
    return f"{share} of the {total:,} numbers in the model's tables are assumed ({kinds}).{beside}"


def data_warnings(results: Results) -> list[str]:
    """The label of a run on generated data, which must never pass for statistics."""
    return [label] if isinstance(label := results.record.get("example"), str) and label else []


def record_facts(results: Results) -> list[Fact]:
    """What identifies the run, and how well it was solved."""
    record, facts = results.record, []
    if isinstance(solver := record.get("solver"), dict) and "optimality_error" in solver:
        names = solver.get("name") or ", ".join(solver.get("solves", ()))
        error = f"{solver['optimality_error']:.0e}".replace("-", "−")
        facts.append(Fact("Solver", f"{names}; the optimality conditions hold to {error}"))
    if "series" in record:
        facts.append(Fact("Series", str(record["series"])))
    if isinstance(notes := record.get("notes"), list):
        facts += [Fact("Note", str(note)) for note in notes]
    if "input_hash" in record:
        facts.append(Fact("Hash of the inputs", str(record["input_hash"])[:16]))
    return facts
