"""Eurostat's own layouts, brought to the shape of any other wide table."""

import re
from collections.abc import Mapping
from dataclasses import replace

from nordagri.core.files import limits
from nordagri.core.files.grid import HEAD_ROWS, Cells, Grid

TSV_HEADING = re.compile(r'"?\w++(?:,\w++)*+\\\w++"? *+\t')
"""The headings of a TSV file, whose first cell lists the dimensions."""

_CORNER = re.compile(r"(\w++(?:,\w++)*+)\\(\w++)")
_FLAGGED = re.compile(r"(:|-?[\d.,]*\d(?:[eE][+-]?\d+)?) *+([a-z]{0,4}\|?(?:@?[A-Z])?)")
_DIMENSION = re.compile(r"TIME(?:_PERIOD)?|\w+/TIME|.+ \((?:Labels|Codes)\)")


def is_front_matter(title: str, sheets: Mapping[str, Grid]) -> bool:
    """Whether a sheet is one of the two that describe the tables of a Eurostat workbook."""
    is_eurostat = any("[ESTAT]" in grid.cells[0][0] for grid in sheets.values())
    return is_eurostat and title in ("Summary", "Structure")


def as_plain_table(grid: Grid) -> Grid:
    """Give each dimension and each flag a column, or mark the headings; other grids are kept."""
    head = grid.cells[:HEAD_ROWS]
    for header, cells in enumerate(head):
        for position, cell in enumerate(cells[: limits.MAX_DIMENSIONS]):
            if corner := _CORNER.fullmatch(cell):
                if header and corner[2].casefold() not in ("time", "time_period", "geo"):
                    continue
                return _from_tsv(grid, header, position, corner[1].split(","), corner[2])
    named = [i for i, cells in enumerate(head) if _DIMENSION.fullmatch(cells[0])]
    if not named or not any(head[i][0].endswith((")", "/TIME")) for i in named):
        return grid
    top = header = named[0]
    while header + 1 in named and not all(map(_is_corner, head[header + 1])):
        header += 1
    return replace(grid, heading_rows=(top, header))


def _is_corner(cell: str) -> bool:
    return not cell or bool(_DIMENSION.fullmatch(cell))


def _from_tsv(grid: Grid, header: int, corner: int, names: list[str], across: str) -> Grid:
    headings = grid.cells[header]
    limits.check_size(
        len(grid.cells) * (2 * len(headings) + len(names)), limits.MAX_CELLS, "cells", grid.file
    )
    split: dict[str, Cells] = {}

    def value_and_flag(cell: str) -> Cells:
        if cell not in split:
            found = _FLAGGED.fullmatch(cell)
            split[cell] = found.groups() if found and found[2] else (cell, "")
        return split[cell]

    across_top = (cell for heading in headings[corner + 1 :] for cell in (heading, ""))
    table = [(*headings[:corner], *names, *across_top)]
    for cells in grid.cells[header + 1 :]:
        labels = "".join(cells[corner : corner + 1])
        codes = labels.split(",") if len(names) > 1 else [labels]
        if len(codes) != len(names) or cells == headings:
            # A footnote, or a fault that the checks of any table will name.
            table.append(table[0] if cells == headings else cells)
            continue
        values = (part for cell in cells[corner + 1 :] for part in value_and_flag(cell))
        table.append((*cells[:corner], *map(str.strip, codes), *values))
    places = [*range(corner), *[corner] * len(names)]
    places += [i for i in range(corner + 1, max(map(len, grid.cells))) for _ in range(2)]
    return replace(
        grid,
        cells=[*grid.cells[:header], *table],
        columns=places,
        heading_rows=(header, header),
        across="" if across.casefold().startswith("time") else across,
        usual_mark=".",
        form=f"Eurostat's layout, in {grid.form}",
    )
