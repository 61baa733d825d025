"""The input-output table, summed to the model's industries at current and previous-year prices."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from nordagri.ces_calib.inputs import layout
from nordagri.ces_calib.inputs.grouping import Grouping
from nordagri.ces_calib.inputs.layout import Sheet
from nordagri.core.errors import Fault, InputError, raise_faults

# Published cells are rounded, so a row misses its total by a little.
_ROW_TOLERANCE = 1e-3


@dataclass(frozen=True, eq=False)
class Values:
    """Million DKK at current prices and at the year before's, with years along the last axis."""

    current: np.ndarray
    previous: np.ndarray


@dataclass(frozen=True, eq=False)
class Flows:
    """Purchases by user, supplier and year; totals by supplier; unallocated imports by user.

    Imports include duty. ``has_duty`` and ``has_unallocated`` mark the years that give them.
    """

    years: np.ndarray
    output: Values
    domestic: Values
    imported: Values
    total_imports: Values
    duty: Values
    total_duty: Values
    unallocated: Values
    has_duty: np.ndarray
    has_unallocated: np.ndarray
    doubts: tuple[str, ...]


def sum_flows(io: Sheet, grouping: Grouping) -> Flows:
    """Add up the table. An absent row is a flow of zero."""
    uses = [*layout.FINAL_USES, layout.TOTAL_USE]
    io = replace(io, frame=io.frame.assign(user=layout.as_listed(io.frame["user"], uses)))
    frame = io.frame
    years = np.arange(frame["year"].min(), frame["year"].max() + 1)
    _check_rows(io, grouping, years)

    count = len(grouping.industries)
    final, total = count, count + 1
    place = {code: grouping.industries.index(i) for code, i in grouping.industry_of.items()}
    place |= dict.fromkeys(layout.FINAL_USES, final) | {layout.TOTAL_USE: total}
    origins = (layout.DOMESTIC, layout.IMPORTED, layout.DUTY, layout.UNALLOCATED)
    shape = (len(origins), count + 2, count, len(years))
    cell = np.ravel_multi_index(
        (
            _positions(frame["origin"], {origin: i for i, origin in enumerate(origins)}),
            _positions(frame["user"], place),
            _positions(frame["supplier"], {code: place[code] for code in grouping.codes}),
            frame["year"].to_numpy() - years[0],
        ),
        shape,
    )
    rows, *sums = (
        np.bincount(cell, weights, minlength=np.prod(shape)).reshape(shape)
        for weights in (None, *(frame[c].fillna(0).to_numpy() for c in layout.VALUES["io"]))
    )
    # A supplier's total is its own row where there is one, and otherwise the sum of its uses.
    totals = [np.where(rows[:, total] > 0, s[:, total], s[:, :total].sum(axis=1)) for s in sums]
    purchases = [Values(*(s[origin, :count] for s in sums)) for origin in range(3)]
    supply = [Values(*(t[origin] for t in totals)) for origin in range(3)]
    flows = Flows(
        years=years,
        output=supply[0],
        domestic=purchases[0],
        imported=purchases[1],
        total_imports=supply[1],
        duty=purchases[2],
        total_duty=supply[2],
        unallocated=Values(*(s[3, :count].sum(axis=1) for s in sums)),
        has_duty=rows[2].any(axis=(0, 1)),
        has_unallocated=rows[3].any(axis=(0, 1)),
        doubts=(),
    )
    _check_signs(flows, grouping.industries, io.file)
    gap = np.abs(sums[0][:2, :total].sum(axis=1) - totals[0][:2])
    is_off = (rows[:2, final] > 0) & (gap > _ROW_TOLERANCE * np.abs(totals[0][:2]))
    if not is_off.any():
        return flows
    origin, i, t = np.argwhere(is_off)[0]
    doubt = (
        f"{io.file}: the {origins[origin]} uses of {grouping.industries[i]} in {years[t]} miss "
        f"their total by {gap[origin, i, t]:,.1f} million DKK; {is_off.sum()} total(s) are missed"
    )
    return replace(flows, doubts=(doubt,))


def _positions(cells: pd.Series, place: dict[str, int]) -> np.ndarray:
    """Unallocated imports have no supplier, and land in the first position."""
    return np.array([place.get(label, 0) for label in cells.cat.categories])[cells.cat.codes]


def _check_rows(io: Sheet, grouping: Grouping, years: np.ndarray) -> None:
    frame = io.frame
    faults = io.unknown_labels("user", [*grouping.codes, *layout.FINAL_USES, layout.TOTAL_USE])
    allocated = Sheet(io.file, frame.loc[frame["origin"] != layout.UNALLOCATED, ["supplier"]])
    faults += allocated.unknown_labels("supplier", grouping.codes)
    needs_price = (frame["year"] > years[0]) & (frame["current"] != 0)
    unpriced = frame["previous_year"].isna() & needs_price & (frame["origin"] != layout.DUTY)
    faults += io.faults(unpriced, "previous_year", "the value is missing")
    faults += [
        Fault(f"there are no rows for {year}, so prices cannot be chained across it", io.file)
        for year in np.setdiff1d(years, frame["year"].unique())
    ]
    raise_faults(faults)
    if frame["user"].isin(grouping.codes).all():
        cause = f"output is unknown: no row has the user '{layout.TOTAL_USE}' or a final use"
        raise InputError(Fault(cause, io.file, column="user"))


def _check_signs(flows: Flows, industries: tuple[str, ...], file: str) -> None:
    years = flows.years
    faults = [
        Fault(f"{industries[i]} has no positive output in {years[t]}", file)
        for i, t in np.argwhere(
            (flows.output.current <= 0) | ((flows.output.previous <= 0) & (years > years[0]))
        )
    ]
    for origin, values in (("domestic", flows.domestic), ("imported", flows.imported)):
        faults += [
            Fault(
                f"{industries[i]} buys {values.current[i, j, t]:g} million DKK of {origin} goods "
                f"from {industries[j]} in {years[t]}; a CES input cannot be negative, so group "
                "either industry with another in member.csv",
                file,
            )
            for i, j, t in np.argwhere(values.current < 0)
        ]
    faults += [
        Fault(f"{industries[i]} has negative unallocated imports in {years[t]}", file)
        for i, t in np.argwhere(flows.unallocated.current < 0)
    ]
    raise_faults(faults)
