"""Sections 4 to 6: a shocked run of the block, less its baseline."""

from collections.abc import Iterator, Mapping, Sequence

import pandas as pd
import xarray as xr

from nordagri.adam_harvest.inputs.schema import VARIABLES
from nordagri.core.graph import Step
from nordagri.core.inputs import Inputs
from nordagri.core.results import Results, SummaryRow, summary_frame
from nordagri.core.views import View

_PERCENT = "multiplier_percent"
_USES = ["hostkor", "fXa", "fXnf", "Xa_il", "fE01", "fE01k"]
_FACTORS = ["fVma", "fVmaw", "fVea", "fVeaw", "fKnba", "fKnbaw", "Hqaw"]
_IN_PERCENT = ["fXa", "fXnf", "fE01", "fVma", "fKnba", "Hqa", "pwav", "pwaw"]


def multiplier_results(
    inputs: Inputs, steps: Sequence[Step], baseline_steps: Sequence[Step], tolerance: float
) -> Results:
    """Label a shocked run and its baseline, both solved to ``tolerance``, and their difference."""
    level, baseline = _levels(steps), _levels(baseline_steps)
    # What is smaller than the loop can resolve is rounding, and would print as if it were not.
    noise = 1e3 * tolerance * baseline.abs()
    multiplier = (level - baseline).mask((level - baseline).abs() < noise, 0.0)
    frames = {
        "multiplier": multiplier,
        _PERCENT: 100 * multiplier / baseline.where(baseline != 0),
        "level": level,
        "baseline": baseline,
    }
    record = {
        "job": "shock",
        "years": [steps[0].year, steps[-1].year],
        "convergence": [loop for step in steps for loop in step.convergence()],
    }
    summary = summary_frame(_summary(frames, steps))
    return Results.of(inputs, _dataset(frames), summary, record=record, views=_views(frames))


def _levels(steps: Sequence[Step]) -> pd.DataFrame:
    """A row a year, a column a variable."""
    rows = [[step.values[name] for name in VARIABLES] for step in steps]
    return pd.DataFrame(rows, pd.Index([step.year for step in steps], name="year"), list(VARIABLES))


def _dataset(frames: Mapping[str, pd.DataFrame]) -> xr.Dataset:
    units, meanings = zip(*VARIABLES.values(), strict=True)
    return xr.Dataset(
        {
            name: (
                ("item", "year"),
                frame.to_numpy().T,
                {"units": "per cent" if name == _PERCENT else "by item: see the coordinate 'unit'"},
            )
            for name, frame in frames.items()
        },
        coords={
            "item": list(VARIABLES),
            "year": frames["level"].index.tolist(),
            "unit": ("item", list(units)),
            "meaning": ("item", list(meanings)),
        },
    )


def _summary(frames: Mapping[str, pd.DataFrame], steps: Sequence[Step]) -> Iterator[SummaryRow]:
    for name, frame in frames.items():
        for (item, year), value in frame.unstack().dropna().items():
            yield (
                name,
                item,
                "",
                year,
                value,
                "per cent" if name == _PERCENT else VARIABLES[item][0],
            )
    for step in steps:
        (loop,) = step.loops
        yield "loop", "iterations", "", step.year, len(loop.residuals), "number"
        yield "loop", "residual", "", step.year, loop.residuals[-1], "share"


def _views(frames: Mapping[str, pd.DataFrame]) -> list[View]:
    multiplier = frames["multiplier"]
    idle = "\nNothing moves: only the tables 'harvest' and 'shock' part a run from its baseline."
    return [
        View(
            "Output, stocks and exports: change from the baseline, million 2010 DKK",
            multiplier[_USES],
            "fXa farm output, fXnf food processing, Xa_il stockbuilding at current prices, "
            "fE01 food exports, fE01k the same at a normal harvest."
            + ("" if multiplier.any(axis=None) else idle),
        ),
        View(
            "Factor demand: change from the baseline, million 2010 DKK",
            multiplier[_FACTORS],
            "fVma materials, fVea energy, fKnba buildings, Hqa million hours; w marks the desired "
            "level.",
        ),
        View(
            "Change from the baseline, per cent",
            frames[_PERCENT][_IN_PERCENT],
            "pwav variable and pwaw long-run unit cost. The block stands apart from the rest of "
            "ADAM, and its unpublished coefficients are our fit to the paper's tables 2 and 3.",
        ),
    ]
