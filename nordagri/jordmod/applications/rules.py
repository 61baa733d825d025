"""Each round's payment rules, and a scenario's changes to them."""

from dataclasses import replace

from nordagri.core.errors import Caveat, InputError, year_list
from nordagri.core.inputs import Inputs, Schema
from nordagri.core.scenario import AnyScenario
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
_OF_THE_MODEL = {name for schema in (SCHEMA, *SCHEMA.editions) for name in schema.file_names()}
_NOT_RULES = _OF_THE_MODEL - {spec.name for spec in _SETS} - {spec.name for spec in _TABLES}

_ROUND = Schema(
    SCHEMA.model,
    SCHEMA.folder / _LATEST,
    _SETS,
    _TABLES,
    own_files=tuple(_NOT_RULES),
    edition=_LATEST,
    money=SCHEMA.money,
)
# An earlier round's folder holds only the files that differ from the latest's.
ROUNDS = {
    int(folder.name): replace(_ROUND, folder=folder, edition=folder.name, fallback=_ROUND.folder)
    for folder in sorted((SCHEMA.folder / "rounds").glob("2???"))
} | {int(_LATEST): _ROUND}


def round_rules(year: int, data: Data | None = None) -> Inputs:
    """The rules of a round, from ``data`` where it has them."""
    if year not in ROUNDS:
        raise InputError(
            f"there are payment rules for {year_list(ROUNDS)}, and none for {year}; "
            "name the round to apply with --year"
        )
    return ROUNDS[year].load(data=data)


def changed_rules(
    rules: Inputs, scenario: AnyScenario, data: Data | None
) -> tuple[Inputs, list[Caveat]]:
    """The rules with the changes of a JORDMOD scenario, and a warning of those that cannot act."""
    resolved = SCHEMA.resolve(scenario, data)
    idle = [c.table for c in resolved.changes if c.table.casefold() in _NOT_RULES]
    changes = [change for change in resolved.changes if change.table not in idle]
    named = replace(rules, scenario=replace(resolved, changes=(), edition=rules.edition))
    text = f"The changes to {', '.join(dict.fromkeys(idle))} do not act on these payments."
    return named.with_changes(changes), [Caveat(text)] * bool(idle)
