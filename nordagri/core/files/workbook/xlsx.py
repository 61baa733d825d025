"""The survey of an xlsx workbook."""

import posixpath
import re
import zipfile
from collections.abc import Callable
from functools import cache
from xml.etree.ElementTree import Element, fromstring, iterparse

from nordagri.core.files.workbook.survey import BUILT_IN_FORMATS, Survey, telling

_ADDRESS = re.compile(r"([A-Za-z]{1,3})(\d{1,7})")


def surveyor(archive: zipfile.ZipFile) -> Callable[[int], Survey]:
    """A function that surveys a sheet by its position, so that only those wanted cost time."""
    parts = {name.casefold().replace("\\", "/"): name for name in archive.namelist()}

    def tree(name: str) -> Element:
        return fromstring(archive.read(parts[name]))

    targets = {
        link.get("Id"): posixpath.join("/xl", link.get("Target", ""))
        for link in tree("xl/_rels/workbook.xml.rels")
    }
    workbook = tree("xl/workbook.xml")
    sheets = [
        next(targets[value] for key, value in sheet.items() if key.endswith("}id"))
        for sheet in workbook.iterfind("{*}sheets/{*}sheet")
    ]
    formats = _formats(tree("xl/styles.xml")) if "xl/styles.xml" in parts else {}
    is_stale = any(map(_is_uncalculated, workbook.iterfind("{*}calcPr")))

    def survey(position: int) -> Survey:
        part = parts[posixpath.normpath(sheets[position])[1:].casefold()]
        return _survey(archive, part, formats, is_stale)

    return survey


def _is_uncalculated(settings: Element) -> bool:
    """Whether the file says that what it stores for its formulas is not their results.

    Libraries that cannot calculate store 0, and ask the spreadsheet to calculate on opening.
    """
    yes, no = ("1", "true"), ("0", "false")
    is_manual = settings.get("calcMode") == "manual" and settings.get("calcOnSave") in no
    return settings.get("fullCalcOnLoad") in yes or settings.get("calcCompleted") in no or is_manual


def _formats(styles: Element) -> dict[str, str]:
    codes = {str(number): code for number, code in BUILT_IN_FORMATS.items()} | {
        entry.get("numFmtId", ""): entry.get("formatCode", "")
        for entry in styles.iterfind("{*}numFmts/{*}numFmt")
    }
    return {
        str(position): telling(codes.get(style.get("numFmtId", ""), ""))
        for position, style in enumerate(styles.iterfind("{*}cellXfs/{*}xf"))
    }


def _survey(archive: zipfile.ZipFile, part: str, formats: dict[str, str], is_stale: bool) -> Survey:
    survey, row = Survey(), -1
    with archive.open(part) as stream:
        for _, element in iterparse(stream):
            if not element.tag.endswith("}row"):
                continue
            space = element.tag.removesuffix("row")
            row, column = int(element.get("r", row + 2)) - 1, -1
            for cell in element:
                if address := cell.get("r"):
                    found = _ADDRESS.fullmatch(address)
                    if not found:
                        raise ValueError(f"a cell has the address '{address}'")
                    row, column = int(found[2]) - 1, _column(found[1])
                else:
                    column += 1
                if not len(cell):
                    continue
                survey.add(row, column, formats.get(cell.get("s", "0"), ""))
                kind, stored = cell.get("t"), cell.findtext(f"{space}v")
                is_empty = not stored and kind not in ("str", "inlineStr")
                if kind == "e":
                    survey.texts[row, column] = stored or "#VALUE!"
                elif cell[0].tag == f"{space}f" and (is_empty or is_stale):
                    survey.without_result = survey.without_result or (row, column)
            element.clear()
    return survey


@cache
def _column(letters: str) -> int:
    return sum((ord(c) - ord("A") + 1) * 26**i for i, c in enumerate(letters.upper()[::-1])) - 1
