"""Numbers and labels as they read in a sentence."""

import math
import re
from collections.abc import Sequence

from nordagri.core.language import format_number, inline, translated, translation

__all__ = ["inline"]

_SCALES = ("billion ", "million ", "thousand ", "")
_COUNTED = ("farms", "holdings", "head")
_PROSE = re.compile(r"\b(a|an|at|of|in|for|cent|percentage|relative)\b")
RELATIVE = "relative change"


def words(label: object) -> str:
    """A label without its underscores."""
    return str(label).replace("_", " ")


def capital(text: str) -> str:
    """Text that opens a sentence. A name such as fXa keeps its case."""
    return text[0].upper() + text[1:] if text.split(" ")[0].islower() else text


def listed(texts: Sequence[str], last: str = "and") -> str:
    """'a', 'a and b', 'a, b and c'."""
    return f" {translated(last)} ".join(filter(None, (", ".join(texts[:-1]), *texts[-1:])))


def number(value: float, *, signed: bool = False, size: float | None = None) -> str:
    """Three significant digits of ``size``, or of the value, and a true minus sign."""
    if not math.isfinite(value):
        return "–"
    size = rough(abs(value) if size is None else size)
    if size and not 1e-4 <= size < 1e12:
        return format_number(value, ".2e", signed=signed) if value else "0"
    digits = max(0, 2 - math.floor(math.log10(size))) if size else 0
    return format_number(value, f".{digits}f", signed=signed) if round(value, digits) else "0"


def rough(value: float) -> float:
    """Rounded to three significant digits: no model knows the number of pigs to the last one."""
    return float(f"{value:.3g}")


def percent(value: float, *, signed: bool = True, digits: int | None = None) -> str:
    """A change in per cent, with one decimal unless that would hide it."""
    if digits is None:
        digits = 2 if 0.005 < abs(value) < 0.095 else 1
    if not round(value, digits):
        value, signed = 0.0, False
    return format_number(value, f".{digits}f", signed=signed) + "\u00a0%"


def rescaled(size: float, unit: str) -> tuple[float, str]:
    """A factor and a unit in which a number of this size is short, and no fraction of millions."""
    if not (found := [i for i, scale in enumerate(_SCALES[:-1]) if unit.startswith(scale)]):
        return (1e-6, f"million {unit}") if unit and abs(size) >= 1e7 else (1.0, unit)
    step, factor, rest = found[0], 1.0, unit.partition(" ")[2]
    # People say 3,210 farms, and not 3.21 thousand.
    while _SCALES[step] and 0 < rough(abs(size) * factor) < (1 if _SCALES[step + 1] else 10):
        step, factor = step + 1, factor * 1000
    return factor, _SCALES[step] + rest


def for_change(size: float, unit: str) -> tuple[float, str]:
    """The same for a difference, which for a share is in percentage points."""
    if unit == RELATIVE:
        return 100, "%"
    if unit.startswith(("share", "%", "per cent")):
        return 100 if unit.startswith("share") else 1, "percentage points"
    return rescaled(size, unit)


def unit_name(unit: str) -> str:
    """A unit in the language in use: word by word, unless it is a phrase or has an entry."""
    if (whole := translation(unit)) is not None:
        return whole
    scale, _, rest = unit.partition(" ")
    if f"{scale} " in _SCALES:
        return f"{translated(scale)} {unit_name(rest)}"
    if _PROSE.search(unit):
        return translated(unit)
    return re.sub(r"[^\W\d][\w-]*", lambda word: translated(word[0]), unit)


def amount(value: float, unit: str, *, signed: bool = False) -> tuple[str, str]:
    """A number of three digits and its unit: 31.2 million, and not 0.0312 billion."""
    factor, unit = rescaled(value, unit)
    value = rough(value * factor)
    size = 100 if unit in _COUNTED and 1 <= abs(value) < 100 else None
    return number(value, signed=signed, size=size), unit_name(unit)


def for_anyone(text: str) -> str:
    """A note without what only a modeller can use: the sentences that name tables and keys."""
    sentences = re.split(r"(?<=[.?!]) (?=[A-ZÆØÅ'`])", re.sub(r" \(`[^`]*`\)", "", text))
    return " ".join(s for s in sentences if not re.search(r"`|\w_\w|\s--\w", s))
