"""The national accounts as arrays by industry and year, checked against each other."""

import hashlib
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from nordagri.ces_calib.inputs import layout
from nordagri.ces_calib.inputs.flows import Flows, sum_flows
from nordagri.ces_calib.inputs.grouping import Grouping, group_codes, restore_codes
from nordagri.ces_calib.inputs.layout import Sheet
from nordagri.core.errors import Fault, InputError, raise_faults, year_list
from nordagri.core.sets import LabelSet

_HOURS = {"employee_hours": "hours_employees_1000", "hours": "hours_total_1000"}
_THOUSANDS_IN_A_MILLION = 1000


@dataclass(frozen=True, eq=False)
class NationalAccounts:
    """``items`` holds the primary inputs (million DKK) and hours (million), by code and year."""

    grouping: Grouping
    flows: Flows
    items: Mapping[str, pd.DataFrame]
    sheets: Mapping[str, Sheet]

    @property
    def years(self) -> np.ndarray:
        """The years of the input-output table."""
        return self.flows.years

    @property
    def industries(self) -> tuple[str, ...]:
        """The model's industries that the data cover."""
        return self.grouping.industries

    def item(self, name: str) -> np.ndarray:
        """A primary input or hours, by industry and year."""
        return self.grouping.add_up(self.items[name].loc[self.grouping.codes].to_numpy())

    def mortgage_rate(self) -> np.ndarray:
        """A share a year; NaN in a year for which it is not given."""
        (rate,) = self._by_year("interest_rate", "market_interest")
        sheet = self.sheets["interest_rate"]
        in_percent = sheet.frame["mortgage_rate"].abs() > 1
        raise_faults(sheet.faults(in_percent, "mortgage_rate", "{} is no rate; 5 % is 0.05"))
        return rate

    def land(self) -> np.ndarray:
        """Three rows by year: million hectares, DKK a hectare, and the subsidy in million DKK."""
        return self._by_year("land", "land")

    def _by_year(self, name: str, option: str) -> np.ndarray:
        if name not in self.sheets:
            raise InputError(f"the option '{option}' needs {name}.csv among the accounts")
        frame = self.sheets[name].frame.set_index("year").reindex(self.years)
        return frame[list(layout.VALUES[name])].to_numpy().T

    def refuse(self, where: np.ndarray, cause: str, name: str = "") -> None:
        """Refuse the industries and years marked in ``where``; ``name`` is the file at fault."""
        file = self.sheets[name].file if name in self.sheets else None
        raise_faults(
            [
                Fault(f"{industry} in {year_list(self.years[row])}: {cause}", file)
                for industry, row in zip(self.industries, where, strict=True)
                if row.any()
            ]
        )

    def digest(self) -> str:
        """SHA-256 of the accounts, whatever the order of their rows."""
        digest = hashlib.sha256()
        for name, sheet in sorted(self.sheets.items()):
            rows = pd.util.hash_pandas_object(sheet.frame, index=False).to_numpy()
            digest.update(name.encode() + np.sort(rows).astype("<u8").tobytes())
        return digest.hexdigest()


def aggregate(sheets: Mapping[str, Sheet], sets: Mapping[str, LabelSet]) -> NationalAccounts:
    """Group the accounts into the model's industries."""
    sheets = restore_codes(sheets, sets)
    grouping = group_codes(sheets["io"], sets)
    flows = sum_flows(sheets["io"], grouping)
    primary, hours = sheets["primary"], sheets["hours"]
    # Rows for a whole capital industry serve as the key for splitting it, and are not added up.
    known = [*grouping.codes, *sets["member"].columns["capital_industry"].values()]
    faults = primary.unknown_labels("industry", known) + hours.unknown_labels("industry", known)
    employees, everyone = (hours.frame[column] for column in _HOURS.values())
    faults += hours.faults(employees < 0, _HOURS["employee_hours"], "{} is negative")
    faults += hours.faults(everyone < employees, _HOURS["hours"], "{} is below employees' hours")
    raise_faults(faults)

    items = {}
    for code, name in layout.PRIMARY_ITEMS.items():
        rows = primary.frame[primary.frame["item"] == code]
        items[name] = by_code(rows, "current", flows.years, grouping.codes)
        if rows.empty and name not in ("wages", "surplus"):
            items[name] = by_code(primary.frame[:0], "current", flows.years, known).fillna(0.0)
        faults += _gaps(items[name].loc[grouping.codes], f"{code} row", primary.file)
    for name, column in _HOURS.items():
        table = by_code(hours.frame, column, flows.years, grouping.codes)
        items[name] = table / _THOUSANDS_IN_A_MILLION
    first, last = hours.frame["year"].min(), hours.frame["year"].max()
    faults += _gaps(items["hours"].loc[grouping.codes, first:last], "row", hours.file)
    raise_faults(faults)
    return NationalAccounts(grouping, flows, items, sheets)


def by_code(rows: pd.DataFrame, column: str, years: np.ndarray, codes: list[str]) -> pd.DataFrame:
    """A column by code and year, with a row for each of ``codes`` and NaN where none is given."""
    labels = pd.Index(list(dict.fromkeys([*codes, *rows["industry"].unique()])))
    rows = rows[rows["year"].between(years[0], years[-1])]
    table = np.full((len(labels), len(years)), np.nan)
    positions = labels.get_indexer(rows["industry"].astype(str))
    table[positions, rows["year"].to_numpy() - years[0]] = rows[column].to_numpy()
    return pd.DataFrame(table, index=labels, columns=years)


def _gaps(table: pd.DataFrame, what: str, file: str) -> list[Fault]:
    years = table.columns.to_numpy()
    return [
        Fault(f"there is no {what} for {code} in {year_list(years[absent])}", file)
        for code, absent in zip(table.index, table.isna().to_numpy(), strict=True)
        if absent.any()
    ]
