"""A model's tables as one workbook, to edit in Excel."""

import io
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import xlsxwriter

from nordagri.core import book
from nordagri.core.folders import write_file
from nordagri.core.inputs import Schema
from nordagri.core.originals import RECORD, Original
from nordagri.core.plugins import load_model
from nordagri.core.policy_sheet import listed_levers
from nordagri.core.sets import LabelSet
from nordagri.core.tables import Measure, Table
from nordagri.core.version import __version__
from nordagri.report.policy_sheet import write_policy
from nordagri.report.text import printable
from nordagri.report.workbook import fill_sheet

_COLUMNS = {"sheet": 24, "holds": 60, "keys": 30, "unit": 28, "rows": 7, "assumed": 9}
_COLUMNS |= {"sources": 60, book.FINGERPRINT: 18}
_MOST_LISTED, _ROWS_OFFERED = 4, 200
_LONGEST_LIST = 255  # the characters of a drop-down list
_PIECE = 30_000  # a cell holds 32,767 characters


def write_tables(
    schema: Schema,
    file: Path,
    *,
    own: Mapping[str, Table | LabelSet] | None = None,
    own_base_year: str | None = None,
) -> int:
    """Write the levers, an index, and each table and set. Returns the number of the last two.

    ``own`` holds those that take the place of bundled ones.
    """
    bundled = schema.contents()
    contents = {**bundled, **(own or {})}
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"in_memory": True}) as workbook:
        if levers := listed_levers(schema):
            bases = load_model(schema.model).bases_of(schema.edition)
            write_policy(workbook, levers, bases, file.name)
        index = workbook.add_worksheet(book.INDEX)
        bold = workbook.add_format({"bold": True})
        wrapped = workbook.add_format({"text_wrap": True, "valign": "top"})
        link = workbook.add_format({"font_color": "#0072B2", "underline": 1, "valign": "top"})
        editable = workbook.add_format({"bg_color": "#FFF8DC"})
        head = [
            (book.MODEL, schema.model),
            *([(book.EDITION, schema.edition)] if schema.edition else []),
            ("made with", f"nordagri {__version__}"),
            ("as a policy", f"edit the shaded columns, and run: nordagri effect {file.name}"),
            ("as a base year", f"give --data {file.name} to any run, and name it in the next row"),
            (book.OWN_BASE_YEAR.replace("_", " "), own_base_year or ""),
        ]
        for row, (name, text) in enumerate(head):
            index.write_string(row, 0, name, bold)
            index.write_string(row, 1, printable(text), None if text else editable)
        for column, (name, width) in enumerate(_COLUMNS.items()):
            index.write_string(len(head) + 1, column, name, bold)
            index.set_column(column, column, width)
        for row, (name, content) in enumerate(contents.items(), start=len(head) + 2):
            sheet = workbook.add_worksheet(book.sheet_name(name))
            fill_sheet(sheet, book.sheet_frame(content), bold, {"value": editable})
            if isinstance(content, Table) and not len(content):
                _say_what_fits(sheet, content)
            index.write_url(row, 0, f"internal:'{sheet.name}'!A1", link, name)
            for column, cell in enumerate(_entry(content, bundled[name]), start=1):
                write = index.write_string if isinstance(cell, str) else index.write_number
                write(row, column, cell, wrapped)
        _write_record(workbook.add_worksheet(RECORD), Original.of(bundled).as_text())
    write_file(buffer.getvalue(), file, overwrite=False)
    return len(contents)


def _say_what_fits(sheet: Any, table: Table) -> None:
    """An empty table has no row to copy. A text box is no cell, so it is never read as one."""
    spec = table.spec
    lines = [spec.description, "Add a row for each value.", f"Unit: {'; '.join(_units(table))}"]
    for column, key in enumerate(spec.keys):
        labels = table.sets[key].labels if key in table.sets else ()
        lines.append(f"{key}: {', '.join(labels) or 'any year'}")
        if 0 < len(",".join(labels)) <= _LONGEST_LIST:
            choice = {"validate": "list", "source": list(labels), "show_error": False}
            sheet.data_validation(1, column, _ROWS_OFFERED, column, choice)
    text = printable("\n".join(lines))
    height = 20 * sum(len(line) // 70 + 1 for line in text.splitlines()) + 20
    sheet.insert_textbox(1, len(spec.keys) + 6, text, {"width": 560, "height": height})


def _units(table: Table) -> list[str]:
    """The units that a table has, or that its rows would have."""
    if len(table):
        return [table.unit(key) for key in table.rows]
    measure = table.spec.measure
    if isinstance(measure, Measure):
        return [re.sub(r"{(\w+)}", r"units of the \1", measure.unit)]
    return [f"{own.unit} for {label}" for label, own in measure.items()]


def _write_record(sheet: Any, text: str) -> None:
    sheet.write_string(0, 0, "The values that this workbook was made with. Leave them as they are.")
    for row, start in enumerate(range(0, len(text), _PIECE), start=1):
        sheet.write_string(row, 0, f"|{text[start : start + _PIECE]}|")
    sheet.hide()


def _entry(content: Table | LabelSet, bundled: Table | LabelSet) -> list[Any]:
    if isinstance(content, LabelSet):
        return ["The labels that tables use. A policy cannot change them.", "", "", len(content)]
    spec, rows = content.spec, content.rows
    return [
        spec.description,
        _keys(content) + (" (may change from a given year)" if spec.dated else ""),
        _some(_units(content)) if rows else "; ".join(_units(content)),
        len(rows),
        sum(row.status == "assumed" for row in rows.values()),
        _some([row.source for row in rows.values()]),
        bundled.digest.hex()[:16],
    ]


def _keys(table: Table) -> str:
    if len(table):
        return ", ".join(table.spec.keys)
    return "; ".join(f"{key}: {', '.join(labels)}" for key, labels in table.sets.items())


def _some(texts: list[str]) -> str:
    distinct = list(dict.fromkeys(filter(None, texts)))
    return printable(
        "; ".join(distinct[:_MOST_LISTED]) + ("; …" if len(distinct) > _MOST_LISTED else "")
    )
