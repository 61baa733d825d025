"""A file as named columns of text, each row with its place in the file."""

import csv
import io
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from nordagri.core.errors import Fault, InputError, raise_faults, unknown
from nordagri.core.files.text import read_text
from nordagri.core.paths import AnyPath, input_path

SUFFIXES = (".csv",)
_MISSING = ("", "..")


@dataclass(frozen=True)
class Records:
    """Cells stay text until a caller asks for numbers, so codes keep their leading zeros."""

    file: str
    rows: Sequence[int]
    columns: Mapping[str, Sequence[str]]
    decimal: str | None = None

    def numbers(self, column: str, faults: list[Fault], *, missing_ok: bool = False) -> np.ndarray:
        """A column as floats. A missing or faulty cell is NaN; faults are added to the list."""
        values = np.full(len(self.rows), np.nan)
        for position, (row, cell) in enumerate(zip(self.rows, self.columns[column], strict=True)):
            if cell in _MISSING:
                if not missing_ok:
                    faults.append(Fault("the value is missing", self.file, row, column))
                continue
            try:
                number = float(cell.replace(",", ".") if self.decimal == "," else cell)
            except ValueError:
                number = math.nan
            if math.isfinite(number):
                values[position] = number
            else:
                faults.append(Fault(f"'{cell}' is not a number", self.file, row, column))
        return values


def read_records(path: AnyPath, required: Sequence[str], optional: Sequence[str] = ()) -> Records:
    """Read a table that has the required columns, perhaps the optional ones, and no others."""
    source = input_path(path)
    file = str(source)
    text = read_text(source)
    first_line = text.lstrip().partition("\n")[0]
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=max(",;\t", key=first_line.count))
    try:
        lines = [(reader.line_num, [cell.strip() for cell in cells]) for cells in reader]
    except csv.Error as error:
        raise InputError(Fault(str(error), file, reader.line_num)) from None
    lines = [(row, cells) for row, cells in lines if any(cells)]
    if not lines:
        raise InputError(Fault("the file is empty", file))
    (header_row, header), *body = lines
    known = {name.casefold(): name for name in (*required, *optional)}
    names = [known.get(name.casefold(), name) for name in header]
    causes = [unknown("column", n, known.values()) for n in names if n not in known.values()]
    causes += [f"column '{n}' is missing" for n in required if n not in names]
    causes += [f"column '{n}' occurs twice" for n in names if names.count(n) > 1]
    faults = [Fault(cause, file, header_row) for cause in causes]
    faults += [
        Fault(f"{len(cells)} cells under {len(names)} headings", file, row)
        for row, cells in body
        if len(cells) != len(names)
    ]
    raise_faults(faults)
    columns = {name: [cells[i] for _, cells in body] for i, name in enumerate(names)}
    return Records(file, [row for row, _ in body], columns, source.decimal)
