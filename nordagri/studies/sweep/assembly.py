"""From the journal to ``results.nc`` and the CSV files, a block of values at a time."""

import json
import math
import warnings
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

import h5netcdf
import numpy as np
import xarray as xr

from nordagri.core.csv_output import write_csv, write_rows
from nordagri.core.errors import InputError, SolveError, unknown
from nordagri.core.folders import whole_file
from nordagri.core.storage import netcdf_stream
from nordagri.studies.sweep import folder as files
from nordagri.studies.sweep.definition import Output, Selection, Sweep
from nordagri.studies.sweep.journal import Journal
from nordagri.studies.sweep.ranking import INDICES, Ranking
from nordagri.studies.sweep.views import QUANTILES, band_table
from nordagri.studies.uncertainty import quantiles, varies

_BLOCK_CELLS = 2**17
_CHUNK_COLUMNS = 4
_SHOWN_UNASKED = 6
_OWN_UNIT = {"units": "see the coordinate 'unit'"}


def assemble(
    folder: Path,
    journal: Journal,
    count: int,
    sweep: Sweep,
    input_units: Sequence[str],
    goal: Mapping[str, Any] | None,
    headlines: Sequence[tuple[str, str]] = (),
) -> None:
    """Write the results of cases ``0`` to ``count - 1``, whatever order they finished in.

    Where the sweep names no result, those of ``headlines`` that vary are shown first.
    """
    solved = journal.solved[:count]
    if not solved.any():
        raise SolveError(f"all {count:,} cases failed. The first: {journal.read(0).message}")
    inputs, messages, outputs = _survey(journal, count, len(sweep.varied))
    ranking = Ranking(sweep, inputs, solved)
    files.clear_results(folder)
    with whole_file(folder / files.RESULTS) as scratch, netcdf_stream(scratch) as stream:
        with h5netcdf.File(stream, "w") as store:
            values = _write_values(store, journal, count, outputs)
            data, moving = _statistics(values, solved, ranking)
            shown = _shown(sweep, outputs, moving, headlines)
            columns = np.column_stack([values[:, position] for position in shown])
            if sweep.abatement:
                position = sweep.abatement.find(outputs)[-1]
                emissions = values[:, position]
                data |= _abatement(inputs[:, 0], emissions, input_units[0], outputs[position])
                if sweep.abatement_parts:
                    data |= _parts(sweep, values, outputs, outputs[position], data["abatement"][1])
        data |= {
            "input_value": (("sample", "input"), inputs, {"units": "see 'input_unit'"}),
            "solved": ("sample", solved, {"units": "true or false"}),
            "message": ("sample", messages, {"units": "text"}),
        }
        names = [varied.name for varied in sweep.varied]
        attributes = {
            "format_version": files.FORMAT_VERSION,
            "model": sweep.model,
            "design": sweep.design,
            "ranking": ranking.note,
            "shown": json.dumps(shown),
            "goal": json.dumps(goal),
        }
        dataset = xr.Dataset(data, _coordinates(count, names, input_units, outputs), attributes)
        dataset.to_netcdf(stream, mode="a", engine="h5netcdf")
        with whole_file(folder / files.SUMMARY) as part:
            write_csv(band_table(dataset), part)
        labels = [outputs[position].label for position in shown]
        _write_rows(
            folder / files.CASES,
            ["sample", *names, *labels, "status", "message"],
            (
                [i, *inputs[i], *columns[i], "solved" if solved[i] else "failed", messages[i]]
                for i in range(count)
            ),
        )


def _survey(
    journal: Journal, count: int, width: int
) -> tuple[np.ndarray, np.ndarray, list[Output]]:
    """Each case's inputs and message, and every output that any case has."""
    inputs, messages = np.empty((count, width)), np.empty(count, dtype=object)
    outputs: dict[Output, None] = {}
    last: object = None
    for number in range(count):
        outcome = journal.read(number)
        inputs[number], messages[number] = outcome.inputs, outcome.message
        if outcome.outputs is not last:
            outputs |= dict.fromkeys(last := outcome.outputs)
    if not outputs:
        raise SolveError("the model's summary has no rows, so there is nothing to sweep")
    return inputs, messages, list(outputs)


def _write_values(store: Any, journal: Journal, count: int, outputs: Sequence[Output]) -> Any:
    """Rows go in and columns come out, so the file's chunks are small in both directions."""
    store.dimensions = {"sample": count, "output": len(outputs)}
    height = min(count, max(32, _BLOCK_CELLS // len(outputs)))
    width = min(len(outputs), max(_CHUNK_COLUMNS, _BLOCK_CELLS // count))
    values = store.create_variable("value", ("sample", "output"), float, chunks=(height, width))
    values.attrs.update(_OWN_UNIT)
    positions = {output: position for position, output in enumerate(outputs)}
    last: object = None
    for start in range(0, count, height):
        block = np.full((min(height, count - start), len(outputs)), np.nan)
        for number, row in enumerate(block, start=start):
            outcome = journal.read(number)
            if outcome.outputs is not last:
                last, columns = outcome.outputs, [positions[output] for output in outcome.outputs]
            row[columns] = outcome.values
        values[start : start + len(block)] = block
    return values


def _statistics(
    values: Any, solved: np.ndarray, ranking: Ranking
) -> tuple[dict[str, Any], np.ndarray]:
    """Bands, means and the ranking; and for each output, whether it differs between cases."""
    total, width = values.shape[1], values.chunks[1]
    band, mean = np.full((len(QUANTILES), total), np.nan), np.full(total, np.nan)
    count, moving = np.zeros(total, dtype=int), np.zeros(total, dtype=bool)
    indices = []
    for start in range(0, total, width):
        stop = min(start + width, total)  # older h5netcdf pads a slice that passes the end
        for position, column in enumerate(values[:, start:stop].T, start=start):
            known = column[solved & ~np.isnan(column)]
            if len(known):
                band[:, position], mean[position] = quantiles(known, [*QUANTILES]), known.mean()
                count[position], moving[position] = len(known), varies(known)
            indices.append(ranking.of(column))
    data: dict[str, Any] = {
        "band": (("quantile", "output"), band, _OWN_UNIT),
        "mean": ("output", mean, _OWN_UNIT),
        "count": ("output", count, {"units": "cases"}),
    }
    for name, index in zip(ranking.indices, np.stack(indices, axis=-1), strict=True):
        data[name] = (("input", "output"), index, {"units": "share", "long_name": INDICES[name]})
    return data, moving


def _shown(
    sweep: Sweep,
    outputs: Sequence[Output],
    moving: np.ndarray,
    headlines: Sequence[tuple[str, str]],
) -> list[int]:
    """The outputs that the tables and the report present; of a series, its last year."""
    shown = []
    for selection in filter(None, (sweep.subject, *sweep.show)):
        try:
            shown.append(selection.find(outputs)[-1])
        except InputError as error:
            # Some results exist only in some cases, so this cannot be known before the work.
            warnings.warn(f"{error} (mend it and run again; no case is redone)", stacklevel=1)
    if not shown:
        places = {key: place for place, key in enumerate(headlines)}

        def rank(i: int) -> tuple[bool, int, bool]:
            place = places.get(outputs[i][:2], len(places))
            return not moving[i], place, outputs[i].item != "total"

        national = [i for i, output in enumerate(outputs) if not output.region]
        order = sorted(national or range(len(outputs)), key=rank)
        first = list(dict.fromkeys(outputs[i][:3] for i in order))[:_SHOWN_UNASKED]
        shown = [Selection(*series).find(outputs)[-1] for series in first]
    return list(dict.fromkeys(shown))


def _abatement(tax: np.ndarray, emissions: np.ndarray, unit: str, output: Output) -> dict[str, Any]:
    """The cut from the lowest solved tax, and the area under the curve for each unit cut."""
    known = np.flatnonzero(~np.isnan(emissions))
    cut, average = np.full((2, len(tax)), np.nan)
    cut[known] = emissions[known[:1]] - emissions[known]
    area = np.cumsum(np.diff(cut[known]) * (tax[known][1:] + tax[known][:-1]) / 2)
    for sample, cost in zip(known[1:], area, strict=True):
        if cut[sample] > 0 and varies(emissions[[known[0], sample]]):
            average[sample] = cost / cut[sample]
    return {
        "abatement": ("sample", cut, {"units": output.unit, "long_name": output.label}),
        "average_abatement_cost": ("sample", average, {"units": unit}),
    }


def _parts(
    sweep: Sweep, values: Any, outputs: Sequence[Output], emissions: Output, cut: np.ndarray
) -> dict[str, Any]:
    """What each item of a variable adds to the cut from the lowest solved tax, and the rest."""
    place = emissions.region, emissions.year, emissions.unit
    beside = {i: o for i, o in enumerate(outputs) if o[2:] == place and o.item != "total"}
    found = {o.item: i for i, o in beside.items() if o.variable == sweep.abatement_parts}
    if not found:
        names = dict.fromkeys(o.variable for o in beside.values())
        cause = unknown(f"variable in {emissions.unit} for 'parts':", sweep.abatement_parts, names)
        warnings.warn(f"{cause} (mend it and run again; no case is redone)", stacklevel=1)
        return {}
    parts = np.column_stack([values[:, position] for position in found.values()])
    parts -= parts[np.isnan(cut).argmin()]
    parts = np.column_stack([parts, cut - parts.sum(axis=1)])
    return {
        "part": ("part", [*found, "the rest"]),
        "abatement_by_part": (("sample", "part"), parts, {"units": emissions.unit}),
    }


def _coordinates(
    count: int, names: Sequence[str], units: Sequence[str], outputs: Sequence[Output]
) -> dict[str, Any]:
    texts = ("variable", "item", "region", "unit")
    return {
        "sample": np.arange(count),
        "quantile": list(QUANTILES),
        "input": list(names),
        "input_unit": ("input", list(units)),
        "output": [output.label for output in outputs],
        "year": ("output", [math.nan if o.year is None else float(o.year) for o in outputs]),
    } | {key: ("output", [getattr(output, key) for output in outputs]) for key in texts}


def _write_rows(path: Path, header: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    """Row by row, since a frame would grow with the cases."""
    with whole_file(path) as scratch, scratch.open("w", encoding="utf-8", newline="") as file:
        write_rows(file, header, rows)
