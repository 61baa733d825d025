"""A label that a user adds must have the rows that its like have.

A table that may lack rows reads a missing one as zero, so a crop without them would need nothing.
"""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, NamedTuple

from nordagri.core.errors import Caveat, Fault
from nordagri.core.language import message
from nordagri.core.originals import Original, plain_key
from nordagri.core.sets import LabelSet, SetSpec
from nordagri.core.tables import YEAR, Key, Table

if TYPE_CHECKING:
    from nordagri.core.user_tables import Read


class Lacking(NamedTuple):
    """What the new labels of ``complete`` sets lack, and what those of other sets do."""

    faults: list[Fault]
    doubts: list[Caveat]


def lacking_rows(
    specs: Sequence[SetSpec],
    sets: Mapping[str, LabelSet],
    tables: Mapping[str, Table],
    bundled: "Read",
    earlier: Original,
) -> Lacking:
    """The rows that every bundled label with the same parents has, and a new label has not.

    Rows that came after ``earlier`` are not asked for, since the model has stand-ins for them.
    """
    found = Lacking([], [])
    for spec in specs:
        own, known = sets[spec.name], bundled.sets[spec.name]
        for label in (label for label in own if known.find(label) is None):
            peers = [
                other
                for other in known
                if all(known.columns[p][other] == own.columns[p][label] for p in spec.parents)
            ]
            lacks: dict[str, list[Key]] = {}
            for name, table in tables.items():
                if table.spec.sparse and not table.spec.optional and name in earlier.tables:
                    usual = _usual_keys(bundled.tables[name], known, peers or known.labels, label)
                    keys = [
                        key
                        for key, like in usual
                        if key not in table and _fits(table, key)
                        if plain_key(like) in earlier.tables[name]
                    ]
                    lacks |= {name: keys} if keys else {}
            if spec.complete:
                found.faults.extend(
                    Fault(_cause(spec.name, label, keys), tables[name].file)
                    for name, keys in lacks.items()
                )
            elif lacks:
                text = message(
                    "The new {kind} {label} lacks rows that every other has in {tables}, and they "
                    "count as nothing.",
                    kind=spec.name,
                    label=label,
                    tables=", ".join(lacks),
                )
                found.doubts.append(Caveat(text))
    return found


def _usual_keys(
    table: Table, labels: LabelSet, peers: Sequence[str], label: str
) -> Iterator[tuple[Key, Key]]:
    """For each row that all the peers have, and not all as zero: the label's key, and a peer's."""
    for axis, name in enumerate(table.spec.keys):
        if name not in table.sets or table.sets[name].name != labels.name:
            continue
        rows = [(key, row) for key, row in table.rows.items() if key[axis] in peers]
        moved = [(*key[:axis], label, *key[axis + 1 :]) for key, _ in rows]
        counts = Counter(moved)
        like = {new: key for new, (key, row) in zip(moved, rows, strict=True) if row.value}
        yield from ((new, key) for new, key in like.items() if counts[new] == len(peers))


def _fits(table: Table, key: Key) -> bool:
    named = zip(table.spec.keys, key, strict=True)
    return all(name == YEAR or table.sets[name].find(label) for name, label in named)


def _cause(kind: str, label: str, keys: list[Key]) -> str:
    rest = [", ".join(str(own) for own in key if own != label) for key in keys]
    rows = f"the rows {'; '.join(rest)}" if any(rest) else "a row"
    return (
        f"the new {kind} '{label}' lacks {rows}, which every {kind} like it has; write 0 where "
        "that is meant, or start from a copy with 'nordagri add'"
    )
