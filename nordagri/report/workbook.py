"""A page's tidy tables as an Excel workbook, in which no text becomes a formula or a link."""

import io
import math
from numbers import Real
from pathlib import Path
from typing import Any

import pandas as pd
import xlsxwriter

from nordagri.core.language import phrase, translatable, translated
from nordagri.core.version import __version__
from nordagri.report.page import Fact, KeyFigure, Page, SideBySide
from nordagri.report.text import printable
from nordagri.studies.headlines import Note

_SHEET_ROWS = 1_048_575  # Excel's limit, less the headings
_WIDEST = 60


def write_workbook(page: Page, file: Path) -> None:
    """Write the page's workbook."""
    file.write_bytes(workbook_of(page))


def workbook_of(page: Page) -> bytes:
    """One sheet a table, with headings in the first row, and last a sheet about the report."""
    return page.language.copy().run(_workbook, page)


def _workbook(page: Page) -> bytes:
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"in_memory": True}) as book:
        bold = book.add_format({"bold": True})
        for english, table in {**page.sheets, translatable("about"): _about(page)}.items():
            name, frame = translated(english), table.rename(columns=translated)
            for part, start in enumerate(range(0, len(frame), _SHEET_ROWS), start=1):
                sheet = book.add_worksheet(name if part == 1 else f"{name} {part}")
                fill_sheet(sheet, frame.iloc[start : start + _SHEET_ROWS], bold, {})
    return buffer.getvalue()


def _about(page: Page) -> pd.DataFrame:
    rows = [
        (phrase("title"), page.title),
        (phrase("kind"), page.kind),
        (phrase("description"), page.lead),
        *((fact.term, fact.text) for fact in page.policy),
        (phrase("answer"), " ".join(page.answer)),
        (phrase("basis"), page.basis),
        *((phrase("warning"), warning) for warning in page.warnings),
    ]
    for block in page.blocks:
        if isinstance(block, Fact):
            rows.append((block.term, block.text))
        elif isinstance(block, Note):
            rows.append((phrase("note"), str(block)))
        elif isinstance(block, str):
            rows.append((phrase("note"), block))
        elif isinstance(block, SideBySide):
            for label, unit, cells in block.rows:
                pairs = zip(block.columns, cells, strict=True)
                rows.append(
                    (label, "; ".join(f"{n}: {x} {unit}".strip() for n, (x, _) in pairs if n))
                )
        elif isinstance(block, KeyFigure):
            label = block.label + (f" [{block.mark}]" if block.mark else "")
            texts = (f"{block.value} {block.unit}".strip(), block.range, block.detail)
            rows.append((label, "; ".join(filter(None, texts))))
    rows.append((phrase("made with"), f"nordagri {__version__}"))
    return pd.DataFrame([row for row in rows if row[1]], columns=["name", "text"])


def fill_sheet(sheet: Any, frame: pd.DataFrame, bold: Any, styles: dict[str, Any]) -> None:
    """Write a table from the first cell. ``styles`` are for the numbers of some columns."""
    for column, (name, cells) in enumerate(frame.items()):
        sheet.write_string(0, column, printable(name), bold)
        texts: dict[Any, str] = {}
        for row, cell in enumerate(cells.astype(object).where(cells.notna(), "").tolist(), start=1):
            if not isinstance(cell, str) and isinstance(cell, Real) and math.isfinite(cell):
                sheet.write_number(row, column, cell, styles.get(name))
            elif cell != "":
                if cell not in texts:
                    texts[cell] = printable(cell)
                sheet.write_string(row, column, texts[cell])
        longest = max(len(str(name)) + 2, 10, *map(len, texts.values()))
        sheet.set_column(column, column, min(longest + 2, _WIDEST))
    sheet.freeze_panes(1, 0)
    sheet.autofilter(0, 0, len(frame), len(frame.columns) - 1)
