"""What a run returns: labelled arrays with units, a tidy summary and a record of the run."""

import copy
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Any
from warnings import warn

import pandas as pd
import xarray as xr

from nordagri.core.errors import Caveat, ModelWarning, unknown
from nordagri.core.folders import RUN, whole_folder
from nordagri.core.inputs import Inputs
from nordagri.core.roles import Slack
from nordagri.core.storage import write_run
from nordagri.core.views import Reported, View

__all__ = ["Results", "View", "summary_frame"]

SUMMARY_COLUMNS = ("variable", "item", "region", "year", "value", "unit")
SummaryRow = tuple[str, str, str, int | None, float, str]


def summary_frame(rows: Iterable[SummaryRow]) -> pd.DataFrame:
    """The tidy summary. An empty region is the whole country; no year is a static result."""
    frame = pd.DataFrame(list(rows), columns=list(SUMMARY_COLUMNS))
    return frame.astype({"year": "Int64", "value": float})


OnYear = Callable[[int, Callable[[], "Results"]], None]
"""Called with a year that has been solved, and a function that gives the run up to that year."""


class Results(Reported):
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

    @classmethod
    def of(
        cls,
        inputs: Inputs,
        data: xr.Dataset,
        summary: pd.DataFrame,
        *,
        record: Mapping[str, Any] | None = None,
        views: Sequence[View] = (),
        warnings: Iterable[Caveat] = (),
        slack: Iterable[Slack] = (),
    ) -> "Results":
        """The results of a run just made, with the record of its inputs.

        The warnings, and those about the inputs, are issued as ``ModelWarning`` and kept.
        """
        doubts = list(dict.fromkeys((*inputs.warnings, *warnings)))
        for doubt in doubts:
            warn(doubt.text, ModelWarning, stacklevel=3)
        kept = {"warnings": [asdict(d) | {"variables": list(d.variables)} for d in doubts]}
        if idle := [rows._asdict() for rows in slack]:
            kept["slack"] = idle
        return cls(
            inputs.model, data, summary, {**inputs.record(), **(record or {}), **kept}, views
        )

    @classmethod
    def of_rows(cls, inputs: Inputs, rows: Iterable[SummaryRow]) -> "Results":
        """The results of a model that gives only a summary. Its variables become the arrays.

        The regional rows of ``area`` become ``area_by_region``.
        """
        summary = summary_frame(rows)
        arrays = {}
        names = summary["variable"].where(
            summary["region"] == "", summary["variable"] + "_by_region"
        )
        for name, own in summary.groupby(names, sort=False):
            dims = [key for key in ("item", "region", "year") if own[key].nunique() > 1]
            # Variables differ in their items, so each has a dimension of its own.
            values = own.astype({"year": int} if "year" in dims else {}).set_index(dims or "unit")
            array = values["value"].to_xarray() if dims else xr.DataArray(values["value"].iloc[0])
            array = array.rename({"item": f"{name}_item"} if "item" in dims else {})
            arrays[name] = array.assign_attrs(units=" or ".join(own["unit"].unique()))
        last = summary.drop_duplicates(["variable", "item", "region"], keep="last")
        shown = last.set_index(["variable", "item", "region"]).dropna(axis=1, how="all")
        view = View(f"Results of {inputs.model}", shown)
        return cls.of(inputs, xr.Dataset(arrays), summary, views=[view])

    @property
    def warnings(self) -> tuple[Caveat, ...]:
        """What the run warned of."""
        kept = self._record.get("warnings", ())
        return tuple(Caveat(entry["text"], tuple(entry["variables"])) for entry in kept)

    @property
    def slack(self) -> tuple[Slack, ...]:
        """Rows that the scenario changed to no effect, and why."""
        return tuple(Slack(**entry) for entry in self._record.get("slack", ()))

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

    def recorded(self, key: str) -> Any:
        """One entry of the record, or None. It is quicker than a copy of the whole."""
        return copy.deepcopy(self._record.get(key))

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
        views = [view.as_dict() for view in self.views]
        record = {"model": self.model} | self._record | {"views": views}
        with whole_folder(Path(folder), overwrite=overwrite, kind=RUN) as scratch:
            write_run(scratch, record, self._summary, self._data)
            if extra is not None:
                extra(scratch)
        return Path(folder)
