"""Where a grid's titles end and its headings stand."""

from collections import Counter
from collections.abc import Collection, Sequence

from nordagri.core.errors import Fault, InputError
from nordagri.core.files.grid import (
    HEAD_ROWS,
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
from nordagri.core.files.numbers import is_number, is_value
from nordagri.core.files.periods import is_figure, is_period, time_name, year_of


def has_row_numbers(grid: Grid, header: int) -> bool:
    """Whether the first column is the unnamed count of rows that pandas and R write."""
    body = grid.cells[header + 1 : header + HEAD_ROWS]
    counts = (all(c[0] == str(n) for n, c in enumerate(body, start=first)) for first in (0, 1))
    return indent(grid.cells[header]) == 1 and any(counts)


def value_column(grid: Grid, header: int) -> int | None:
    """The column of values, if this row heads a long table."""
    cells = grid.cells[header]
    # SDMX may follow a column's code with a colon and its name.
    keys = [heading_key("obs_value" if c.startswith("OBS_VALUE:") else c) for c in cells]
    named = [i for i, key in enumerate(keys) if key in VALUE_NAMES]
    if len(named) != 1 or any(map(is_value, cells)):
        return None
    if filled(cells) == 1 and max(map(extent, grid.cells[:HEAD_ROWS])) > 1:
        return None
    if _is_one_of_several(grid, header, named[0]):
        return None
    return named[0] if cells[0] or has_row_numbers(grid, header) else None


def _is_one_of_several(grid: Grid, header: int, column: int) -> bool:
    """Whether the row has another row of headings above or under it, and so heads a wide table."""
    names = list(filter(None, grid.cells[header]))
    if header and len(set(names)) < len(names) and filled(grid.cells[header - 1]) > 1:
        return not grid.is_apart(header)
    if header + 2 >= len(grid.cells) or grid.cells[header + 1][0]:
        return False
    return bool(grid.cell(header + 1, column)) and not any(map(is_value, grid.cells[header + 1]))


def heading_rows(grid: Grid) -> tuple[int, int]:
    """The first and last row of a wide table's headings."""
    head = grid.cells[:HEAD_ROWS]
    extents = Counter(extent(cells) for cells in head[1:] if any(map(is_value, cells[1:])))
    if not extents:
        if any(map(is_value, (cells[0] for cells in head[1:]))) and extent(head[0]) > 1:
            return 0, 0
        cause = "no table of numbers was found; cells are parted by commas, semicolons or tabs"
        raise InputError(Fault(cause, grid.file))
    width = extents.most_common(1)[0][0]
    top = header = next(i for i in range(len(head)) if _starts_headings(grid, i, width))
    numeric = _numeric_columns(head[header + 1 :])
    while header + 1 < len(head):
        above, cells = head[header], head[header + 1]
        if _is_title(above, cells, width, grid.is_apart(header + 1)):
            top = header + 1
        elif not _is_lower_heading(above, cells, width, numeric):
            break
        header += 1
    while top and _is_upper_heading(grid, top, header, numeric):
        top -= 1
    return top, header


def _numeric_columns(rows: Sequence[Cells]) -> list[int]:
    return sorted({i for cells in rows for i, cell in enumerate(cells) if i and is_figure(cell)})


def _starts_headings(grid: Grid, position: int, width: int) -> bool:
    cells = grid.cells[position]
    is_last = position + 1 == len(grid.cells)
    is_centred_title = filled(cells) == 1 and not is_last and grid.is_apart(position + 1)
    if is_centred_title and not is_period(first_text(cells)):
        return False
    # The last period may have an unnamed column of flags or a second variable after it.
    spans_the_end = len(cells) >= width and sum(map(is_period, cells[1:])) > 1
    return extent(cells) >= width or indent(cells) > 0 or spans_the_end


def _is_title(above: Cells, cells: Cells, width: int, is_apart: bool) -> bool:
    """Whether a row as wide as the table is a title, split by its commas, over the headings."""
    if indent(above) or extent(cells) < width or any(map(is_period, above[1:])):
        return False
    if _names_time(above) or any(map(is_value, above)):
        return False
    periods = list(cells[1:width])
    if width > 3 and time_name(periods) and sorted(periods) in (periods, periods[::-1]):
        return True
    return (is_apart or _names_time(cells) or width == 2) and not any(map(is_value, cells))


def _names_time(cells: Cells) -> bool:
    return bool(YEAR_NAMES.intersection(map(heading_key, cells)))


def _spans(cells: Cells, columns: Collection[int]) -> bool:
    """Whether a row fails to tell these columns apart."""
    texts = [cells[i] if i < len(cells) else "" for i in columns]
    return "" in texts or len(set(texts)) < len(texts)


def _is_lower_heading(above: Cells, cells: Cells, width: int, numeric: Sequence[int]) -> bool:
    lead = indent(above)
    if lead and indent(cells) >= lead:
        return True
    if lead:
        # Names over the label columns, and years under a heading that spans them.
        is_named = not any(map(is_figure, cells[lead:width]))
        years = {year_of(cell) for cell in cells[lead:width]}
        is_one_year = width - lead > 1 and len(years) == 1 and None not in years
        is_spanned = _spans(above, range(lead, width))
        is_year_row = is_one_year and bool(numeric) and not any(map(is_period, above))
        return extent(cells) >= width and is_named and (is_spanned or is_year_row)
    texts = [cells[i] for i in numeric if i < len(cells)]
    if not any(texts) or any(map(is_figure, cells)):
        return False
    if not cells[0] or cells[0] == above[0]:
        # A row of units or years under the names, with the corner empty or merged.
        return cells != above
    is_whole = len(texts) == len(numeric) and all(texts)
    has_periods = all(map(is_period, texts))
    return is_whole and (_spans(above, numeric) or (has_periods and _names_time(cells[:1])))


def _is_upper_heading(grid: Grid, top: int, header: int, numeric: Sequence[int]) -> bool:
    """Whether the row above the headings, which has passed for a title, spans their columns."""
    above, below = grid.cells[top - 1], grid.cells[top]
    named = [i for i in numeric if any(grid.cell(r, i) for r in range(top, header + 1))]
    texts = padded(above, max(named, default=0) + 1)
    over = [i for i in named if texts[i]]
    if not over or any(map(is_figure, above)) or above[0].endswith(":"):
        return False
    keys = [tuple(grid.cell(row, i) for row in range(top, header + 1)) for i in named]
    if len(set(keys)) < len(keys) or _repeats(below, named):
        return True
    if grid.is_apart(top) or len(above) <= named[-1]:
        return False
    first = next((i for i in named if is_period(grid.cell(header, i))), named[0])
    has_one_corner = not above[0] or below[0] in ("", above[0]) or _names_time(below[:1])
    has_gaps = len(over) > 1 and _spans(above, [i for i in named if i >= first])
    return first in over and (has_one_corner or has_gaps)


def _repeats(cells: Cells, columns: Sequence[int]) -> bool:
    """Whether a heading comes again after another, as it does under a wider one."""
    texts = [cells[i] for i in columns if i < len(cells) and cells[i]]
    runs = [text for i, text in enumerate(texts) if not i or text != texts[i - 1]]
    return len(set(runs)) < len(runs)


def label_names_row(grid: Grid, top: int, header: int) -> Cells | None:
    """The row under the headings, if it only names the label columns, as in Eurostat and pandas."""
    first, *rest = grid.cells[header + 1 : header + HEAD_ROWS] or [()]
    if not (rest and first[0]) or any(map(is_value, first)) or indent(rest[0]):
        return None
    if first[0].endswith(("(Labels)", "(Codes)")):
        return first
    # Each row of headings then has its own name in the corner.
    corners = {cells[0] for cells in grid.cells[top : header + 1]} - {""}
    is_alone = all(extent(cells) > extent(first) for cells in rest[:-1] or rest)
    has_corners = corners == {"TIME"} or len(corners) == header + 1 - top > 1
    return first if has_corners and is_alone else None


def check_titles(grid: Grid, top: int) -> None:
    """Refuse values above the headings, which would be passed over as titles."""
    width = filled(grid.cells[top])
    for row, cells in zip(grid.rows[:top], grid.cells[:top], strict=True):
        numbers = [cell for cell in cells[1:] if is_number(cell) and not is_period(cell)]
        if numbers and filled(cells) >= min(width, 3) and not cells[0].endswith(":"):
            cause = f"values stand above the headings in row {grid.rows[top]}"
            raise InputError(Fault(cause, grid.file, row))
