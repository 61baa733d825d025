"""From a scenario to the years of a run, and the shocks in each of them."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from nordagri.core.errors import Fault, InputError, raise_faults
from nordagri.core.inputs import Inputs

_LEAST_YEARS = 5
_MOST_YEARS = 200
_YEARS_OF_RELEASE = 2


@dataclass(frozen=True)
class ShockPath:
    """By year: ``hostkor`` and ``fXa`` in million 2010 DKK, and ``pne01`` in per cent."""

    hostkor: Mapping[int, float] = field(default_factory=dict)
    fXa: Mapping[int, float] = field(default_factory=dict)
    pne01: Mapping[int, float] = field(default_factory=dict)


def horizon(inputs: Inputs, length: int | None) -> range:
    """From the first year with a shock, by default until the last harvest has left the stocks."""
    years = {year for year, percent in inputs.table("harvest").items() if percent}
    for change in inputs.scenario.changes:
        if change.table.casefold() == "shock":
            years |= {int(year) for year in (change.from_year, change.to_year) if year is not None}
    base_year = int(inputs.table("baseline")["year"])
    # Only a shock without a first year holds before all the others; it starts in the baseline's.
    earlier = inputs.table("shock", min(years | {base_year}) - 1)
    holds = inputs.table("shock", base_year)
    if not years or any(value and holds[name] for name, value in earlier.items()):
        years.add(base_year)
    first = min(years)
    if length is None:
        length = max(_LEAST_YEARS, max(years) + _YEARS_OF_RELEASE - first + 1)
    if not (isinstance(length, int) and 1 <= length <= _MOST_YEARS):
        raise InputError(f"a run lasts from 1 to {_MOST_YEARS} whole years, not {length}")
    if abs(first - base_year) > _MOST_YEARS:
        raise InputError(f"the first shock is in {first}, too far from the baseline's {base_year}")
    return range(first, first + length)


def shock_path(inputs: Inputs, years: range) -> ShockPath:
    """A harvest moves hostkor and output alike (section 4); direct shocks are added to it."""
    raise_faults(
        [
            Fault(f"table '{change.table}' is read by the estimates, not by a shock", change.origin)
            for change in inputs.scenario.changes
            if change.table.casefold() in ("series", "estimation")
        ]
    )
    worth = inputs.table("parameters")["hostkor_per_percent"]
    harvest = {year: worth * inputs.table("harvest").get(year) for year in years}
    direct = {year: inputs.table("shock", year) for year in years}
    return ShockPath(
        hostkor={year: harvest[year] + direct[year]["hostkor"] for year in years},
        fXa={year: harvest[year] + direct[year]["fXa"] for year in years},
        pne01={year: direct[year]["pne01"] for year in years},
    )
