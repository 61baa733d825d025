"""Cells to numbers, with the decimal mark settled by the file itself or not at all."""

import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import chain, islice

import numpy as np

from nordagri.core.files.limits import MAX_FAULTS

MISSING = frozenset({"", ":", "…", "NA", "NaN", "nan", "N/A", "n/a", "#N/A"}) | {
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
DASHES = frozenset("-–−—")
# GAMS writes a zero that it has stored as Eps.
_EPS = frozenset({"Eps", "EPS", "eps"})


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

    ``stated`` is the user's decimal mark. ``usual`` is the mark that the kind of file has, unless
    its numbers show otherwise. Unless ``stated`` ``binds``, numbers that are all plain in the usual
    mark keep it. ``dash`` is what the user says that ``-`` means.
    """

    stated: str | None = None
    usual: str | None = None
    delimiter: str | None = None
    binds: bool = True
    dash: str | None = None

    def is_missing(self, cell: str) -> bool:
        """Whether the cell says that there is no value."""
        return cell in MISSING or (self.dash == "missing" and cell in DASHES)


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


def is_value(text: str) -> bool:
    """Whether the text is a number or stands for one. NA shows nothing: it is also a code."""
    is_symbol = text in MISSING or text in DASHES or text in _EPS
    return text not in ("", "NA") if is_symbol else is_number(text)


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
    symbols = dict.fromkeys(_EPS, 0.0)
    if notation.dash:
        symbols |= dict.fromkeys(DASHES, 0.0 if notation.dash == "zero" else math.nan)
    values = {text: symbols[text] for text in symbols if texts.pop(text, False) is None}
    if not notation.binds and notation.usual and all(map(_PLAIN[notation.usual].fullmatch, texts)):
        mark, doubt = notation.usual, ""
    elif notation.stated:
        mark, doubt = notation.stated, ""
    else:
        is_open = any(map(_TWO_WAYS.fullmatch, texts))
        others = (cell for cell in neighbours if not isinstance(cell, Exact)) if is_open else ()
        mark, doubt = _settle(chain(texts, others), notation)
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
    votes: dict[str, list[str]] = {mark: [] for mark in _OTHER}
    open_marks, proven_grouping = set(), set()
    for text in texts:
        if _TWO_WAYS.fullmatch(text):
            open_marks.add(text[-4])
        elif "." in text or "," in text:
            for mark, other in _OTHER.items():
                if to_float(text, mark) is not None:
                    votes[mark].append(text)
                    if other in text:
                        proven_grouping.add(other)
                    break
    shown = [mark for mark, proofs in votes.items() if proofs]
    mark = max(shown, key=lambda m: len(votes[m])) if shown else notation.usual or "."
    if not open_marks:
        return mark, ""
    if len(shown) == 2:
        return mark, f"the file mixes decimal marks, as in '{votes['.'][0]}' and '{votes[','][0]}'"
    if not shown:
        return mark, "" if open_marks == {notation.usual} else "no other number shows which"
    # Reading a mark as a thousands separator multiplies by 1000, so one stray cell must not do it.
    if _OTHER[mark] in open_marks - proven_grouping:
        return mark, f"the file may mix decimal marks, since '{votes[mark][0]}' has a {_WORD[mark]}"
    return mark, ""


def describe_numbers(cells: Sequence[str], values: np.ndarray, notation: Notation) -> list[str]:
    """Sentences on how some cells became these values."""
    account = []
    for cell, value in zip(cells, values, strict=True):
        if ("." in cell or "," in cell) and not isinstance(cell, Exact) and cell not in MISSING:
            mark = next(mark for mark in _OTHER if to_float(cell, mark) == value)
            account.append(f"Decimal {_WORD[mark]}: '{cell}' is {value:.15g}.")
            break
    if not _EPS.isdisjoint(cells):
        account.append("Eps is 0.")
    if notation.dash:
        account.append(f"A dash is {notation.dash}.")
    if Percentage in set(map(type, cells)):
        account.append("A cell shown in per cent gives what it holds: 0.05 for 5%.")
    return account


def _two_ways(text: str, doubt: str) -> str:
    point, comma = to_float(text, "."), to_float(text, ",")
    return (
        f"'{text}' could be read two ways, and {doubt}: "
        f"use --decimal . for {point:g}, or --decimal , for {comma:g}"
    )


def _refusal(text: str, mark: str, notation: Notation) -> str:
    shown = text if len(text) <= 60 else f"{text[:57]}..."
    if text in DASHES:
        return f"'{text}' could mean zero or missing; say which with --dash zero or --dash missing"
    if text.endswith("%"):
        return f"'{shown}' is not a number; write it in the table's unit, without the % sign"
    if to_float(text, _OTHER[mark]) is None:
        return f"'{shown}' is not a number"
    if notation.stated == mark:
        return f"'{shown}' is not a number with a decimal {_WORD[mark]}, which --decimal states"
    return f"'{shown}' does not go with the decimal {_WORD[mark]} of the file's other numbers"
