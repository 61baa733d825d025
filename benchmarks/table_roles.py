"""Disturb every input table once, and set what moves beside the role that the table declares.

python benchmarks/table_roles.py [BASE [TABLE ...]]

A role for some of a table's rows is tried by itself. It is a fault if a table that is said to
change only the accounts moves a quantity, or if one that is said to change behaviour moves only
sums. KRAM's tables that cannot take a year are fitted anew, so whatever they move is calibration.
"""

import sys
import warnings
from collections import Counter
from collections.abc import Iterator
from itertools import product

from nordagri import Change, InfeasibleError, NordagriError, Results, Scenario
from nordagri.core.changes import selected
from nordagri.core.plugins import Model, load_model
from nordagri.core.tables import Table
from nordagri.studies.comparison.differences import differences
from nordagri.studies.comparison.notices import roles_of
from nordagri.studies.runs import run_with

BASES = {"baseline": "kram", "base_2024": "jordmod", "base": "jordmod"}
QUANTITIES = {
    "kram": ["area", "animals", "production", "farms", "catch_crops", "adoption", "land_retired"],
    "jordmod": ["production", "consumption", "net_import", "farms", "price"],
}
YEARS, FROM_YEAR = 3, 2021
NOISE, MOST_TRIES = 2e-5, 6


def disturbances(table: Table, where: dict) -> Iterator[Change]:
    """Ever bolder changes: to all the rows, to one, and then rows where there were none."""
    spec = table.spec
    name, year = spec.name, FROM_YEAR if spec.dated else None
    filled = [key for key in selected(table, Change(name, where, add=0)) if table[key]]
    some = (dict(zip(spec.keys, key, strict=True)) for key in filled[:: len(filled) // 4 + 1])
    for own, factor in product([where, *some] if filled else [], (0.7, 1.1)):
        yield Change(name, own, multiply=factor, from_year=year)
    every = {key: list(table.labels(key)) for key in spec.keys if spec.sparse}
    first = {key: labels[:1] for key, labels in every.items()}
    for own, value in product((every, first), (0.3, 1, 100, 5000)):
        yield Change(name, own | where, set=value, from_year=year)


def what_moves(model: Model, base: str, before: Results, table: Table, where: dict) -> str:
    found, tried = "refused", 0
    for change in disturbances(table, where):
        try:
            after = run_with(model, Scenario([change], extends=base), data=None, years=YEARS)
        except InfeasibleError:
            return "behaviour"
        except NordagriError:
            continue
        rows = differences(before.summary, after.summary).query("variable != 'convergence'")
        size = rows.groupby(["variable", "unit"])["base"].transform(lambda x: x.abs().max())
        moved = set(rows[rows["difference"].abs() > NOISE * size]["variable"])
        if moved & set(QUANTITIES[before.model]):
            return "behaviour"
        found, tried = "accounts" if moved or found == "accounts" else "nothing", tried + 1
        if tried == (MOST_TRIES if table.spec.dated or before.model != "kram" else 1):
            break
    return found


def main(bases: list[str], names: list[str]) -> int:
    faults = 0
    for base in bases or BASES:
        model = load_model(BASES[base])
        inputs = model.schema.load(base)
        roles = model.page.variant(inputs.edition).roles
        before, count = run_with(model, inputs.scenario, data=None, years=YEARS), Counter[str]()
        for name in names or inputs.table_names:
            table = inputs.table(name)
            parts = [dict(role.where) for role in roles_of(Change(name, add=0), roles)]
            for where in parts or [{}]:
                said = [role.role for role in roles_of(Change(name, where, add=0), roles)]
                found = what_moves(model, base, before, table, where)
                is_wrong = not said or {said[-1], found} == {"behaviour", "accounts"}
                count[found] += 1
                faults += is_wrong
                mark = "  WRONG" if is_wrong else ""
                print(f"{base} {name} {where or ''}: said {said[-1:]}, moves {found}{mark}")
        print(f"{base}: {dict(count)}", flush=True)
    return faults


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    sys.exit(bool(main(sys.argv[1:2], sys.argv[2:])))
