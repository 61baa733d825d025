"""The changes of a scenario that move no farm's payment, and why they do not."""

from collections.abc import Callable, Iterator

import pandas as pd

from nordagri.core.edits import Edit, find_edits
from nordagri.core.errors import Caveat, InputError
from nordagri.core.inputs import Inputs
from nordagri.core.language import message
from nordagri.core.scenario import Change

Paid = Callable[[Inputs], pd.DataFrame]
_MOST_TRIED = 30  # each try pays every farm again


def idle_changes(
    rules: Inputs, changed: Inputs, paid: Paid, payments: pd.DataFrame
) -> Iterator[Caveat]:
    """Leave out each change in turn, or each table's if they are many, and pay the farms again."""
    changes = list(changed.scenario.changes)
    parts = [[change] for change in changes]
    if len(parts) > _MOST_TRIED:
        tables = dict.fromkeys(change.table for change in changes)
        parts = [[change for change in changes if change.table == table] for table in tables]
    for part in parts:
        name = part[0].table.casefold()
        rest = [change for change in changes if not any(change is own for own in part)]
        try:
            without = rules.with_changes(rest)
            if not paid(without).equals(payments):
                continue
        except InputError:
            # Another change needs this one, so it does act.
            continue
        edits = find_edits(changed.table(name), without.table(name))
        yield Caveat(_cause(name, edits, changed, paid))


def _cause(name: str, edits: list[Edit], rules: Inputs, paid: Paid) -> str:
    if not edits:
        return message("A change to {table} leaves its values as they were.", table=name)
    if name.endswith("_rate") and "tier" in edits[0].where:
        tiers = rules.table(name.removesuffix("_rate") + "_tier")
        reached = {(e.where[tiers.spec.keys[0]], int(e.where["tier"])) for e in edits}
        item, tier = min(reached, key=lambda own: own[1])
        if tier > 1 and not any((label, str(number - 1)) in tiers for label, number in reached):
            return message(
                "The change to {table} moves no payment: no farm reaches tier {tier} of {item}, "
                "since the tier before it has no end. Give it one in `{tiers}`.",
                table=name,
                tier=tier,
                item=item,
                tiers=tiers.spec.name,
            )
        if tier > 1 and (item, str(tier - 1)) in tiers and _is_unclaimed(edits, rules, paid):
            return message(
                "The change to {table} moves no payment: no farm that it applies to reaches tier "
                "{tier} of {item}, which starts above {start:,.0f}.",
                table=name,
                tier=tier,
                item=item,
                start=tiers[item, str(tier - 1)],
            )
    if name.endswith("_rate") and _is_unclaimed(edits, rules, paid):
        return message(
            "The change to {table} moves no payment: no farm in the file claims what it pays for.",
            table=name,
        )
    if name.endswith("_rate"):
        return message(
            "The change to {table} moves no payment: the farms that it applies to are held by a "
            "ceiling, a least herd or the deduction.",
            table=name,
        )
    return message(
        "The change to {table} moves no payment: no farm in the file is affected by that limit.",
        table=name,
    )


def _is_unclaimed(edits: list[Edit], rules: Inputs, paid: Paid) -> bool:
    """Whether the rates would still pay nothing if no limit held."""
    if len(rules.table("payment_limit")):
        rules = rules.with_changes([Change("payment_limit", remove=True)])
    undone = [edit._replace(value=edit.bundled).change() for edit in edits]
    return paid(rules).equals(paid(rules.with_changes(undone)))
