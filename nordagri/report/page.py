"""What a report says, apart from how it is written. Every text here is plain text.

A kind of report is a function that returns a ``Page``; ``files.write_report`` does the rest.
"""

from collections.abc import Mapping, Sequence
from contextvars import Context, copy_context
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

import pandas as pd
from matplotlib.figure import Figure

from nordagri.core.views import View
from nordagri.studies.headlines import Note


class KeyFigure(NamedTuple):
    """One number of the answer. ``mark`` points to its notes."""

    label: str
    value: str
    unit: str = ""
    detail: str = ""
    mark: str = ""
    range: str = ""
    tone: str = ""
    """``good`` or ``bad``, if the change is either."""


class SideBySide(NamedTuple):
    """Several runs in columns. A row has its label, its unit, and a text and a tone a column."""

    title: str
    columns: Sequence[str]
    rows: Sequence[tuple[str, str, Sequence[tuple[str, str]]]]


class Plot(NamedTuple):
    """A figure from ``charts``, and its name in Python."""

    name: str
    figure: Figure
    note: str = ""


class Fact(NamedTuple):
    """A term and what there is to say of it, with a remark in smaller type."""

    term: str
    text: str
    remark: str = ""


class Link(NamedTuple):
    """A file beside the page. ``path`` is relative, with forward slashes."""

    text: str
    path: str


Block = KeyFigure | SideBySide | Plot | Fact | Link | Note | View | str


class Section(NamedTuple):
    """Blocks under a heading. Neighbours of one kind share a grid. If empty, it is left out.

    The sections of the ``sheet`` stand with the page's head, and are what is printed.
    """

    title: str
    blocks: Sequence[Block]
    part: Literal["sheet", "details", "modellers"] = "details"


@dataclass(frozen=True, eq=False)
class Page:
    """A report. It opens with the sentences in ``answer``, and the figures of its first section.

    ``policy`` says what was asked, and ``basis`` against what, when and in whose money. ``sheets``
    are the workbook's tidy tables. The page keeps the language that it was made in.
    """

    title: str
    sections: Sequence[Section]
    kind: str = ""
    lead: str = ""
    answer: Sequence[str] = ()
    warnings: Sequence[str] = ()
    sheets: Mapping[str, pd.DataFrame] = field(default_factory=dict)
    policy: Sequence[Fact] = ()
    basis: str = ""
    language: Context = field(default_factory=copy_context)

    @property
    def blocks(self) -> list[Block]:
        """Every block, from the top."""
        return [block for section in self.sections for block in section.blocks]

    @property
    def opening(self) -> list[Block]:
        """The figures of the answer and their notes, for a page that quotes this one."""
        first = [s for s in self.sections if s.part == "sheet"] or self.sections[:1]
        return [b for section in first for b in section.blocks if not isinstance(b, Plot)]

    @property
    def plots(self) -> list[Plot]:
        """Every plot, from the top."""
        return [block for block in self.blocks if isinstance(block, Plot)]
