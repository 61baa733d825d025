"""A model's tables as one workbook, to edit in Excel."""

import io
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import xlsxwriter

from nordagri.core import book
from nordagri.core.folders import write_file
from nordagri.core.inputs import Schema
from nordagri.core.originals import RECORD, Original
from nordagri.core.sets import LabelSet
from nordagri.core.tables import Table
from nordagri.core.version import __version__
from nordagri.report.text import printable
from nordagri.report.workbook import fill_sheet

_COLUMNS = {"sheet": 24, "holds": 60, "keys": 30, "unit": 28, "rows": 7, "assumed": 9}
_COLUMNS |= {"sources": 60, book.FINGERPRINT: 18}
_MOST_LISTED = 4
_PIECE = 30_000  # a cell holds 32,767 characters


def write_tables(
    schema: Schema,
    file: Path,
    *,
    overwrite: bool = False,
    own: Mapping[str, Table | LabelSet] | None = None,
    own_base_year: str | None = None,
) -> int:
    """Write an index, then a sheet for each table and set. Returns the number of those.

    ``own`` holds those that take the place of bundled ones.
    """
    bundled = schema.contents()
    contents = {**bundled, **(own or {})}
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"in_memory": True}) as workbook:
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
            index.write_url(row, 0, f"internal:'{sheet.name}'!A1", link, name)
            for column, cell in enumerate(_entry(content, bundled[name]), start=1):
                write = index.write_string if isinstance(cell, str) else index.write_number
                write(row, column, cell, wrapped)
        _write_record(workbook.add_worksheet(RECORD), Original.of(bundled).as_text())
    write_file(buffer.getvalue(), file, overwrite=overwrite)
    return len(contents)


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
        ", ".join(spec.keys) + (" (may change from a given year)" if spec.dated else ""),
        _some([content.unit(key) for key in rows]),
        len(rows),
        sum(row.status == "assumed" for row in rows.values()),
        _some([row.source for row in rows.values()]),
        bundled.digest.hex()[:16],
    ]


def _some(texts: list[str]) -> str:
    distinct = list(dict.fromkeys(filter(None, texts)))
    return printable(
        "; ".join(distinct[:_MOST_LISTED]) + ("; …" if len(distinct) > _MOST_LISTED else "")
    )
