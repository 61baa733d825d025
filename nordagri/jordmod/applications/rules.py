"""Each round's payment rules, and a scenario's changes to them."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from nordagri.core.base_years import OtherBaseYearError
from nordagri.core.changes import selected
from nordagri.core.errors import Caveat, Fault, InputError, year_list
from nordagri.core.inputs import Inputs, Schema
from nordagri.core.language import message
from nordagri.core.scenario import AnyScenario, Scenario
from nordagri.core.sets import SetSpec
from nordagri.core.sources import Data
from nordagri.jordmod.inputs import payments
from nordagri.jordmod.inputs.schema import SCHEMA
from nordagri.jordmod.inputs.sets import SETS

_LATEST = "2024"
_SETS = (
    *(spec for spec in SETS if spec.name in ("tier", "payment_zone", "animal")),
    SetSpec("region", attributes=("demand_area", "location", "payment_zone")),
    *payments.SETS,
    *payments.APPLICATION_SETS,
)
_TABLES = (*payments.TABLES, *payments.APPLICATION_TABLES)
_RULES = {spec.name for spec in _SETS} | {spec.name for spec in _TABLES}
_MODEL = SCHEMA.of_edition(_LATEST)
_NOT_RULES = {
    name for own in (SCHEMA, _MODEL) for name in (*own.file_names(), *own.retired)
} - _RULES

_ROUND = Schema(
    SCHEMA.model,
    SCHEMA.folder,
    _SETS,
    _TABLES,
    own_files=tuple({*_MODEL.file_names(), *_MODEL.retired} - _RULES),
    edition=_LATEST,
    money=SCHEMA.money,
    table_folder=SCHEMA.folder / _LATEST,
)
# Another round's folder holds only the files that differ from those of the model's base year.
ROUNDS = {
    int(folder.name): replace(
        _ROUND, table_folder=folder, edition=folder.name, fallback=_ROUND.table_folder
    )
    for folder in sorted((SCHEMA.folder / "rounds").glob("2???"))
} | {int(_LATEST): _ROUND}
# The model's first base year is here only so that its tables are known for what they are.
_ALL = replace(SCHEMA, editions=tuple(ROUNDS.values()))


def round_rules(year: int, data: Data | None = None) -> Inputs:
    """The rules of a round, from ``data`` where it has them."""
    if year not in ROUNDS:
        raise InputError(
            f"there are payment rules for {year_list(sorted(ROUNDS))}, and none for {year}; "
            "name the round to apply with --year"
        )
    try:
        return _ALL.load(Scenario(name="default", edition=str(year)), data)
    except OtherBaseYearError as error:
        cause = f"holds rates of {error.edition}, and the rules to apply are those of {year}"
        if error.edition in map(str, ROUNDS):
            cause += f"; add --year {error.edition} to apply that round's rules to these farms"
        raise InputError(Fault(cause, error.faults[0].file)) from None


def untested(rules: Inputs) -> list[Caveat]:
    """A warning for a round later than any whose real payments the rules have been tried on."""
    if int(rules.edition) <= int(_LATEST):
        return []
    text = message(
        "The rates of {year} are as published, and are untested on real payments. Some are placed "
        "in their row by inference, and those not found are the year before's.",
        year=rules.edition,
    )
    return [Caveat(text)]


def _resolved(
    scenario: AnyScenario | None, data: Data | None, levers: Mapping[str, Any] | None
) -> Scenario:
    """Levers are those of the model's latest base year, whose volumes turn a sum into rates."""
    found = SCHEMA.resolve(scenario, data, on=Scenario(edition=_LATEST))
    if levers and found.edition == _LATEST:
        name = "levers" if scenario is None else f"{found.name} with levers"
        return SCHEMA.resolve(Scenario(name=name, levers=levers), data, on=found)
    return (
        found if any(change.lever for change in found.changes) else SCHEMA.resolve(scenario, data)
    )


def changed_rules(
    rules: Inputs,
    scenario: AnyScenario | None,
    data: Data | None,
    levers: Mapping[str, Any] | None = None,
) -> tuple[Inputs, list[Caveat]]:
    """The rules with the changes of a JORDMOD scenario, and what is doubtful about those."""
    resolved, doubts = _resolved(scenario, data, levers), []
    if resolved.edition not in (None, *map(str, ROUNDS)):
        raise InputError(
            f"'{resolved.name}' is a scenario for {resolved.edition}, and the payment rules are "
            f"those of {rules.edition}; let it extend base_{_LATEST}, or nothing"
        )
    if resolved.edition not in (None, rules.edition):
        text = message(
            "The scenario is for {written}, and its changes are made to the rules of {year}.",
            written=resolved.edition,
            year=rules.edition,
        )
        doubts.append(Caveat(text))
    idle = [c.table for c in resolved.changes if c.table.casefold() in _NOT_RULES]
    if idle:
        names = ", ".join(dict.fromkeys(idle))
        doubts.append(
            Caveat(message("The changes to {tables} do not act on these payments.", tables=names))
        )
    changes = [change for change in resolved.changes if change.table not in idle]
    # A lever moves a scheme's ceiling with its rates, and a round may have had no ceiling.
    changes = [
        c for c in changes if not c.lever or c.set is not None or selected(rules.table(c.table), c)
    ]
    named = replace(rules, scenario=replace(resolved, changes=(), edition=rules.edition))
    return named.with_changes(changes), doubts
