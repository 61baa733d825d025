"""What a run returns: labelled arrays with units, a tidy summary and a record of the run."""

import copy
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from html import escape
from numbers import Real
from pathlib import Path
from typing import Any

import pandas as pd
import xarray as xr

from nordagri.core.errors import unknown

__all__ = ["Results", "View", "summary_frame"]

SUMMARY_COLUMNS = ("variable", "item", "region", "year", "value", "unit")
SummaryRow = tuple[str, str, str, int | None, float, str]


def summary_frame(rows: Iterable[SummaryRow]) -> pd.DataFrame:
    """The tidy summary. An empty region is the whole country; no year is a static result."""
    frame = pd.DataFrame(list(rows), columns=list(SUMMARY_COLUMNS))
    return frame.astype({"year": "Int64", "value": float})


def format_cell(value: Any) -> str:
    """A number with about four significant digits and no exponent at everyday sizes."""
    if pd.isna(value):
        return ""
    if not isinstance(value, float):
        return str(value)
    size = abs(value)
    if size == 0:
        return "0"
    if size < 1e-3:
        return f"{value:.1e}"
    digits = (
        0 if size >= 1000 or value.is_integer() else 1 if size >= 100 else 2 if size >= 10 else 3
    )
    return f"{value:,.{digits}f}"


def joined(label: Any) -> str:
    """A row's or column's label as one text, however many levels it has."""
    parts = label if isinstance(label, tuple) else (label,)
    return ", ".join(filter(None, map(str, parts)))


@dataclass(frozen=True, eq=False)
class View:
    """A small table for people to read. The frame's index gives the first columns."""

    title: str
    frame: pd.DataFrame
    note: str = ""

    def __str__(self) -> str:
        parts = (self.title, self.frame.map(format_cell).to_string(), self.note)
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

    def _repr_html_(self) -> str:
        table = self.frame.map(format_cell).to_html(escape=True, border=0)
        return f"<h4>{escape(self.title)}</h4>{table}<p>{escape(self.note)}</p>"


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


class Results(Viewed):
    """A finished run. ``results["area"]`` is one variable, with its unit in ``attrs["units"]``."""

    def __init__(
        self,
        model: str,
        data: xr.Dataset,
        summary: pd.DataFrame,
        record: Mapping[str, Any],
        views: Sequence[View] = (),
    ) -> None:
        unlabelled = [str(name) for name in data.data_vars if "units" not in data[name].attrs]
        if unlabelled:
            raise ValueError(f"results need a 'units' attribute: {', '.join(unlabelled)}")
        self._model = model
        self._data = data
        self._summary = summary
        self._record = dict(record)
        self._views = tuple(views)

    @property
    def model(self) -> str:
        """The name of the model that ran."""
        return self._model

    @property
    def data(self) -> xr.Dataset:
        """A copy of every result, as in ``results.nc``."""
        return self._data.copy(deep=True)

    @property
    def summary(self) -> pd.DataFrame:
        """A copy of the main results, as in ``summary.csv``."""
        return self._summary.copy()

    @property
    def record(self) -> dict[str, Any]:
        """A copy of how the run was made, as in ``run.json``."""
        return copy.deepcopy(self._record)

    @property
    def views(self) -> tuple[View, ...]:
        """The tables that the command line prints. A run that has none lists its variables."""
        if self._views:
            return self._views
        rows = {
            name: (", ".join(map(str, array.dims)), array.attrs["units"])
            for name, array in self._data.data_vars.items()
        }
        frame = pd.DataFrame.from_dict(rows, orient="index", columns=["by", "unit"])
        return (View(f"Results of {self.model}", frame),)

    def __contains__(self, name: str) -> bool:
        return name in self._data.data_vars

    def __getitem__(self, name: str) -> xr.DataArray:
        if name not in self:
            raise KeyError(unknown("result", name, self._data.data_vars))
        return self._data[name].copy(deep=True)

    def save(
        self,
        folder: str | Path,
        *,
        overwrite: bool = False,
        extra: Callable[[Path], object] | None = None,
    ) -> Path:
        """Write the run folder, whole or not at all.

        ``extra`` is called with the unfinished folder, to add files such as a report.
        """
        from nordagri.core.run_folder import save_run

        return save_run(self, Path(folder), overwrite=overwrite, extra=extra)
