"""Text that is safe in a page, a workbook and a figure."""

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
