"""An open workbook, whose cells calamine reads within the size limits."""

import datetime
import io
import math
import threading
import zipfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import lru_cache

from nordagri.core.errors import Fault, InputError, unknown
from nordagri.core.files import limits
from nordagri.core.files.grid import clean, column_letters
from nordagri.core.files.workbook import ods, xls, xlsx
from nordagri.core.files.workbook.survey import PER_CENT, Survey

Cell = str | float | None
Sheet = list[list[Cell]]

_ZIP, _COMPOUND = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


class ShownInPerCent(float):
    """A number that its cell shows as a hundred times what it holds."""

    __slots__ = ()


def is_workbook(raw: bytes) -> bool:
    """Whether the bytes start as xlsx, ods or xls do."""
    return raw.startswith((_ZIP, _COMPOUND))


class Book:
    """``names`` are the sheets that have cells, in order."""

    def __init__(self, raw: bytes, file: str) -> None:
        from python_calamine import CalamineWorkbook, SheetTypeEnum

        self.file = file
        self._lock = threading.Lock()
        with self._reading():
            self._survey = _surveyor(raw, file)
            self._book = CalamineWorkbook.from_filelike(io.BytesIO(raw))
            self._positions = {
                sheet.name: position
                for position, sheet in enumerate(self._book.sheets_metadata)
                if sheet.typ == SheetTypeEnum.WorkSheet
            }
        self.names = list(self._positions)

    def find(self, name: str) -> str:
        """A sheet's own name, from one in any letter case."""
        for own in self.names:
            if clean(own).casefold() == clean(name).casefold():
                return own
        raise InputError(Fault(unknown("sheet", name, self.names), self.file))

    def place(self, name: str) -> str:
        """What messages call a sheet."""
        return f"{self.file}, sheet '{name}'" if len(self.names) > 1 else self.file

    def sheets(
        self, names: list[str], *, fill_merged: bool = False, need_results: bool = True
    ) -> Iterator[Sheet]:
        """The cells of sheets. With ``fill_merged``, one merged over rows holds for each."""
        spent = 0
        for name in names:
            with self._reading():
                survey = self._survey(self._positions[name])
                # Empty cells count too: one far cell makes a small file a vast sheet.
                limits.check_workbook(spent := spent + survey.height * survey.width, self.file)
                if survey.without_result and need_results:
                    row, column = survey.without_result
                    cause = f"the formula in {column_letters(column)}{row + 1} has no result"
                    advice = "open and save it in Excel, or in LibreOffice after Recalculate Hard"
                    raise InputError(Fault(f"{cause}; {advice}", self.place(name)))
                source = self._book.get_sheet_by_name(name)
                sheet = _cells(source.to_python(skip_empty_area=False), survey)
                merged = [*survey.merged, *(source.merged_cell_ranges or ())] if fill_merged else []
            for (first, column), (last, _) in merged:
                rows = sheet[first : last + 1]
                limits.check_workbook(spent := spent + len(rows[1:]), self.file)
                for cells in rows[1:] if rows and column < len(rows[0]) else ():
                    cells[column] = rows[0][column]
            yield sheet

    @contextmanager
    def _reading(self) -> Iterator[None]:
        try:
            with self._lock:
                yield
        except (InputError, KeyboardInterrupt, SystemExit):
            raise
        except PermissionError:
            raise InputError(Fault("has a password; save it without one", self.file)) from None
        except BaseException as error:
            # Damage surfaces as any error of zipfile, the XML parser or calamine, or as its panic.
            detail = str(error)[:100] or type(error).__name__
            cause = f"is damaged, or not an xlsx workbook, nor xls or ods ({detail})"
            raise InputError(Fault(cause, self.file)) from None


# A model reads a workbook one sheet at a time. The key is the content, so it is never stale.
open_book = lru_cache(maxsize=1)(Book)


def _surveyor(raw: bytes, file: str) -> Callable[[int], Survey]:
    if raw.startswith(_COMPOUND):
        limits.check_bytes(len(raw), limits.MAX_UNPACKED_BYTES, "of an unpacked workbook", file)
        found = xls.surveys(raw)
        # calamine reads all the sheets of these two formats on opening.
        limits.check_workbook(sum(survey.height * survey.width for survey in found), file)
        return found.__getitem__
    archive = zipfile.ZipFile(io.BytesIO(raw))
    # zipfile never unpacks more than the size that a part declares.
    unpacked = sum(part.file_size for part in archive.infolist())
    limits.check_bytes(unpacked, limits.MAX_UNPACKED_BYTES, "of an unpacked workbook", file)
    if damaged := archive.testzip():
        raise ValueError(f"{damaged} fails its checksum")
    names = archive.namelist()
    if "content.xml" in names:
        if b"encryption-data" in archive.read("META-INF/manifest.xml"):
            raise PermissionError
        return ods.surveys(archive, file).__getitem__
    if "encrypted-package" in names:
        raise PermissionError
    if "[Content_Types].xml" not in names or "xl/workbook.bin" in names:
        raise InputError(Fault("is a zip or xlsb file; unpack it, or save it as xlsx or CSV", file))
    return xlsx.surveyor(archive)


def _cells(stored: Sequence[Sequence[object]], survey: Survey) -> Sheet:
    sheet = [[_value(cell) for cell in row] for row in stored]
    sheet += [[] for _ in range(survey.height - len(sheet))]
    for cells in sheet:
        cells += [None] * (survey.width - len(cells))
    for (row, column), shown in survey.formats.items():
        if isinstance(number := sheet[row][column], float):
            if shown == PER_CENT:
                sheet[row][column] = ShownInPerCent(number)
            elif number.is_integer():
                # A code such as 010000, stored as a number and shown with its zeros.
                sheet[row][column] = f"{number:.0f}".zfill(len(shown))
    for (row, column), text in survey.texts.items():
        sheet[row][column] = text
    for cells in sheet:
        while cells and cells[-1] is None:
            cells.pop()
    while sheet and not sheet[-1]:
        sheet.pop()
    width = max(map(len, sheet), default=0)
    return [cells + [None] * (width - len(cells)) for cells in sheet]


def _value(value: object) -> Cell:
    if isinstance(value, str):
        return clean(value) or None
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int | float) and math.isfinite(value):
        return float(value)
    if isinstance(value, datetime.datetime) and value.time() == datetime.time():
        return value.date().isoformat()
    return str(value)
