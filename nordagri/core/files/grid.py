"""The cells of a delimited file or a sheet, and the notes around them."""

import re
import unicodedata
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from itertools import compress, count

from nordagri.core.files.numbers import is_number

Cells = tuple[str, ...]

HEAD_ROWS = 100
"""How far down a file the headings are looked for."""

YEAR_NAMES = frozenset({"year", "tid", "time", "år", "aar", "time_period", "vuosi"})
VALUE_NAMES = frozenset({"value", "indhold", "obs_value"})
REMARK_NAMES = frozenset({"unit", "status", "source", "note", "description"})

_HEADED = re.compile(
    r"(?:sources?|notes?|footnotes?|units?|kilder?|noter|anm|enhed|enhet|merknad|källa)\.? ?\d?:",
    re.IGNORECASE,
)
_NOTE = re.compile(_HEADED.pattern + r"|[#*¹²³]+ ?\w|\d\) |.{1,80}:$", re.IGNORECASE)
_SENTENCE = re.compile(r"(?:\S++ ){5}.*\.$", re.DOTALL)
_INVISIBLE = re.compile("[\ufeff\u200b\u200e\u200f\xad]")
_ODD_SPACE = re.compile("[\xa0\u2007\u2009\u202f]")
_WRAPPED = re.compile(r'="([^"]*)"|\'([=+\-@].*)', re.DOTALL)


@dataclass(frozen=True)
class Grid:
    """The rows that hold something, each with its number as an editor shows it.

    ``unfinished`` says that the last row of a text file has no line end.
    """

    file: str
    rows: Sequence[int]
    cells: Sequence[Cells]
    delimiter: str | None = None
    unfinished: bool = False

    def without_notes(self, header: int) -> tuple["Grid", list[str]]:
        """Drop footnotes, comment lines and repeats of the heading row; return the footnotes."""
        headings = self.cells[header]
        end = tail = len(self.cells)
        while tail > header + 1 and _could_be_note(self.cells[tail - 1], extent(headings)):
            tail -= 1
        for i in range(tail, end):
            first = first_text(self.cells[i])
            is_apart = " " in first and self.rows[i] > self.rows[i - 1] + 1
            if is_apart or _NOTE.match(first) or _SENTENCE.match(first):
                end = i
                break
        kept = [
            i
            for i, cells in enumerate(self.cells[:end])
            if i <= header or not (cells == headings or (cells[0][:1] == "#" and filled(cells) < 2))
        ]
        grid = replace(
            self,
            rows=[self.rows[i] for i in kept],
            cells=[self.cells[i] for i in kept],
            unfinished=self.unfinished and kept[-1] == len(self.cells) - 1,
        )
        return grid, [as_line(cells) for cells in self.cells[end:]]

    def without_empty_columns(self) -> "Grid":
        """Drop the margin and spacer columns of a hand-made sheet."""
        # Titles and footnotes may stand in the margin.
        positions = range(len(self.cells))
        first = next((i for i in positions if extent(self.cells[i]) > 1), 0)
        last = next((i for i in reversed(positions) if extent(self.cells[i]) > 1), positions[-1])
        table = self.cells[first : last + 1]
        # Empty columns at the right stay: a row's length shows whether a comma has split a number.
        empty = set(range(max(map(extent, table[:HEAD_ROWS]))))
        for cells in table:
            empty.difference_update(compress(count(), cells))
            if not empty:
                return self
        table = [tuple(c for i, c in enumerate(row) if i not in empty) for row in table]
        return replace(self, cells=[*self.cells[:first], *table, *self.cells[last + 1 :]])

    def find_row(self, names: Collection[str]) -> int | None:
        """The first row near the top that has all these headings."""
        wanted = {heading_key(name) for name in names}
        for position, cells in enumerate(self.cells[:HEAD_ROWS]):
            if wanted <= set(map(heading_key, cells)):
                return position
        return None


def _could_be_note(cells: Cells, width: int) -> bool:
    first = first_text(cells)
    if filled(cells) == 1:
        return width > 1 or first.count(" ") > 1 or bool(_NOTE.match(first))
    if _HEADED.match(first):
        return True
    # A note may be split by its own commas, but a row as wide as the table is taken for data.
    is_prose = first.count(" ") > 2 or bool(_NOTE.match(first))
    return is_prose and len(cells) != width and not any(map(is_number, cells))


def clean(text: str) -> str:
    """A cell without padding, invisible marks, or the wrapping that keeps it text in Excel."""
    if not text.isascii():
        # macOS writes å as a and a ring.
        text = _ODD_SPACE.sub(" ", _INVISIBLE.sub("", unicodedata.normalize("NFC", text)))
    if "\r" in text:
        text = "\n".join(text.splitlines())
    text = text.strip()
    if text.startswith(("=", "'")) and (wrapped := _WRAPPED.fullmatch(text)):
        return wrapped[1] or wrapped[2] or ""
    return text


def heading_key(heading: str) -> str:
    """Headings match whatever their letter case, and with spaces or hyphens for underscores."""
    return "_".join(heading.casefold().replace("-", " ").split())


def filled(cells: Cells) -> int:
    """How many cells hold something."""
    return len(cells) - cells.count("")


def extent(cells: Cells) -> int:
    """The length of a row without its empty end."""
    end = len(cells)
    while end and not cells[end - 1]:
        end -= 1
    return end


def padded(cells: Cells, width: int) -> Cells:
    """A row cut or filled out to a width."""
    return cells[:width] + ("",) * (width - len(cells))


def indent(cells: Cells) -> int:
    """How many empty cells a row starts with."""
    return next((i for i, cell in enumerate(cells) if cell), len(cells))


def first_text(cells: Cells) -> str:
    """The first cell that holds something."""
    return next(filter(None, cells), "")


def as_line(cells: Cells) -> str:
    """A title or footnote as one line."""
    return " ".join(filter(None, cells))
