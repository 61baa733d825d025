"""A Markov chain of farm sizes in each region, from farms' counted moves between size classes.

Sizes are classes of a product's deliveries. ``structure/classes.csv`` says which of them stand for
each of the model's types and sizes. Pigs, poultry and the types with one size have no chain.
"""

from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd

from nordagri.core.errors import Fault, InputError, raise_faults, unknown
from nordagri.core.files import read_records
from nordagri.core.paths import AnyPath
from nordagri.jordmod.inputs.schema import SCHEMA, TODAY
from nordagri.methods import markov

FOLDER = SCHEMA.folder / "structure"
YEARS, WEIGHT = 6, 50.0
"""The estimator's defaults: yearly moves used, and farms' weight given to the country's chain."""
_OUTSIDE = np.inf  # the size of a farm before it enters and after it exits
_COLUMNS = ("product", "region", "year_from", "year_to", "from_size", "to_size", "farms")


@dataclass(frozen=True, eq=False)
class Moves:
    """The farms that went from one size class to another, by product, region and years."""

    file: str
    rows: pd.DataFrame
    regions: tuple[str, ...]

    def of(self, product: str, sizes: list[float] | None = None) -> "Moves":
        """One product's. With ``sizes``, its classes are merged into those that start there."""
        rows = self.rows[self.rows["product"] == product]
        if rows.empty:
            raise InputError(Fault(f"there are no moves for {product}", self.file))
        if sizes is not None:
            starts = np.array([*sizes, _OUTSIDE])
            found = {c: np.searchsorted(starts, rows[c], "right") for c in ("from_size", "to_size")}
            rows = rows.assign(**{c: starts[(k - 1).clip(min=0)] for c, k in found.items()})
            if missing := set(sizes) - set(rows["to_size"]):
                cause = f"{product} has no size class from {min(missing):g}"
                raise InputError(Fault(cause, self.file))
        return Moves(self.file, rows, self.regions)

    @property
    def sizes(self) -> list[float]:
        """Where each class starts."""
        return sorted({*self.rows["from_size"], *self.rows["to_size"]} - {_OUTSIDE})

    @property
    def years(self) -> list[int]:
        """The years in which farms were counted."""
        return sorted({*self.rows["year_from"], *self.rows["year_to"]})

    def _summed(self, rows: pd.DataFrame) -> np.ndarray:
        states = [*self.sizes, _OUTSIDE]
        sums = rows.groupby(["region", "from_size", "to_size"])["farms"].sum()
        grid = pd.MultiIndex.from_product([self.regions, states, states])
        return sums.reindex(grid, fill_value=0).to_numpy().reshape(-1, len(states), len(states))

    def counts(self, year: int) -> np.ndarray:
        """Farms by region and size."""
        if year not in self.years:
            cause = f"{self.rows['product'].iloc[0]} was not counted in {year}"
            raise InputError(Fault(cause, self.file))
        if (arrived := self.rows["year_to"] == year).any():
            return self._summed(self.rows[arrived]).sum(axis=1)[:, :-1]
        return self._summed(self.rows[self.rows["year_from"] == year]).sum(axis=2)[:, :-1]

    def yearly(self, until: int | None, years: int) -> pd.DataFrame:
        """The rows of the last moves that span one year each."""
        rows = self.rows[self.rows["year_to"] - self.rows["year_from"] == 1]
        known = sorted(year for year in set(rows["year_to"]) if until is None or year <= until)
        if not known or years < 1:
            cause = f"{self.rows['product'].iloc[0]} has no yearly moves in the years asked for"
            raise InputError(Fault(cause, self.file))
        return rows[rows["year_to"].isin(known[-years:])]

    def chains(self, until: int | None, years: int, weight: float) -> list[markov.Chain]:
        """By region."""
        return markov.from_moves(self._summed(self.yearly(until, years)), weight)


def read_moves(path: AnyPath | None = None) -> Moves:
    """A file in the layout of ``structure/moves.csv``, or that file."""
    return _bundled() if path is None else _read(path)


@cache
def _bundled() -> Moves:
    return _read(FOLDER / "moves.csv")


def _read(path: AnyPath) -> Moves:
    records = read_records(path, _COLUMNS, ("of_which_new_orgnr", "source"))
    regions = pd.read_csv(SCHEMA.of_edition(TODAY).file("region"), encoding="utf-8")["region"]
    rows = pd.DataFrame({name: records.columns[name] for name in _COLUMNS}, list(records.rows))
    faults: list[Fault] = []

    def refuse(wrong: pd.Series, column: str, cause: str) -> None:
        faults.extend(Fault(cause, records.file, row, column) for row in rows.index[wrong][:20])

    for name in ("product", "region", "from_size", "to_size"):
        rows[name] = rows[name].str.strip().str.casefold()
    for name in set(rows["region"]) - set(regions):
        refuse(rows["region"] == name, "region", unknown("region", name, regions))
    for name, outside in (("from_size", "entry"), ("to_size", "exit")):
        size = pd.to_numeric(rows[name].str.replace(",", "."), errors="coerce")
        rows[name] = size.mask(rows[name] == outside, _OUTSIDE)
        refuse(~(rows[name] >= 0), name, f"it must be where a size class starts, or '{outside}'")
    for name in ("year_from", "year_to", "farms"):
        rows[name] = records.numbers(name, faults)
        refuse(
            (rows[name] < 0) | (rows[name] % 1 > 0), name, "it must be a whole number, 0 or more"
        )
    refuse(rows["year_to"] <= rows["year_from"], "year_to", "it must come after year_from")
    refuse(rows.duplicated(list(_COLUMNS[:-1])), "farms", "an earlier row has this move")
    raise_faults(faults)
    return Moves(records.file, rows.astype({"year_from": int, "year_to": int}), tuple(regions))


def estimate_structure(
    moves: AnyPath | None = None,
    *,
    until: int | None = None,
    years: int = YEARS,
    weight: float = WEIGHT,
) -> dict[str, pd.DataFrame]:
    """Estimate the chain that moves the outlook's farms, and give the tables that hold it, by name.

    ``moves`` has the columns ``product``, ``region``, ``year_from``, ``year_to``, ``from_size``,
    ``to_size`` and ``farms``; it is Landbruksdirektoratet's by default. The last ``years`` yearly
    moves up to ``until`` are used. The country's chain counts as ``weight`` farms in each region's.
    """
    counted = read_moves(moves)
    origin = Path(counted.file).name if moves else "Landbruksdirektoratet's deliveries by farm"
    parts: dict[str, list[pd.DataFrame]] = {"size_move": [], "size_entry": [], "size_start": []}
    classes = pd.read_csv(FOLDER / "classes.csv", encoding="utf-8")
    for (kind, product), sizes in classes.groupby(["farm_type", "product"], sort=False):
        own = counted.of(product, sizes["size_from"].tolist())
        chains, used = own.chains(until, years, weight), own.yearly(until, years)
        source = f"{origin}: {product}, {used['year_from'].min()} to {used['year_to'].max()}"
        keys = {"farm_type": [kind], "region": counted.regions, "size": sizes["size"]}
        for name, values, axes, unit in (
            ("size_move", [c.moves for c in chains], keys | {"to_size": keys["size"]}, "share"),
            ("size_entry", [c.entry for c in chains], keys, "farms per farm"),
            ("size_start", own.counts(int(TODAY)), keys, "farms"),
        ):
            index = pd.MultiIndex.from_product(list(axes.values()), names=list(axes))
            # Rounding down keeps the sum of a size's moves at 1 or less.
            value = np.floor(np.ravel(values) * 1e6 + 1e-6) / 1e6
            table = pd.DataFrame({"value": value}, index)[value > 0].reset_index()
            parts[name].append(table.assign(unit=unit, status="derived", source=source, note=""))
    return {name: pd.concat(tables, ignore_index=True) for name, tables in parts.items()}
