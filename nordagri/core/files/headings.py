"""Where a grid's titles end and its headings stand, and which of its columns hold values."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence

from nordagri.core.errors import Fault, InputError
from nordagri.core.files.grid import (
    HEAD_ROWS,
    REMARK_NAMES,
    VALUE_NAMES,
    YEAR_NAMES,
    Cells,
    Grid,
    extent,
    filled,
    first_text,
    heading_key,
    indent,
    padded,
)
from nordagri.core.files.numbers import MISSING, is_number

_YEAR = re.compile(r"(?:18|19|20|21)\d\d")
_PERIOD = re.compile(_YEAR.pattern + r"(?:\*|[KQHMUW]\d\d?|(?:[-/:]\d{2,4}){1,2})?", re.IGNORECASE)
_CODE = re.compile(r"0\d+")
_CODE_NAME = re.compile(r"(?:^|_)(?:id|nr)$|code$|kode$")
_SAMPLE_CELLS = 200_000


def time_name(labels: Iterable[str]) -> str | None:
    """``year`` or ``time``, if that is what the labels are."""
    distinct = set(labels)
    if all(map(_YEAR.fullmatch, distinct)):
        return "year"
    return "time" if all(map(_PERIOD.fullmatch, distinct)) else None


def has_row_numbers(grid: Grid, header: int) -> bool:
    """Whether the first column is the unnamed count of rows that pandas and R write."""
    body = grid.cells[header + 1 : header + HEAD_ROWS]
    counts = (all(c[0] == str(n) for n, c in enumerate(body, start=first)) for first in (0, 1))
    return indent(grid.cells[header]) == 1 and any(counts)


def value_column(grid: Grid, header: int) -> int | None:
    """The column of values, if this row heads a long table."""
    cells = grid.cells[header]
    named = [i for i, cell in enumerate(cells) if heading_key(cell) in VALUE_NAMES]
    if len(named) != 1 or any(map(_is_value, cells)):
        return None
    if filled(cells) == 1 and max(map(extent, grid.cells[:HEAD_ROWS])) > 1:
        return None
    return named[0] if cells[0] or has_row_numbers(grid, header) else None


def heading_rows(grid: Grid) -> tuple[int, int]:
    """The first and last row of a wide table's headings."""
    head = grid.cells[:HEAD_ROWS]
    extents = Counter(extent(cells) for cells in head[1:] if any(map(_is_value, cells[1:])))
    if not extents:
        cause = "no table of numbers was found; cells are parted by commas, semicolons or tabs"
        raise InputError(Fault(cause, grid.file))
    width = extents.most_common(1)[0][0]
    top = header = next(i for i in range(len(head)) if _starts_headings(grid, i, width))
    while header + 1 < len(head):
        above, cells = head[header], head[header + 1]
        is_apart = grid.rows[header + 1] > grid.rows[header] + 1
        if _is_title(above, cells, width, is_apart):
            top = header + 1
        elif not _is_lower_heading(above, cells, width):
            break
        header += 1
    return top, header


def _starts_headings(grid: Grid, position: int, width: int) -> bool:
    cells, rows = grid.cells[position], grid.rows[position : position + 2]
    is_centred_title = filled(cells) == 1 and rows[-1] > rows[0] + 1
    if is_centred_title and not _PERIOD.fullmatch(first_text(cells)):
        return False
    return extent(cells) >= width or indent(cells) > 0


def _is_title(above: Cells, cells: Cells, width: int, is_apart: bool) -> bool:
    """Whether a row as wide as the table is a title, split by its commas, over the headings."""
    if indent(above) or extent(cells) < width or any(map(_PERIOD.fullmatch, above[1:])):
        return False
    if YEAR_NAMES.intersection(map(heading_key, above)) or any(map(_is_value, above)):
        return False
    if time_name(cells[1:width]) and width > 3:
        return True
    names_time = bool(YEAR_NAMES.intersection(map(heading_key, cells)))
    return (is_apart or names_time or width == 2) and not any(map(_is_value, cells))


def _is_lower_heading(above: Cells, cells: Cells, width: int) -> bool:
    lead = indent(above)
    if not lead or indent(cells) >= lead:
        return lead > 0
    # Names over the label columns, and years under a heading that spans them.
    across = padded(above, width)[lead:]
    spans = "" in across or len(set(across)) < len(across)
    names = all(_PERIOD.fullmatch(c) or not _is_value(c) for c in cells[lead:width])
    return extent(cells) >= width and spans and names


def check_titles(grid: Grid, top: int) -> None:
    """Refuse values above the headings, which would be passed over as titles."""
    width = filled(grid.cells[top])
    for row, cells in zip(grid.rows[:top], grid.cells[:top], strict=True):
        numbers = [cell for cell in cells[1:] if is_number(cell) and not _YEAR.fullmatch(cell)]
        if numbers and filled(cells) >= min(width, 3) and not cells[0].endswith(":"):
            cause = f"values stand above the headings in row {grid.rows[top]}"
            raise InputError(Fault(cause, grid.file, row))


def value_columns(grid: Grid, header: int, levels: Sequence[Cells]) -> list[int]:
    """The columns of a wide table that hold values; the others hold labels."""
    names = levels[-1]
    periods = [i for i, name in enumerate(names) if _PERIOD.fullmatch(name)]
    if len(levels) > 1:
        return list(range(min([indent(levels[0]), *periods[:1]]), len(names)))
    place = (grid.file, grid.rows[header])
    odd = [name for name in names if _is_value(name) and not _PERIOD.fullmatch(name)]
    if names[0] and odd and not any(map(_CODE.fullmatch, odd)):
        raise InputError(Fault(f"the table needs a row of headings; '{odd[0]}' is a value", *place))
    has_time = bool(YEAR_NAMES.intersection(map(heading_key, names)))
    start = periods[0] if periods else indent(names) or int(not has_time)
    sample = grid.cells[header + 1 : header + 2 + _SAMPLE_CELLS // len(names)]
    found: list[int] = []
    for i in reversed(range(start, len(names))):
        cells = [row[i] for row in sample if i < len(row) and row[i]]
        if _PERIOD.fullmatch(names[i]) or _holds_values(heading_key(names[i]), cells):
            found.append(i)
        elif found and not periods and heading_key(names[i]) not in YEAR_NAMES:
            # Numbers to the left of a column of text are codes.
            if any(row[j] for row in sample for j in found if j < len(row)):
                break
            found.clear()
    if not found:
        cause = "no column of numbers was found; name it 'value' to see what is wrong with it"
        raise InputError(Fault(cause, *place))
    if unnamed := [i + 1 for i in found if not names[i]]:
        raise InputError(Fault(f"column {unnamed[-1]} has values but no heading", *place))
    return found[::-1]


def _holds_values(key: str, cells: Sequence[str]) -> bool:
    if key in YEAR_NAMES or key in REMARK_NAMES or _CODE_NAME.search(key):
        return False
    # One number is enough: a column with typing errors must be refused, not pass for labels.
    return not cells or (any(map(_is_value, cells)) and not any(map(_CODE.fullmatch, cells)))


def _is_value(cell: str) -> bool:
    """NA alone shows nothing: it is also a code."""
    return is_number(cell) or (cell in MISSING and cell not in ("", "NA"))
