"""The rows of a wide table's headings, of which the upper ones span several columns."""

from nordagri.core.errors import Fault, InputError
from nordagri.core.files.columns import Column
from nordagri.core.files.grid import Cells, Grid, as_line, extent, padded
from nordagri.core.files.roles import FLAG


def heading_levels(grid: Grid, top: int, header: int) -> list[Cells]:
    """The rows of headings at one width, which takes in an unnamed last column of flags."""
    width = max(map(extent, grid.cells[top : header + 1]))
    beyond = {cells[width] for cells in grid.cells[header + 1 :] if len(cells) > width} - {""}
    if beyond and len(grid.cells[header]) > width and all(map(FLAG.fullmatch, beyond)):
        width += 1
    return [padded(cells, width) for cells in grid.cells[top : header + 1]]


def spread_headings(
    levels: list[Cells], values: list[Column], place: tuple[str, int]
) -> list[Cells]:
    """A heading above the lowest row holds for the empty cells to its right, under its own."""
    paths: list[Cells] = []
    last = ("",) * len(levels)
    for i in range(values[-1].position + 1):
        own = tuple(level[i] for level in levels)
        if i < values[0].position and (not i or not own[-1] or len(set(own) - {""}) < 2):
            # The heading of a label column spans nothing.
            own = last = ("",) * len(levels)
        same = next(
            (n for n, text in enumerate(own[:-1]) if text and text != last[n]), len(own) - 1
        )
        paths.append(last := last[:same] + own[same:])
    keys = [paths[column.position] for column in values]
    first_with: dict[Cells, Column] = {}
    for column, key in zip(values, keys, strict=True):
        if (other := first_with.setdefault(key, column)) is not column:
            cause = (
                f"columns {other.place} and {column.place} have the same heading, "
                f"'{as_line(key)}'; give each its own, in this row or in one just above it"
            )
            raise InputError(Fault(cause, *place))
    if not keys[0][0] and len(levels) > 1 and len({key[-1] for key in keys}) < len(keys):
        cause = (
            f"column {values[0].place} has no heading above '{keys[0][-1]}'; "
            "put a heading that spans several columns over the first of them"
        )
        raise InputError(Fault(cause, *place))
    return list(zip(*keys, strict=True))
