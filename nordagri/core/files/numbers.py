"""Cells to numbers, with the decimal mark settled by the file itself or not at all."""

import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import chain, islice

import numpy as np

from nordagri.core.files.limits import MAX_FAULTS

MISSING = frozenset({"", ":", "NA", "NaN", "nan", "N/A", "n/a", "#N/A"}) | {
    "." * dots for dots in range(1, 7)
}
_OTHER = {".": ",", ",": "."}
_WORD = {".": "point", ",": "comma"}
_PLAIN = {
    mark: re.compile(rf"[+-]?(?:\d+(?:[{mark}]\d*)?|[{mark}]\d+)(?:[eE][+-]?\d+)?", re.ASCII)
    for mark in _OTHER
}
_GROUPED = {
    mark: re.compile(
        rf"[+-]?[1-9]\d{{0,2}}([{other} '’])\d{{3}}(?:\1\d{{3}})*(?:[{mark}]\d+)?",
        re.ASCII,
    )
    for mark, other in _OTHER.items()
}
_TWO_WAYS = re.compile(r"[+\-−–]?[1-9]\d{0,2}[.,]\d{3}", re.ASCII)
_MANY = 1000
_PLAIN_COLUMN = {
    mark: re.compile(rf"(?:(?:-?\d{{1,20}}+(?:[{mark}]\d++)?+|\.\.)\n)*+", re.ASCII)
    for mark in _OTHER
}
# A mark that cannot be a thousands separator.
_PROOF = re.compile(r"(?:^-?0|\d{4})[.,]\d|\d[.,](?:\d{1,2}|\d{4,})$", re.MULTILINE)
_UNGROUPED = re.compile(r"[+\-−–]?\d{4}", re.ASCII)
# The thousands separator that goes with a delimiter, as spreadsheets save them.
_USUAL_GROUPING = {";": ".", ",": ",", "\t": ".,"}


class Exact(str):
    """The text of a cell that was stored as a number, so its point is a decimal point."""

    __slots__ = ()

    @classmethod
    def of(cls, number: float) -> "Exact":
        """Whole numbers lose their ``.0``, since they may be years or codes."""
        return cls(repr(number).removesuffix(".0"))


class Percentage(Exact):
    """A stored number that its cell shows in per cent: 0.05, shown as 5%."""

    __slots__ = ()


@dataclass(frozen=True)
class Notation:
    """What is known about a file's numbers before they are looked at.

    ``stated`` is the user's decimal mark; unless it ``binds``, it only settles a doubt. ``usual``
    is the mark that the kind of file has, unless its numbers show otherwise.
    """

    stated: str | None = None
    usual: str | None = None
    delimiter: str | None = None
    binds: bool = True


def to_float(text: str, mark: str) -> float | None:
    """The number that the text is with this decimal mark, if it is one."""
    if not _PLAIN[mark].fullmatch(text):
        if text.startswith(("−", "–")):
            return to_float(f"-{text[1:]}", mark)
        grouped = _GROUPED[mark].fullmatch(text)
        if not grouped:
            return None
        text = text.replace(grouped[1], "")
    number = float(text.replace(",", "."))
    return number if math.isfinite(number) else None


def is_number(text: str) -> bool:
    """Whether the text is a number with either decimal mark."""
    return to_float(text, ".") is not None or to_float(text, ",") is not None


def parse_numbers(
    cells: Sequence[str], notation: Notation, neighbours: Iterable[str] = ()
) -> tuple[np.ndarray, dict[int, str]]:
    """Floats, NaN where missing or faulty, and the cause of each fault by its position.

    ``neighbours`` are other numbers of the same file, which may show its decimal mark.
    """
    plain = _parse_plain(cells, notation) if len(cells) > _MANY and notation.delimiter else None
    if plain is not None:
        return plain, {}
    texts = dict.fromkeys(c for c in cells if not isinstance(c, Exact) and c not in MISSING)
    if notation.stated and notation.binds:
        mark, doubt = notation.stated, ""
    else:
        is_open = any(map(_TWO_WAYS.fullmatch, texts))
        others = (cell for cell in neighbours if not isinstance(cell, Exact)) if is_open else ()
        mark, doubt = _settle(chain(texts, others), notation)
        if doubt and notation.stated:
            mark, doubt = notation.stated, ""
    values: dict[str, float] = {}
    causes: dict[str, str] = {}
    for text in texts:
        number = to_float(text, mark)
        if doubt and _TWO_WAYS.fullmatch(text):
            causes[text] = _two_ways(text, doubt)
        elif number is None:
            causes[text] = _refusal(text, mark, notation)
        else:
            values[text] = number
        if len(causes) >= MAX_FAULTS:
            break
    numbers = [float(c) if isinstance(c, Exact) else values.get(c, math.nan) for c in cells]
    faulty = (i for i, cell in enumerate(cells) if cell in causes and math.isnan(numbers[i]))
    return np.array(numbers), {i: causes[cells[i]] for i in islice(faulty, MAX_FAULTS)}


def _parse_plain(cells: Sequence[str], notation: Notation) -> np.ndarray | None:
    """The quick way through a long column with no thousands separators and no doubt."""
    text = "\n".join([*cells, ""])
    mark = "," if "," in text else "."
    if notation.stated not in (None, mark) or not _PLAIN_COLUMN[mark].fullmatch(text):
        return None
    if not (notation.stated or _PROOF.search(text) or mark not in text.replace("..", "")):
        return None
    lines = text.replace("..", "nan").replace(",", ".").splitlines()
    return np.array(list(map(float, lines))) if len(lines) == len(cells) else None


def _settle(texts: Iterable[str], notation: Notation) -> tuple[str, str]:
    """The decimal mark, and why it does not settle numbers such as 1.234 if it does not."""
    votes = dict.fromkeys(_OTHER, 0)
    open_marks, proven_grouping, ungrouped = set(), set(), False
    for text in texts:
        if _TWO_WAYS.fullmatch(text):
            open_marks.add(text[-4])
            continue
        ungrouped = ungrouped or bool(_UNGROUPED.match(text))
        if "." in text or "," in text:
            for mark, other in _OTHER.items():
                if to_float(text, mark) is not None:
                    votes[mark] += 1
                    if other in text:
                        proven_grouping.add(other)
                    break
    shown = [mark for mark, count in votes.items() if count]
    mark = max(shown, key=votes.__getitem__) if shown else notation.usual or "."
    if not open_marks:
        return mark, ""
    if len(shown) == 2:
        return mark, "the file has both decimal marks"
    if not shown:
        return mark, "" if open_marks == {notation.usual} else "no other number shows which"
    # Reading a mark as a thousands separator multiplies by 1000, so one stray cell must not do it.
    other = _OTHER[mark]
    plausible = not ungrouped and other in _USUAL_GROUPING.get(notation.delimiter or "", "")
    if other in open_marks and other not in proven_grouping and not plausible:
        return mark, "the file's other numbers leave it open"
    return mark, ""


def _two_ways(text: str, doubt: str) -> str:
    point, comma = to_float(text, "."), to_float(text, ",")
    return (
        f"'{text}' could be read two ways, and {doubt}: "
        f"use --decimal . for {point:g}, or --decimal , for {comma:g}"
    )


def _refusal(text: str, mark: str, notation: Notation) -> str:
    shown = text if len(text) <= 60 else f"{text[:57]}..."
    if text in ("-", "–", "−", "—"):
        return f"'{text}' could mean zero or missing; write 0 or .."
    if text.endswith("%"):
        return f"'{shown}' is not a number; write it in the table's unit, without the % sign"
    if to_float(text, _OTHER[mark]) is None:
        return f"'{shown}' is not a number"
    if notation.stated == mark:
        return f"'{shown}' is not a number with a decimal {_WORD[mark]}, which --decimal states"
    return f"'{shown}' does not go with the decimal {_WORD[mark]} of the file's other numbers"
