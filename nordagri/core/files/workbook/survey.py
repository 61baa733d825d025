"""What calamine does not tell of a sheet, and what must be known before it reads one.

It gives an error as an empty cell, drops number formats, and sets memory aside for the whole
rectangle of a sheet. So each format has a small survey of its own, which reads no values.
"""

import re
from dataclasses import dataclass, field

Place = tuple[int, int]
"""A row and a column, from 0."""

PER_CENT = "%"
BUILT_IN_FORMATS = {9: "0%", 10: "0.00%"}
_LITERAL = re.compile(r'"[^"]*"|[\\_*].|\[[^\]]*\]')


@dataclass
class Survey:
    """``formats`` holds only those that ``telling`` keeps, and ``texts`` the cells with errors."""

    height: int = 0
    width: int = 0
    formats: dict[Place, str] = field(default_factory=dict)
    texts: dict[Place, str] = field(default_factory=dict)
    merged: list[tuple[Place, Place]] = field(default_factory=list)
    without_result: Place | None = None

    def add(self, row: int, column: int, shown: str = "") -> None:
        """Count a cell that holds something."""
        self.height, self.width = max(self.height, row + 1), max(self.width, column + 1)
        if shown:
            self.formats[row, column] = shown


def telling(number_format: str) -> str:
    """``%``, or the zeros that pad a code, if the format shows another number than is stored."""
    if PER_CENT in _LITERAL.sub("", number_format):
        return PER_CENT
    return number_format if len(number_format) > 1 and not number_format.strip("0") else ""
