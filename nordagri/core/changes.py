"""Applying a scenario's change to a table."""

from collections.abc import Callable
from functools import partial
from itertools import product
from typing import Any

from nordagri.core.errors import Fault, InputError, raise_faults, unknown, year_list
from nordagri.core.prices import Prices
from nordagri.core.scenario import Change
from nordagri.core.tables import YEAR, Key, Row, Table, parse_year


def apply_change(table: Table, change: Change, money: Prices | None = None) -> Table:
    """A new table with the change made. A changed value counts as assumed.

    ``money`` is the worth of each year's money in the table's, for a change with a price year.
    """
    refuse = partial(_refusal, change)
    spec = table.spec
    if change.is_dated and not (spec.dated or YEAR in spec.keys):
        raise refuse(f"table '{spec.name}' cannot vary by year; leave out from_year and to_year")
    if change.remove and not spec.sparse:
        raise refuse(f"table '{spec.name}' needs all its rows, so none can be removed")

    chosen = _chosen_labels(table, change, refuse)
    if spec.sparse and change.set is not None and len(chosen) == len(spec.keys):
        # With every key spelt out there is no doubt about which rows to add.
        keys: list[Key] = list(product(*(chosen[key] for key in spec.keys)))
    else:
        keys = _existing(table, chosen)
    keys = _in_its_years(keys, table, change)
    if not keys:
        raise refuse(_nothing_selected(table, change))

    operation, amount = change.operation
    if change.price_year is not None:
        amount *= _worth(change.price_year, money, {table.unit(key) for key in keys}, refuse)
    rows = dict(table.rows)
    for key in keys:
        if change.remove:
            del rows[key]
            continue
        if operation == "set":
            value = float(amount)
        elif operation == "multiply":
            value = float(rows[key].value * amount)
        else:
            value = float(rows[key].value + amount)
        if objection := table.measure(key).objection(value):
            raise refuse(f"in table '{spec.name}', {table.describe(key)}: {objection}")
        rows[key] = Row(value, note="changed by the scenario")
    return table.with_rows(rows)


def selected(table: Table, change: Change) -> list[Key]:
    """The keys of the table's rows that a change selects."""
    chosen = _chosen_labels(table, change, partial(_refusal, change))
    return _in_its_years(_existing(table, chosen), table, change)


def _in_its_years(keys: list[Key], table: Table, change: Change) -> list[Key]:
    if YEAR not in table.spec.keys:
        return keys
    return [key for key in keys if change.covers(key[table.spec.keys.index(YEAR)])]


def _existing(table: Table, chosen: dict[str, list[Any]]) -> list[Key]:
    tests = [(table.spec.keys.index(key), set(labels)) for key, labels in chosen.items()]
    return [key for key in table.rows if all(key[i] in labels for i, labels in tests)]


def _refusal(change: Change, cause: str) -> InputError:
    return InputError(Fault(cause, change.origin or f"change to '{change.table}'"))


def _worth(
    year: int, money: Prices | None, units: set[str], refuse: Callable[[str], InputError]
) -> float:
    """One unit of a year's money, in the model's."""
    if money is None:
        raise refuse("the model states no price year; leave out 'price_year'")
    if other := sorted(unit for unit in units if money.currency not in unit):
        raise refuse(f"'price_year' is for amounts of {money.currency}, and this is in {other[0]}")
    if year not in money.values.index:
        raise refuse(
            f"the model has no price level for {year}, only {year_list(money.values.index)}"
        )
    return float(money.values[year])


def _chosen_labels(
    table: Table, change: Change, refuse: Callable[[str], InputError]
) -> dict[str, list[Any]]:
    """The labels that ``where`` allows for each key that it restricts."""
    spec = table.spec
    # A parent or attribute, such as a group's region, selects through the key that has it.
    through = {
        column: key
        for key, labels in reversed(list(table.sets.items()))
        for column in labels.columns
        if column not in (*spec.keys, "description", "unit")
    }
    chosen: dict[str, list[Any]] = {}
    faults: list[Fault] = []
    for written, wanted in change.where.items():
        name = str(written).casefold()
        texts = [str(text) for text in (wanted if isinstance(wanted, list | tuple) else [wanted])]
        key = through.get(name, name)
        if key not in spec.keys:
            cause = unknown(f"key of table '{spec.name}':", written, (*spec.keys, *through))
            faults += refuse(
                cause + ("; years go in from_year and to_year" if name == YEAR else "")
            ).faults
            continue
        labels: list[Any] = []
        for text in texts:
            found, valid = _matches(table, key, name, text)
            if not found and key == YEAR:
                cause = f"table '{spec.name}' has no year '{text[:80]}'"
                faults += refuse(f"{cause}; its years are {year_list(sorted(valid))}").faults
            elif not found:
                faults += refuse(unknown(name, text, valid)).faults
            labels += found
        labels = list(dict.fromkeys(labels))
        chosen[key] = [label for label in labels if label in chosen.get(key, labels)]
    raise_faults(faults)
    if YEAR in spec.keys and YEAR not in chosen and change.from_year and change.to_year:
        first, last = parse_year(str(change.from_year)), parse_year(str(change.to_year))
        if first and last:
            chosen[YEAR] = list(range(first, last + 1))
    return chosen


def _matches(table: Table, key: str, name: str, text: str) -> tuple[list[Any], Any]:
    if key == YEAR:
        year = parse_year(text)
        years = table.labels(YEAR)
        exists = year is not None and (table.spec.sparse or year in years)
        return ([year] if exists else []), years
    labels = table.sets[key]
    if name == key:
        label = labels.find(text)
        return ([] if label is None else [label]), labels
    column = labels.columns[name]
    return [k for k in labels if column[k].casefold() == text.casefold()], column.values()


def _nothing_selected(table: Table, change: Change) -> str:
    spec = table.spec
    cause = f"the selection {dict(change.where)} is empty: table '{spec.name}' has no such row"
    if YEAR in spec.keys and (years := table.labels(YEAR)):
        cause += f"; its years are {year_list(sorted(years))}"
    if spec.sparse:
        cause += f"; to add a row, use 'set' and name every key ({', '.join(spec.keys)})"
    return cause
