"""The cells of a delimited file or a sheet, and the notes around them."""

import re
import unicodedata
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from itertools import compress, count
from operator import itemgetter

from nordagri.core.files.numbers import is_number, is_value

Cells = tuple[str, ...]

HEAD_ROWS = 100
"""How far down a file the headings are looked for."""

YEAR_NAMES = frozenset({"year", "tid", "time", "år", "aar", "time_period", "vuosi"})
VALUE_NAMES = frozenset({"value", "indhold", "obs_value", "val"})
REMARK_NAMES = frozenset({"unit", "status", "source", "note", "description"})

_HEADED = re.compile(
    r"(?:sources?|notes?|footnotes?|units?|kilder?|noter|anm|enhed|enhet|merknad|källa)\.? ?\d?:",
    re.IGNORECASE,
)
_NOTE = re.compile(_HEADED.pattern + r"|[#*¹²³]+ ?\w|\d\) |.{1,80}:$", re.IGNORECASE)
_SENTENCE = re.compile(r"(?:\S++ ){5}.*\.$", re.DOTALL)
_LEGEND = re.compile(
    r"(?:special values?|(?:\w+ )?flags|symbols|legend|(?:tegn|signatur|tecken)f[oö]rklaring)\w*:?",
    re.IGNORECASE,
)
_LISTED = 8
_INVISIBLE = re.compile("[\ufeff\u200b\u200e\u200f\xad]")
_ODD_SPACE = re.compile("[\xa0\u2007\u2009\u202f]")
_WRAPPED = re.compile(r'="([^"]*)"|\'([=+\-@].*)', re.DOTALL)


@dataclass(frozen=True)
class Grid:
    """The rows that hold something, each with its number as an editor shows it.

    ``unfinished`` says that the last row of a text file has no line end. ``columns`` are the
    positions in the file, where they differ. ``form`` says in words what kind of file it is. An
    office's own layout may settle the ``heading_rows``, the name of what runs ``across``, and the
    ``usual_mark`` of decimals.
    """

    file: str
    rows: Sequence[int]
    cells: Sequence[Cells]
    delimiter: str | None = None
    unfinished: bool = False
    columns: Sequence[int] = ()
    form: str = ""
    heading_rows: tuple[int, int] | None = None
    across: str = ""
    usual_mark: str | None = None

    def cell(self, position: int, column: int) -> str:
        """A cell, which is empty beyond the end of its row."""
        cells = self.cells[position]
        return cells[column] if column < len(cells) else ""

    def is_apart(self, position: int) -> bool:
        """Whether an empty row stands above this one."""
        return self.rows[position] > self.rows[position - 1] + 1

    def column_name(self, column: int) -> str:
        """A column's letter in a sheet, or its number in a text file."""
        last = min(column, len(self.columns) - 1)
        place = self.columns[last] + column - last if self.columns else column
        return str(place + 1) if self.delimiter else column_letters(place)

    def without_notes(self, header: int) -> tuple["Grid", list[str]]:
        """Drop footnotes, comment lines and repeats of the heading row; return the footnotes."""
        headings = self.cells[header]
        end = tail = self._legend(header)
        while tail > header + 1 and _could_be_note(self.cells[tail - 1], extent(headings)):
            tail -= 1
        for i in range(tail, end):
            first = first_text(self.cells[i])
            is_apart = " " in first and self.is_apart(i)
            if is_apart or _NOTE.match(first) or _SENTENCE.match(first):
                end = i
                break
        rows, table = self.rows[:end], self.cells[:end]
        has_comments = any(first[:1] == "#" for first in set(map(itemgetter(0), table)))
        if has_comments or table.count(headings) > 1:
            kept = [
                i <= header
                or not (cells == headings or (cells[0][:1] == "#" and filled(cells) < 2))
                for i, cells in enumerate(table)
            ]
            rows, table = list(compress(rows, kept)), list(compress(table, kept))
        unfinished = self.unfinished and rows[-1] == self.rows[-1]
        grid = replace(self, rows=rows, cells=table, unfinished=unfinished)
        return grid, [as_line(cells) for cells in self.cells[end:]]

    def _legend(self, header: int) -> int:
        """Where a key to the table's symbols starts, or else the end."""
        start = len(self.cells)
        for i in reversed(range(max(header + 2, start - HEAD_ROWS), start)):
            cells = self.cells[i]
            if any(map(is_value, cells[1:])):
                break
            if filled(cells) == 1 and self.is_apart(i) and _LEGEND.fullmatch(first_text(cells)):
                start = i
        return start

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
        cells_left = [*self.cells[:first], *table, *self.cells[last + 1 :]]
        columns = [i for i in range(max(map(len, table)) + len(empty)) if i not in empty]
        return replace(self, cells=cells_left, columns=columns)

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


def column_letters(column: int) -> str:
    """A for 0, and AA for 26."""
    return ("" if column < 26 else column_letters(column // 26 - 1)) + chr(ord("A") + column % 26)


def listed(names: Sequence[str]) -> str:
    """Names for a message, with the middle of a long list left out."""
    if len(names) > _LISTED:
        names = [*names[: _LISTED - 2], f"... {names[-1]} ({len(names):,} in all)"]
    return ", ".join(names) or "none"


def as_line(cells: Cells) -> str:
    """A title or footnote as one line."""
    return " ".join(filter(None, cells))
