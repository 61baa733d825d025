"""The survey of an OpenDocument spreadsheet."""

import zipfile
from itertools import product
from xml.etree.ElementTree import Element, iterparse

from nordagri.core.files import limits
from nordagri.core.files.workbook.survey import PER_CENT, Survey

_TABLE, _OFFICE, _TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("table", "office", "text")
)
_CALC = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}"


def surveys(archive: zipfile.ZipFile, file: str) -> list[Survey]:
    """Every sheet's survey."""
    found, survey, row, spent = [], Survey(), 0, 0
    with archive.open("content.xml") as stream:
        for _, element in iterparse(stream):
            if element.tag == f"{_TABLE}table":
                spent += survey.height * survey.width
                found.append(survey)
                survey, row = Survey(), 0
            elif element.tag == f"{_TABLE}table-row":
                rows, column = range(row, row + _count(element, "rows-repeated")), 0
                for cell in element:
                    columns = range(column, column + _count(cell, "columns-repeated"))
                    if len(cell) or cell.get(f"{_OFFICE}value-type") or _is_formula(cell):
                        # One element may stand for a million cells, so the size comes first.
                        survey.add(rows[-1], columns[-1])
                        limits.check_workbook(spent + survey.height * survey.width, file)
                        _look_at(cell, rows, columns, survey)
                    column = columns.stop
                row = rows.stop
                element.clear()
    return found


def _count(element: Element, what: str) -> int:
    return max(1, int(element.get(f"{_TABLE}number-{what}", 1)))


def _is_formula(cell: Element) -> bool:
    return f"{_TABLE}formula" in cell.attrib


def _look_at(cell: Element, rows: range, columns: range, survey: Survey) -> None:
    kind, first = cell.get(f"{_OFFICE}value-type"), (rows[0], columns[0])
    shown = cell.findtext(f"{_TEXT}p") or ""
    is_error = cell.get(f"{_CALC}value-type") == "error"
    if is_error or (kind == "float" and shown.isalpha()):
        # LibreOffice may store TRUE as the number 1.
        survey.texts |= dict.fromkeys(product(rows, columns), shown)
    elif kind == "percentage":
        survey.formats |= dict.fromkeys(product(rows, columns), PER_CENT)
    elif kind == "float" and len(shown) > 1 and shown.isdecimal() and shown[0] == "0":
        survey.formats |= dict.fromkeys(product(rows, columns), "0" * len(shown))
    elif _is_formula(cell) and not (kind or len(cell)):
        survey.without_result = survey.without_result or first
    if (span := _count(cell, "rows-spanned")) > 1:
        survey.merged.append((first, (rows[0] + span - 1, columns[0])))
