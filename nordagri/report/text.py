"""Numbers and labels as a reader sees them."""

import math
import re
import textwrap

_UNPRINTABLE = re.compile("[\x00-\x08\x0b-\x1f\x7f\ud800-\udfff\ufffe\uffff]")


def printable(text: object) -> str:
    """Text without the characters that XML and UTF-8 cannot hold."""
    return _UNPRINTABLE.sub("\ufffd", str(text))


def wrapped(text: object, width: int, lines: int) -> str:
    """Text for a figure. matplotlib would take what stands between dollar signs for a formula."""
    pieces = textwrap.wrap(printable(text), width, break_on_hyphens=False)
    if len(pieces) > lines:
        pieces[lines - 1 :] = [" ".join(pieces[lines - 1 :])[: width - 1] + "…"]
    return "\n".join(pieces).replace("$", r"\$")


def number(value: float, *, signed: bool = False, size: float | None = None) -> str:
    """Three significant digits of ``size``, or of the value, and a true minus sign."""
    if not math.isfinite(value):
        return "–"
    size = rough(abs(value) if size is None else size)
    sign = "+" * signed
    if size and not 1e-4 <= size < 1e12:
        return f"{value:{sign}.2e}".replace("-", "−") if value else "0"
    digits = max(0, 2 - math.floor(math.log10(size))) if size else 0
    return f"{value:{sign},.{digits}f}".replace("-", "−") if round(value, digits) else "0"


def rough(value: float) -> float:
    """Rounded to three significant digits: no model knows the number of pigs to the last one."""
    return float(f"{value:.3g}")


def percent(value: float) -> str:
    """A change in per cent."""
    return f"{value:+,.1f}\u00a0%".replace("-", "−") if round(value, 1) else "0.0\u00a0%"
