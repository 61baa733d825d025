"""Text with commas, semicolons or tabs to a grid."""

import csv
import io
import re
from collections import Counter
from collections.abc import Collection, Iterator
from contextlib import suppress
from itertools import chain, islice

from nordagri.core.errors import Fault, InputError
from nordagri.core.files import eurostat, limits
from nordagri.core.files.grid import HEAD_ROWS, Cells, Grid, clean, heading_key
from nordagri.core.files.numbers import is_value
from nordagri.core.files.one_column import unwrapped

# In order of preference: a comma also occurs inside numbers and labels, a tab hardly ever.
_DELIMITERS = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas"}
_DECLARED = re.compile(r'"?sep=([\t;|,])"?[\t;, ]*(?=[\r\n])', re.IGNORECASE)
_LINE_END = re.compile(r"\r*\n|\r")
_BLOCK = 2**20


class _Pool(dict[str, str]):
    """Cleans each distinct cell once and stores it once: a large table repeats its labels."""

    def __missing__(self, text: str) -> str:
        cleaned = self[text] = clean(text)
        return cleaned


def read_delimited(text: str, file: str, headings: Collection[str] = ()) -> Grid:
    """Split text into cells. ``headings`` that the caller expects help to find the delimiter."""
    lines = max(text.count("\n"), text.count("\r"))
    limits.check_size(lines - 1, limits.MAX_VALUES, "rows", file)
    text = unwrapped(text, file, headings) or text
    declared = _DECLARED.match(text)
    delimiter = declared[1] if declared else _find_delimiter(text[:_BLOCK], headings)
    limits.check_size(text.count(delimiter) + lines, limits.MAX_CELLS, "cells", file)
    source = chain.from_iterable(_blocks(text))
    if declared:
        source = chain(["\n"], islice(source, 1, None))
    reader = csv.reader(source, delimiter=delimiter, skipinitialspace=True, strict=True)
    lookup = _Pool().__getitem__
    rows: list[int] = []
    table: list[Cells] = []
    start = 1
    try:
        for raw in reader:
            if len(raw) > limits.MAX_COLUMNS:
                limits.check_size(len(raw), limits.MAX_COLUMNS, "columns", file)
            cells = tuple(map(lookup, raw))
            if any(cells):
                rows.append(start)
                table.append(cells)
            start = reader.line_num + 1
    except csv.Error as error:
        cause = "a quotation mark is not closed, or text follows the closing one"
        if "field limit" in str(error):
            cause = f"a cell is longer than {csv.field_size_limit():,} characters, or {cause}"
        raise InputError(Fault(cause, file, start)) from None
    if not table:
        raise InputError(Fault("the file is empty", file))
    limits.check_size(len(table) * max(map(len, table)), limits.MAX_CELLS, "cells", file)
    form = f"text with {_DELIMITERS[delimiter]}"
    return Grid(file, rows, table, delimiter, unfinished=text[-1] not in "\r\n", form=form)


def _blocks(text: str) -> Iterator[io.StringIO]:
    """Whole lines, a block at a time, since StringIO takes four bytes a character."""
    start = 0
    while start < len(text):
        line_end = _LINE_END.search(text, start + _BLOCK)
        end = line_end.end() if line_end else len(text)
        # The csv module on Windows ends lines with CR CR LF when it is used carelessly.
        yield io.StringIO(text[start:end].replace("\r\r\n", "\n"), newline=None)
        start = end


def _find_delimiter(head: str, headings: Collection[str]) -> str:
    lines = list(islice(filter(str.strip, io.StringIO(head, newline=None)), HEAD_ROWS))
    if any(map(eurostat.TSV_HEADING.match, lines)):
        return "\t"
    candidates = [delimiter for delimiter in _DELIMITERS if any(delimiter in n for n in lines)]
    wanted = {heading_key(name) for name in headings}
    for line in lines if wanted else ():
        for delimiter in candidates:
            cells = [heading_key(clean(cell)) for row in _split([line], delimiter) for cell in row]
            if len(cells) > 1 and wanted <= set(cells):
                return delimiter
    return max(candidates, key=lambda d: _regularity(_split(lines, d)), default=",")


def _split(lines: list[str], delimiter: str) -> list[list[str]]:
    rows: list[list[str]] = []
    with suppress(csv.Error):
        rows.extend(csv.reader(lines, delimiter=delimiter, skipinitialspace=True))
    return rows


def _regularity(rows: list[list[str]]) -> tuple[int, int]:
    """How many rows share one width: first those with a value in them, then all."""
    split = [row for row in rows if len(row) > 1]
    with_value = [row for row in split if any(is_value(cell.strip()) for cell in row[:200])]
    first, second = (max(Counter(map(len, r)).values(), default=0) for r in (with_value, split))
    return first, second if not first else 0
