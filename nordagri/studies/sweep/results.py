"""A finished sweep. It stays on disk, and only the part that is asked for is read."""

import copy
import json
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from nordagri.core.errors import Fault, InputError
from nordagri.core.views import View, Viewed
from nordagri.studies.names import Names
from nordagri.studies.sweep import folder as files
from nordagri.studies.sweep.definition import Output, Selection
from nordagri.studies.sweep.naming import headline, named
from nordagri.studies.sweep.sentence import sentences
from nordagri.studies.sweep.views import QUANTILES, band_table, case_table, sweep_views


class SweepResults(Viewed):
    """What ``run`` and ``load`` return. With a policy, every value is the difference it makes."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder.resolve()
        self._record = files.read_record(folder)
        if not (folder / files.RESULTS).is_file():
            cause = "the sweep has not finished; run it again with this folder to resume it"
            raise InputError(Fault(cause, str(folder)))
        self._stamp = self._current_stamp()
        with self._open() as data:
            keys = (data[key].to_numpy().tolist() for key in Output._fields)
            self._outputs = [
                Output(variable, item, region, None if np.isnan(year) else int(year), unit)
                for variable, item, region, year, unit in zip(*keys, strict=True)
            ]
            self._shown: list[int] = json.loads(data.attrs["shown"])
            self._goal: dict[str, Any] | None = json.loads(data.attrs["goal"])

    def _current_stamp(self) -> tuple[int, int]:
        status = (self._folder / files.RESULTS).stat()
        return status.st_mtime_ns, status.st_size

    @contextmanager
    def _open(self) -> Iterator[xr.Dataset]:
        """Open only briefly, since Windows cannot replace a file that is open."""
        file = self._folder / files.RESULTS
        try:
            if self._current_stamp() != self._stamp:
                raise InputError(Fault("has been written anew; load the sweep again", str(file)))
            with xr.open_dataset(file, engine="h5netcdf", decode_timedelta=False) as data:
                yield data
        except (OSError, ValueError, KeyError) as error:
            cause = f"cannot be read ({error}); run the sweep again to make it anew"
            raise InputError(Fault(cause, str(file))) from None

    @property
    def data(self) -> xr.Dataset:
        """Everything, as in ``results.nc``, read into memory."""
        with self._open() as data:
            return data.load()

    @property
    def summary(self) -> pd.DataFrame:
        """Every result's mean and quantiles, as in ``summary.csv``."""
        with self._open() as data:
            return band_table(data)

    @property
    def record(self) -> dict[str, Any]:
        """A copy of how the sweep was made, as in ``sweep.json``."""
        return copy.deepcopy(self._record)

    @property
    def goal(self) -> dict[str, Any] | None:
        """For a goal: the input's ``value``, the ``target``, and the result ``reached``.

        ``holds`` says whether the goal is met ``above`` or ``below`` that value, or at both ends of
        the range and so perhaps everywhere ``between``. ``today`` is the input before it is varied.
        """
        return copy.deepcopy(self._goal)

    @property
    def sentence(self) -> str:
        """The answer in plain words."""
        return " ".join(self._sentences).replace("\u00a0", " ")

    @property
    def cases(self) -> pd.DataFrame:
        """Each case's inputs, shown results, status and message, as in ``cases.csv``."""
        return case_table(self.shown)

    @property
    def shown(self) -> list[xr.Dataset]:
        """The results that the sweep file names, each with all its years, as from ``select``."""
        with self._open() as data:
            return [self._series(data, self._outputs[position]) for position in self._shown]

    def select(
        self, variable: str, item: str | None = None, *, region: str = "", year: int | None = None
    ) -> xr.Dataset:
        """One result's values, bands and ranking: by year, if it has years and none is given."""
        position = Selection(variable, item, region, year).find(self._outputs)[-1]
        with self._open() as data:
            series = self._series(data, self._outputs[position])
        return series if year is None else headline(series)

    def _series(self, data: xr.Dataset, chosen: Output) -> xr.Dataset:
        attributes = {key: data.attrs[key] for key in ("model", "design", "ranking")}
        if chosen.year is None:
            series = data.isel(output=self._outputs.index(chosen)).drop_vars("year")
        else:
            attributes["shown_year"] = chosen.year
            found = Selection(*chosen[:3]).find(self._outputs)
            positions = [position for position in found if self._outputs[position].year]
            years = [self._outputs[position].year for position in positions]
            series = data.isel(output=positions).assign_coords(year=("output", years))
            series = series.swap_dims(output="year")
        series = series.drop_vars(["variable", "item", "region", "unit"]).load()
        for name in ("value", "band", "mean"):
            series[name].attrs = {"units": chosen.unit, "long_name": chosen.series}
        series.attrs = attributes
        return series

    @cached_property
    def _names(self) -> Names:
        return Names(self._record["model"], self._record.get("edition"))

    @cached_property
    def _named(self) -> list[xr.Dataset]:
        """The shown results, with the names and units that people use."""
        pairs = zip(self.shown, self._shown, strict=True)
        return [named(series, self._outputs[i], self._names, self._record) for series, i in pairs]

    @cached_property
    def _sentences(self) -> list[str]:
        return sentences(self._record, self._named[0], self._goal)

    @cached_property
    def _regional(self) -> tuple[xr.Dataset, pd.DataFrame] | None:
        """The first shown result that has regions, and its quantiles and a goal's cases in each."""
        for series, chosen in zip(
            self._named, (self._outputs[i] for i in self._shown), strict=True
        ):
            own = {
                output.region: position
                for position, output in enumerate(self._outputs)
                if output.region and output._replace(region="") == chosen
            }
            if not own:
                continue
            with self._open() as data:
                part = data[["band", "value"]].isel(output=list(own.values()))
                frame = pd.DataFrame(part["band"].to_numpy().T, list(own), list(QUANTILES))
                for column, key in (("solution", "sample"), ("today", "today_sample")):
                    if self._goal and self._goal.get(key) is not None:
                        frame[column] = part["value"].isel(sample=self._goal[key]).to_numpy()
            frame = frame[frame.abs().max(axis=1) > 0]
            # A national price is the same everywhere.
            if len(frame.round(6).drop_duplicates()) > 1:
                return series, frame
        return None

    @cached_property
    def views(self) -> tuple[View, ...]:
        """The tables that the command line prints."""
        return tuple(sweep_views(self))
