"""A CSV or BULK reply to values in the order of the selection."""

import math
from collections.abc import Sequence

import numpy as np

from nordagri.core.errors import Fault, InputError
from nordagri.core.files.cube import Dimension
from nordagri.core.files.delimited import read_delimited
from nordagri.core.files.layout import fit_rows
from nordagri.core.files.numbers import Notation, parse_numbers, to_float
from nordagri.core.files.text import decode
from nordagri.statistics.transport import StatBankError


def parse_reply(
    reply: bytes, dimensions: Sequence[Dimension], table: str, *, suppressed: str | None
) -> np.ndarray:
    """The flat values of a cube. Rows may be absent only if a ``suppressed`` value is given."""
    try:
        return _values(reply, dimensions, f"StatBank's reply for {table}", suppressed)
    except InputError as error:
        raise StatBankError(str(error.faults[0])) from None


def _values(
    reply: bytes, dimensions: Sequence[Dimension], place: str, suppressed: str | None
) -> np.ndarray:
    expected = [*(dimension.name.upper() for dimension in dimensions), "INDHOLD"]
    grid = read_delimited(decode(reply, place), place, expected)
    headings = [cell.upper() for cell in grid.cells[0]]
    if sorted(headings) != sorted(expected):
        cause = f"expected the columns {';'.join(expected)}, not {';'.join(headings)[:100]!r}"
        raise InputError(Fault(cause, place))
    if grid.unfinished:
        raise InputError(Fault("the last row is cut short", place))
    body = fit_rows(grid, 0, needed=len(headings))
    *keys, cells = ([row[i] for row in body] for i in map(headings.index, expected))
    positions = np.zeros(len(body), dtype=np.int64)
    for dimension, codes in zip(dimensions, keys, strict=True):
        order = {code.strip(): i for i, code in enumerate(dimension.codes)}
        if stray := set(codes) - order.keys():
            raise InputError(Fault(f"{dimension.name} '{min(stray)}' was not asked for", place))
        positions = positions * len(order) + np.array([order[c] for c in codes], dtype=np.int64)
    count = math.prod(len(dimension.codes) for dimension in dimensions)
    if np.bincount(positions, minlength=1).max() > 1:
        raise InputError(Fault("a combination of codes occurs twice", place))
    if suppressed is None and len(body) < count:
        raise InputError(Fault(f"{len(body):,} of the {count:,} values came", place))
    # The API never groups thousands, so whichever mark occurs is the decimal mark.
    mark = "," if any("," in cell for cell in cells) else "."
    numbers, causes = parse_numbers(cells, Notation(mark, delimiter=grid.delimiter))
    for position, cause in causes.items():
        raise InputError(Fault(cause, place, grid.rows[position + 1]))
    absent = to_float(suppressed or "", ".")
    values = np.full(count, np.nan if absent is None else absent)
    values[positions] = numbers
    return values
