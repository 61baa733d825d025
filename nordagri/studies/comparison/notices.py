"""What must stand beside an answer: that an edit is no tested policy, or why nothing happens."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress

from nordagri.core.changes import selected
from nordagri.core.errors import InputError
from nordagri.core.language import message
from nordagri.core.levers import Lever
from nordagri.core.results import Results
from nordagri.core.roles import TableRole
from nordagri.core.scenario import Change
from nordagri.core.scenario_files import chain_of, named_scenarios
from nordagri.studies.comparison.changes import (
    is_about,
    is_within,
    labels_of,
    recorded_changes,
    rows_key,
)
from nordagri.studies.names import Names
from nordagri.studies.wording import words

_MOST_REASONS = 5
_ALIKE, _NEAR = 0.5, 0.19  # of the rows that an edit and a lever change between them


def notices(run: Results, changes: Sequence[Change], *, moves: bool) -> list[str]:
    """``changes`` set the run apart from its base. ``moves`` is whether any result differs."""
    names = Names.of(run)
    own = set(map(_signature, recorded_changes(run)))
    changes = [change for change in changes if _signature(change) in own]
    found = [*_removals(changes), *_untested(run, changes, names)]
    reasons = [s.text for s in run.slack if any(is_about(change, s) for change in changes)]
    found += [names.in_text(text) for text in dict.fromkeys(reasons)][:_MOST_REASONS]
    years, start = run.summary["year"].dropna(), min((c.from_year or 0 for c in changes), default=0)
    if len(years) and start > years.max():
        found.append(message("The policy starts in {year}, after the run ends.", year=start))
    elif changes and not (moves or reasons):
        found.append(
            message(
                "No result moves. The change is too small to show, or the base has these values "
                "already, or nothing in the model depends on them here."
            )
        )
    return found


def _removals(changes: Sequence[Change]) -> list[str]:
    """Row after row is removed where a sheet holds only the rows that were meant to change."""
    counts = Counter(c.table for c in changes if c.remove and c.lever is None)
    return [
        message(
            "The policy removes {count:,} rows of the table {table}, and the effect includes that.",
            count=count,
            table=table,
        )
        for table, count in counts.items()
        if count > 1
    ]


def _untested(run: Results, changes: Sequence[Change], names: Names) -> list[str]:
    """Nothing is said of a model whose levers promise nothing."""
    if not any(lever.raises or lever.lowers for lever in names.page.levers):
        return []
    edits = [change for change in changes if change.lever is None]
    if not edits:
        return []
    levers, tested = _levers(names), set(map(_signature, _bundled(names)))
    tested |= {own for lever in levers for own in _as_lever(lever, edits)}
    edits = [change for change in edits if _signature(change) not in tested]
    if not edits:
        return []
    roles = [role for change in edits for role in roles_of(change, names.page.roles)]
    found = [message("This changes the model's tables directly, and is no tested policy.")]
    kinds = {role.role for role in roles}
    if "accounts" in kinds:
        found.append(message("Some or all of it changes only the accounts: nobody responds."))
    if "calibration" in kinds:
        found.append(
            message(
                "Some or all of it changes what the model is fitted to, so it shows another "
                "assumption about today, and not the effect of a policy."
            )
        )
    found += dict.fromkeys(role.leaves_out for role in roles if role.leaves_out)
    found += dict.fromkeys(text for change in edits for text in _slips(run, change, names))
    return found + _lever_meant(edits, roles, levers, names)


def _slips(run: Results, change: Change, names: Names) -> Iterator[str]:
    """Where an edit reaches more years, or fewer rows, than its writer is likely to have meant."""
    assert names.inputs is not None
    try:
        table = names.inputs.with_only(recorded_changes(run)).table(change.table, change.from_year)
        reached = dict.fromkeys(str(key[0]) for key in selected(table, change))
    except InputError:
        return
    if table.spec.dated and not change.is_dated and run.summary["year"].nunique() > 1:
        yield message(
            "With no first year (`from_year`), the change acts from {year}, when the run starts.",
            year=int(run.summary["year"].min()),
        )
    if table.spec.sparse and change.add is not None and table.spec.keys[0] in table.sets:
        named = labels_of(change.where).get(table.spec.keys[0], ())
        if len(reached) < (len(named) or len(table.labels(table.spec.keys[0])) / 2):
            yield message(
                "It is added only for {labels}, since the table has no such row for the others.",
                labels=", ".join(map(words, reached)),
            )


def roles_of(change: Change, roles: Iterable[TableRole]) -> Iterator[TableRole]:
    """The roles that a change may reach, up to the first that has all its rows."""
    for role in roles:
        if is_about(change, role):
            yield role
            if is_within(change, role):
                return


def _signature(change: Change) -> tuple[object, ...]:
    """The same for changes that do the same to the same rows, in whatever years."""
    operation, amount = change.operation
    return rows_key(change), operation, f"{amount:.10g}"


def _bundled(names: Names) -> Iterator[Change]:
    """The changes that the model's own scenarios make have been tested with their edition."""
    assert names.model is not None
    schema = names.model.schema
    named = named_scenarios(schema.folder)
    for chain in (chain_of(name, named, [schema.model]) for name in named):
        if next((own.edition for own in chain if own.edition), schema.edition) == names.edition:
            yield from chain[0].changes


def _levers(names: Names) -> list[Lever]:
    inputs = names.inputs
    return [lever.on(inputs) for lever in names.page.levers] if inputs else []


def _as_lever(lever: Lever, edits: Sequence[Change]) -> Iterator[tuple[object, ...]]:
    """The edits that together do just what the lever does, somewhere in its range."""
    signatures = set(map(_signature, edits))
    for edit in edits:
        is_too_long = lever.lasts and edit.to_year is None
        if edit.remove or is_too_long or edit.table.casefold() not in lever.tables[:1]:
            continue
        amount = edit.operation[1]
        value = (100 * amount - 100 if lever.operation == "percent" else amount) / lever.scale
        if lever.low <= value <= lever.high:
            made = set(map(_signature, lever.changes_in(value, edit.from_year, edit.to_year)))
            if made <= signatures:
                yield from made


def _lever_meant(
    edits: Sequence[Change], roles: Sequence[TableRole], levers: Sequence[Lever], names: Names
) -> list[str]:
    """The lever that a role names, or else the one that changes the most nearly the same rows."""
    edited, named = _rows(edits, names), {role.lever for role in roles}
    likeness: dict[Lever, float] = {}
    for lever in levers:
        end = lever.low if lever.high == lever.neutral else lever.high
        rows = _rows(lever.changes_in(end, lever.from_year, None), names)
        likeness[lever] = len(rows & edited) / max(len(rows | edited), 1)
    meant = max(likeness, key=lambda own: (own.name in named, likeness[own]), default=None)
    if meant is None or not (meant.name in named or likeness[meant] > _NEAR):
        return []
    said = {"label": meant.label, "name": meant.name}
    if likeness[meant] > _ALIKE:
        return [message('The lever "{label}" (`{name}`) is probably what was meant.', **said)]
    return [message('The nearest tested policy is the lever "{label}" (`{name}`).', **said)]


def _rows(changes: Iterable[Change], names: Names) -> set[object]:
    """The rows that changes select. A row that they would add goes by its selection."""
    assert names.inputs is not None
    found: set[object] = set()
    for key, change in {rows_key(change): change for change in changes}.items():
        # A user's own label is not in the bundled tables.
        with suppress(InputError):
            table = names.inputs.unchanged(change.table.casefold())
            found |= {(table.spec.name, row) for row in selected(table, change)} or {key}
    return found
