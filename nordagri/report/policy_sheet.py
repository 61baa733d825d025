"""The sheet of levers that a model's workbook opens on."""

from collections.abc import Sequence
from typing import Any

from nordagri.core import policy_sheet as columns
from nordagri.core.levers import Lever
from nordagri.report.text import printable

_YEARS = {columns.FIRST_YEAR: 10, columns.FINAL_VALUE: 11, columns.FINAL_YEAR: 10}
_BEFORE = {columns.LEVER: 26, "policy": 34, "unit": 18, columns.TODAY: 10, columns.VALUE: 11}
_AFTER = {"lowest": 10, "highest": 10, "meaning": 80, "group": 20, columns.TODAY_AS_MADE: 10}
_HEADINGS = 4


def write_policy(book: Any, levers: Sequence[Lever], bases: Sequence[str], file: str) -> None:
    """A row for each lever. ``bases`` are those of the workbook's tables, with the usual first."""
    sheet = book.add_worksheet(columns.POLICY)
    bold = book.add_format({"bold": True})
    plain = book.add_format({"text_wrap": True, "valign": "top"})
    # As text, 2,5 and 20% and 2030:300 are kept as they are typed, in any language setting.
    shaded = {"bg_color": "#FFF8DC", "locked": False, "valign": "top", "border": 4}
    editable = book.add_format(shaded | {"num_format": "@", "align": "right"})
    has_years = any(lever.from_year for lever in levers)
    how = f"Give a value to each lever that you want to move, save, and run: nordagri effect {file}"
    sheet.write_string(0, 0, printable(how), bold)
    if has_years:
        sheet.write_string(1, 0, "To phase a policy in, add its final value and final year.")
    if bases:
        sheet.write_string(2, 0, columns.BASE, bold)
        sheet.write_blank(2, 1, None, editable)
        sheet.data_validation(2, 1, 2, 1, {"validate": "list", "source": list(bases)})
        sheet.write_string(2, 2, f"If it is empty, the levers act on {bases[0]}.")
    widths = _BEFORE | (_YEARS if has_years else {}) | _AFTER
    for column, (name, width) in enumerate(widths.items()):
        sheet.write_string(_HEADINGS, column, name.replace("_", " "), bold)
        sheet.set_column(column, column, width, options={"hidden": name == columns.TODAY_AS_MADE})
        style = editable if name in (columns.VALUE, *_YEARS) else plain
        for row, lever in enumerate(levers, start=_HEADINGS + 1):
            cell = _cells(lever).get(name)
            if isinstance(cell, str):
                sheet.write_string(row, column, printable(cell), style)
            else:
                sheet.write(row, column, cell, style)
    sheet.freeze_panes(_HEADINGS + 1, 1)
    # A value typed over today's is refused, so only the shaded cells take one.
    sheet.protect(options={"format_columns": True, "format_rows": True})


def _cells(lever: Lever) -> dict[str, str | float | None]:
    money = f", {lever.price_year} prices" if lever.price_year else ""
    return {
        columns.LEVER: lever.name,
        "policy": lever.label,
        "unit": lever.unit + money,
        **dict.fromkeys((columns.TODAY, columns.TODAY_AS_MADE), columns.today_cell(lever)),
        columns.FIRST_YEAR: lever.from_year,
        "lowest": lever.low,
        "highest": lever.high,
        "meaning": lever.meaning,
        "group": lever.group,
    }
