"""What a report says, apart from how it is written. Every text here is plain text.

A kind of report is a function that returns a ``Page``; ``files.write_report`` does the rest.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import pandas as pd
from matplotlib.figure import Figure

from nordagri.core.views import View
from nordagri.studies.headlines import Note


class KeyFigure(NamedTuple):
    """One number of the answer. ``mark`` points to its notes, and ``parts`` are its regions."""

    label: str
    value: str
    unit: str = ""
    detail: str = ""
    mark: str = ""
    parts: Sequence[tuple[str, str]] = ()
    range: str = ""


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


Block = KeyFigure | Plot | Fact | Link | Note | View | str


class Section(NamedTuple):
    """Blocks under a heading. Neighbours of one kind share a grid. If empty, it is left out."""

    title: str
    blocks: Sequence[Block]


@dataclass(frozen=True, eq=False)
class Page:
    """A report. It opens with the sentences in ``answer``, and the figures of its first section.

    ``sheets`` are the workbook's tidy tables.
    """

    title: str
    sections: Sequence[Section]
    kind: str = ""
    lead: str = ""
    answer: Sequence[str] = ()
    warnings: Sequence[str] = ()
    sheets: Mapping[str, pd.DataFrame] = field(default_factory=dict)

    @property
    def blocks(self) -> list[Block]:
        """Every block, from the top."""
        return [block for section in self.sections for block in section.blocks]

    @property
    def plots(self) -> list[Plot]:
        """Every plot, from the top."""
        return [block for block in self.blocks if isinstance(block, Plot)]
