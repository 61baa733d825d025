"""Tables and rows that a release had and the model no longer reads."""

from collections.abc import Mapping
from dataclasses import replace

from nordagri.core.errors import Caveat
from nordagri.core.language import message
from nordagri.core.scenario import Scenario

Retired = Mapping[str, str]
"""Why each is gone, by ``table``, or by ``table.label`` or ``set.label`` for rows."""


def without_retired(scenario: Scenario, retired: Retired) -> tuple[Scenario, list[Caveat]]:
    """A scenario less what it does to retired tables and rows, and a warning of each."""
    kept, doubts = [], []
    for change in scenario.changes:
        table = change.table.casefold()
        if table in retired:
            doubts.append(no_longer_read(table, retired[table]))
            continue
        where = dict(change.where)
        for key, wanted in change.where.items():
            labels = list(wanted) if isinstance(wanted, list | tuple) else [wanted]
            for label in list(labels):
                if why := reason(retired, table, {str(key): label}):
                    doubts.append(no_longer_read(f"{table}, {label}", why))
                    labels.remove(label)
                    where[key] = labels
        if where == change.where:
            kept.append(change)
        elif all(labels != [] for labels in where.values()):
            kept.append(replace(change, where=where))
    return (replace(scenario, changes=kept) if doubts else scenario), list(dict.fromkeys(doubts))


def reason(retired: Retired, table: str, where: Mapping[str, object]) -> str:
    """Why a row is gone, if it is listed."""
    names = (
        f"{owner}.{label}".casefold() for key, label in where.items() for owner in (table, key)
    )
    return next((retired[name] for name in names if name in retired), "")


def no_longer_read(what: str, why: str) -> Caveat:
    """The warning of an edit or a change that cannot act."""
    said = message("Your change to {what} has no effect: the model no longer reads it.", what=what)
    return Caveat(f"{said} {why[:1].upper()}{why[1:]}".rstrip(". ") + ".")
