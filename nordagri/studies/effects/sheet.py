"""The levers' positions on a workbook's Policy sheet."""

from collections.abc import Mapping

from nordagri.core import policy_sheet as columns
from nordagri.core.errors import Fault, InputError, raise_faults
from nordagri.core.files.workbook.book import Cell, ShownInPerCent
from nordagri.core.levers import Lever, Position
from nordagri.core.plugins import Model
from nordagri.core.policy_sheet import PolicySheet
from nordagri.core.positions import lever_named, read_position
from nordagri.core.run_inputs import Inputs
from nordagri.core.tables import parse_year


def sheet_positions(
    sheet: PolicySheet, model: Model, inputs: Inputs, from_year: int | None
) -> dict[str, Position]:
    """Each moved lever's position. ``from_year`` is for those that have no first year."""
    found: dict[str, Position] = {}
    faults: list[Fault] = []
    for number, row in sheet.moved.items():
        try:
            lever = lever_named(model, inputs, row[columns.LEVER] or "")
            if lever.name in found:
                raise InputError(f"the lever '{lever.name}' is given twice")
            found[lever.name] = _position(lever, row, from_year)
        except InputError as error:
            cause, column = error.faults[0].cause, error.faults[0].column or columns.LEVER
            faults.append(Fault(cause, sheet.place, number, column.replace("_", " ")))
    raise_faults(faults)
    return found


def _position(lever: Lever, row: Mapping[str, Cell], from_year: int | None) -> Position:
    first, final = _year(row, columns.FIRST_YEAR), _year(row, columns.FINAL_YEAR)
    if from_year is not None and first not in (None, lever.from_year, from_year):
        cause = f"this is {first}, and the first year that was asked for is {from_year}"
        raise InputError(Fault(cause, column=columns.FIRST_YEAR))
    first = from_year or first
    start = _value(lever, row, columns.VALUE, first)
    if final is None and row.get(columns.FINAL_VALUE) is None:
        return start
    first = first or lever.from_year
    if final is None or first is None or final <= first:
        cause = "a final value needs a final year, after the first year"
        raise InputError(Fault(cause, column=columns.FINAL_YEAR))
    ends = [
        _value(lever, row, columns.VALUE, first),
        _value(lever, row, columns.FINAL_VALUE, final),
    ]
    if any(not isinstance(end, Mapping) or len(end) > 1 for end in ends):
        raise InputError(Fault("a path needs no final value", column=columns.FINAL_VALUE))
    return {year: x for end in ends if isinstance(end, Mapping) for year, x in end.items()}


def _year(row: Mapping[str, Cell], column: str) -> int | None:
    if (cell := row.get(column)) is None:
        return None
    if (year := parse_year(str(cell))) is None:
        raise InputError(Fault(f"'{str(cell).removesuffix('.0')}' is not a year", column=column))
    return year


def _value(lever: Lever, row: Mapping[str, Cell], column: str, year: int | None) -> Position:
    cell = row.get(column)
    # A spreadsheet keeps 20 % as 0.2.
    if isinstance(cell, ShownInPerCent):
        cell = round(100 * cell, 10) if lever.unit.startswith("%") else f"{100 * cell:g} %"
    try:
        return read_position(lever, "" if cell is None else cell, year)
    except InputError as error:
        raise InputError(Fault(str(error), column=column)) from None
