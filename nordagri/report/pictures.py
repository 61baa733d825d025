"""A plot as an SVG or PNG file."""

import io
import re
import warnings
from typing import Any

import matplotlib

from nordagri.report.page import Plot

PICTURES = {"svg": "image/svg+xml", "png": "image/png"}
_DOTS_AN_INCH = 200


def file_name(plot: Plot, kind: str) -> str:
    """A name that any system allows."""
    stem = re.sub(r"[^\w-]+", "_", plot.name)[:80]
    return f"{stem or 'chart'}.{kind}"


def picture(plot: Plot, kind: str) -> bytes:
    """The file's content."""
    if kind == "svg":
        return svg_of(plot).encode()
    return _saved(plot, format="png", dpi=_DOTS_AN_INCH, metadata={"Software": None})


def svg_of(plot: Plot, salt: str = "plot") -> str:
    """Text stays text, to be searched and read aloud. The salt keeps ids apart, and repeatable."""
    blank = dict.fromkeys(("Creator", "Date", "Format", "Type"))
    with matplotlib.rc_context({"svg.fonttype": "none", "svg.hashsalt": salt}):
        return _saved(plot, format="svg", metadata=blank).decode()


def _saved(plot: Plot, **options: Any) -> bytes:
    buffer = io.BytesIO()
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # the browser has more fonts
        plot.figure.savefig(buffer, **options)
    return buffer.getvalue()
