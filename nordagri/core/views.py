"""Small tables for people to read, in a terminal, a notebook or a stored record."""

import math
from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, field
from html import escape
from importlib import import_module
from numbers import Real
from pathlib import Path
from typing import Any

import pandas as pd

from nordagri.core.language import current, format_number, using


def format_cell(value: Any) -> str:
    """A number with about four significant digits and no exponent at everyday sizes.

    The minus is a hyphen, so that a table can be pasted into a spreadsheet.
    """
    if pd.isna(value):
        return ""
    if not isinstance(value, float):
        return str(value)
    size = abs(value)
    if size == 0:
        return "0"
    if size < 1e-3:
        return format_number(value, ".1e", minus="-")
    digits = (
        0 if size >= 1000 or value.is_integer() else 1 if size >= 100 else 2 if size >= 10 else 3
    )
    return format_number(value, f".{digits}f", minus="-")


def _storable(cell: Any) -> Any:
    """JSON has no number for what is missing or infinite."""
    if pd.isna(cell):
        return None
    return str(cell) if cell in (math.inf, -math.inf) else cell


def joined(label: Any) -> str:
    """A row's or column's label as one text, however many levels it has."""
    parts = label if isinstance(label, tuple) else (label,)
    return ", ".join(filter(None, map(str, parts)))


@dataclass(frozen=True, eq=False)
class View:
    """A small table for people to read. The frame's index gives the first columns.

    ``lead`` is read before the table, and ``note`` after it.
    """

    title: str
    frame: pd.DataFrame
    note: str = ""
    lead: str = ""
    lang: str = field(default_factory=current, kw_only=True)

    @property
    def cells(self) -> pd.DataFrame:
        """The frame as text, with the numbers of the language that the view was made in."""
        with using(self.lang):
            return self.frame.map(format_cell)

    def __str__(self) -> str:
        parts = (self.title, self.lead, self.cells.to_string(), self.note)
        return "\n".join(part for part in parts if part)

    def tidy(self) -> pd.DataFrame:
        """One row a cell: the table's title, the row, the column, and a ``value`` or a ``text``."""
        rows = []
        for labels, *cells in self.frame.itertuples(name=None):
            for column, cell in zip(self.frame.columns, cells, strict=True):
                if format_cell(cell):
                    content = (cell, "") if isinstance(cell, Real) else (None, str(cell))
                    rows.append((self.title, joined(labels), joined(column), *content))
        columns = ["table", "row", "column", "value", "text"]
        return pd.DataFrame(rows, columns=columns).astype({"value": float})

    def as_dict(self) -> dict[str, Any]:
        """The view as ``run.json`` keeps it."""
        cells = self.frame.astype(object).to_dict(orient="tight")
        cells["data"] = [list(map(_storable, row)) for row in cells["data"]]
        return {"title": self.title, "note": self.note, "frame": cells}

    @classmethod
    def from_dict(cls, record: Mapping[str, Any]) -> "View":
        """The view that ``as_dict`` gave."""
        cells = dict(record["frame"])
        for axis in ("index", "columns"):
            cells[axis] = [tuple(x) if isinstance(x, list) else x for x in cells[axis]]
        return cls(record["title"], pd.DataFrame.from_dict(cells, orient="tight"), record["note"])

    def _repr_html_(self) -> str:
        table = self.cells.to_html(escape=True, border=0)
        lead, note = ("<br>".join(escape(text).splitlines()) for text in (self.lead, self.note))
        return (
            f"<h4>{escape(self.title)}</h4>{f'<p>{lead}</p>' if lead else ''}{table}<p>{note}</p>"
        )


class Viewed(ABC):
    """What prints as its tables, in a terminal and in a notebook."""

    @property
    @abstractmethod
    def views(self) -> tuple[View, ...]:
        """The tables that the command line prints."""

    def __repr__(self) -> str:
        return "\n\n".join(map(str, self.views))

    def _repr_html_(self) -> str:
        return "".join(view._repr_html_() for view in self.views)


class Reported(Viewed):
    """What has a report. The package that draws it is imported only when it is asked for."""

    def plots(self) -> dict[str, Any]:
        """The report's plots by name, as new matplotlib figures."""
        return _report().plots(self)

    def to_excel(self, path: str | Path, *, overwrite: bool = False) -> Path:
        """Write the report's workbook."""
        return _report().to_excel(self, path, overwrite=overwrite)

    def to_html(self) -> str:
        """The report's page, which needs no other file."""
        return _report().to_html(self)

    def save_report(self, folder: str | Path, *, overwrite: bool = False) -> Path:
        """Write the folder that ``save`` writes, with ``report.html`` and ``results.xlsx``."""
        return _report().save(self, folder, overwrite=overwrite)


def _report() -> Any:
    return import_module("nordagri.report.api")
