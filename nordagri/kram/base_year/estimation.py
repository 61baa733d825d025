"""Estimating supply responses and trends, and writing them into the tables that a run reads."""

from collections.abc import Container, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from nordagri.core.csv_output import csv_text
from nordagri.core.errors import Fault, InputError, raise_faults
from nordagri.core.folders import check_file, write_file
from nordagri.core.inputs import Inputs
from nordagri.core.paths import AnyPath
from nordagri.core.sets import LabelSet
from nordagri.core.tables import Key, Row
from nordagri.core.views import View, Viewed
from nordagri.kram.inputs.history import Case, History
from nordagri.kram.inputs.schema import SCHEMA
from nordagri.methods import supply_response
from nordagri.methods.supply_response import Response

_ORIGINS, _LEAST_YEARS, _DECIMALS = 11, 4, 4
_FIGURES = ("elasticity", "trend", "gap")
_HERD_ELASTICITIES = ("herd_elasticity", "investment_elasticity")
_FITTED = "to the mean response of the first four years; the split between the two is assumed"
_SCALED = "the bundled assumption, in proportion to the estimate"
_Sets = Mapping[str, LabelSet]
_Responses = Mapping[tuple[str, str], Response]


@dataclass(frozen=True, eq=False, repr=False)
class Estimates(Viewed):
    """``tables`` can be given to ``run`` as ``data``. ``series`` holds what they were made from.

    ``responses`` has each estimate and its standard error, and ``left_out`` the per cent errors of
    forecasts one to four years ahead, for the whole country.
    """

    responses: pd.DataFrame
    left_out: pd.DataFrame
    tables: Mapping[str, pd.DataFrame]
    series: Mapping[str, pd.DataFrame]

    @property
    def views(self) -> tuple[View, ...]:
        """The estimates, and how they forecast."""
        shown = self.responses.rename(columns=lambda name: name.replace("_error", " s.e."))
        return (
            View(
                "Supply responses and trends",
                shown,
                "Elasticities are to expected prices. The gap is how far the last year stood above "
                "normal. Trends and gaps are in logs.",
            ),
            View(
                "Root mean square errors on years left out, %",
                self.left_out,
                "Each forecast uses the years before it, and the prices that came. Below 1, the "
                "ratio beats a forecast of no change.",
            ),
        )

    def save(self, folder: AnyPath, *, overwrite: bool = False) -> Path:
        """Write the tables, with the estimates in ``estimated`` and the series in ``history``."""
        root = Path(folder)
        reports = {"responses": self.responses, "left_out": self.left_out}
        parts = {
            root: self.tables,
            root / "estimated": {name: frame.reset_index() for name, frame in reports.items()},
            root / "history": self.series,
        }
        files = {
            place / f"{name}.csv": csv_text(frame)
            for place, frames in parts.items()
            for name, frame in frames.items()
        }
        # Series that are already there may be the user's own input, and stay as they are.
        files = {
            f: t
            for f, t in files.items()
            if not (f.parent.name == "history" and any(f.parent.glob(f"{f.stem}.*")))
        }
        for file, text in files.items():
            check_file(file, overwrite=overwrite, content=text.encode())
        for file, text in files.items():
            write_file(text, file, overwrite=overwrite)
        return root


def bundled_responses() -> pd.DataFrame:
    """The estimates behind the bundled tables."""
    return pd.read_csv(SCHEMA.folder / "estimated" / "responses.csv", index_col=[0, 1])


def responses_of(history: History) -> _Responses:
    """Estimate every activity that has a series."""
    responses, faults = {}, []
    for key in history.activities():
        try:
            responses[key] = supply_response.estimate(*history.case(*key))
        except InputError as error:
            faults.append(Fault(f"{key[1]}: {error}", history.tables[key[0]].file))
    raise_faults(faults if responses or faults else [Fault("the series have no rows")])
    return responses


def _by_activity(rows: Mapping[tuple[str, str], object]) -> pd.DataFrame:
    index = pd.MultiIndex.from_tuples(list(rows), names=["series", "activity"])
    return pd.DataFrame(list(rows.values()), index).round(_DECIMALS)


def figures_of(history: History, responses: _Responses) -> pd.DataFrame:
    """Each estimate and its standard error. An activity with no prices has no elasticity."""
    columns = [name + end for name in _FIGURES for end in ("", "_error")]
    table = _by_activity({k: {c: getattr(r, c) for c in columns} for k, r in responses.items()})
    has_no_prices = [history.case(*key).incentives is None for key in responses]
    table.loc[has_no_prices, ["elasticity", "elasticity_error"]] = np.nan
    return table


def estimated_rows(
    history: History, responses: _Responses, sets: _Sets, base_year: int
) -> dict[str, dict[Key, Row]]:
    """By table: the rows of crop elasticities, progress and trends that the estimates give."""
    tables: dict[str, dict[Key, Row]] = {}
    for name, key, row in (
        *_crop_responses(history, figures_of(history, responses), sets),
        *_trends(history, responses, sets, base_year),
    ):
        tables.setdefault(name, {})[key] = row
    return tables


def estimate_all(history: History, inputs: Inputs) -> Estimates:
    """Estimate every activity that has a series, and put the results into these tables."""
    responses, base_year = responses_of(history), int(inputs.table("setting")["base_year"])
    table = figures_of(history, responses)
    changed = estimated_rows(history, responses, inputs.sets, base_year)
    changed["animal_response"] = dict(_herd_responses(history, table, inputs))
    tables = {
        name: inputs.table(name).with_rows({**inputs.table(name).rows, **rows}).frame()
        for name, rows in changed.items()
    }
    # The standard errors go along with the tables, for the range of an effect.
    tables["animal_response"].attrs["responses"] = table.reset_index().to_dict("list")
    return Estimates(
        table,
        _by_activity({key: _left_out(history.case(*key)) for key in responses}),
        tables,
        {name: series.frame() for name, series in history.tables.items()},
    )


def _source(history: History, kind: str, activity: str) -> str:
    years = [year for _, own, year in history.tables[kind].rows if own == activity]
    return f"estimated on history/{kind}: {activity}, {min(years)}-{max(years)}"


def _left_out(case: Case) -> dict[str, float]:
    """Forecasts from each of the last years that has enough before it."""
    years = case.series.dropna().index
    usable = years if case.incentives is None else years.intersection(case.incentives.index)
    origins = [year for year in usable[_LEAST_YEARS - 1 : -1] if year >= years[-1] - _ORIGINS]
    if not any(
        later - origin <= _LEAST_YEARS for origin in origins for later in years if later > origin
    ):
        return {"forecasts": 0}
    tried = np.log(supply_response.left_out(*case, origins=origins).xs("", level="region"))
    model, naive = (
        100 * np.sqrt(((tried[name] - tried["observed"]) ** 2).mean())
        for name in ("forecast", "no_change")
    )
    ratio = model / naive if naive else np.nan
    return {"forecasts": len(tried), "estimate": model, "no change": naive, "ratio": ratio}


def _stand_for(
    animal: str, sets: _Sets, known: Container[tuple[str, str]]
) -> tuple[str, str] | None:
    """An animal's own series, or else that of its species."""
    names = (animal, sets["animal"].columns["species"][animal])
    return next((("herd", n) for n in names if ("herd", n) in known), None)


def _crop_responses(
    history: History, found: pd.DataFrame, sets: _Sets
) -> Iterator[tuple[str, Key, Row]]:
    """Crop elasticities, and the progress of all yields, as estimated."""
    for (kind, activity), row in found.to_dict("index").items():
        is_crop = activity in sets["crop"].labels
        if kind == "yield" and (is_crop or activity in sets["animal"].labels):
            name, figure = "crop_progress" if is_crop else "animal_progress", "trend"
        elif kind == "area" and is_crop and not np.isnan(row["elasticity"]):
            name, figure = "crop_elasticity", "elasticity"
        else:
            continue
        note = f"standard error {row[f'{figure}_error']:.2g}"
        yield name, (activity,), Row(row[figure], "derived", _source(history, kind, activity), note)


def _herd_responses(
    history: History, found: pd.DataFrame, inputs: Inputs
) -> Iterator[tuple[Key, Row]]:
    """A herd's two elasticities are the bundled ones, moved in proportion to its estimate."""
    factor = (found["elasticity"] / bundled_responses()["elasticity"]).dropna()
    for (animal, parameter), row in SCHEMA.load().table("animal_response").rows.items():
        if parameter not in _HERD_ELASTICITIES or animal not in inputs.sets["animal"].labels:
            continue
        if (key := _stand_for(animal, inputs.sets, factor.index)) is None:
            continue
        value = round(row.value * factor[key], _DECIMALS)
        if factor[key] == 1:
            yield (animal, parameter), row
        elif row.status == "calibrated":
            yield (animal, parameter), Row(value, "calibrated", _source(history, *key), _FITTED)
        else:
            yield (animal, parameter), Row(value, note=_SCALED)


def _trends(
    history: History, responses: _Responses, sets: _Sets, base_year: int
) -> Iterator[tuple[str, Key, Row]]:
    """By region. A gap is that of the base year, as the series up to that year show it."""
    known, at_base = history.until(base_year), {}
    for activity in known.activities():
        with suppress(InputError):  # too short a series
            at_base[activity] = supply_response.estimate(*known.case(*activity))
    crops, both = sets["crop"], {"trend": "trend", "gap": "gap"}
    uses = [
        *(("crop_trend", crop, ("area", crop), both) for crop in crops),
        *(("crop_trend", crop, ("yield", crop), {"yield_gap": "gap"}) for crop in crops),
        *(("herd_trend", a, _stand_for(a, sets, responses), both) for a in sets["animal"]),
    ]
    for name, label, key, parameters in uses:
        if key is None or key not in responses:
            continue
        for parameter, figure in parameters.items():
            series, found = (
                (known, at_base.get(key)) if figure == "gap" else (history, responses[key])
            )
            for region in sets["region"]:
                row = Row(0.0, note="the series does not lead up to the base year")
                if found and (figure == "trend" or found.year == base_year):
                    value = found.regions[figure].get(region, getattr(found, figure))
                    row = Row(round(float(value), _DECIMALS), "derived", _source(series, *key))
                yield name, (region, label, parameter), row
