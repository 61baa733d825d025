"""What each farm is paid, and who gains and loses by a scenario."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from nordagri.core.errors import Caveat
from nordagri.core.folders import FolderKind, whole_folder
from nordagri.core.frames import Frames
from nordagri.core.storage import write_csv, write_record
from nordagri.core.views import View, Viewed

FOLDER = FolderKind(
    "set of payments",
    "payments.json",
    ("nordagri_version", "rules_year"),
    ("payments.csv", "schemes.csv", "groups.csv", "changes.csv", "remarks.csv"),
)
_MET = 3  # NOK: the payments are rounded part by part
_SHOWN_IN_MILLIONS = 10_000
_GROUPS = {"region": "region", "farm_type": "type of farm", "size": "size in decares"}


@dataclass(frozen=True, eq=False, repr=False)
class Payments(Viewed):
    """Frames by ``orgnr``, in NOK, with a column for each scheme.

    ``farms`` is what the rules give, with the scenario if there is one; ``base`` is then what they
    give without it. Their ``total`` is the schemes less the ``deduction``. ``paid`` is what the
    file says was paid, and ``classes`` has each farm's region, type and size. ``remarks`` names
    each line that was not read as it stands, and ``tables`` holds the rules behind ``farms``.
    """

    farms: pd.DataFrame
    base: pd.DataFrame | None
    classes: pd.DataFrame
    paid: pd.DataFrame
    remarks: pd.DataFrame
    tables: Frames
    warnings: tuple[Caveat, ...]
    record: Mapping[str, Any]

    @property
    def schemes(self) -> pd.DataFrame:
        """Each scheme's cost in NOK, and with a scenario its change."""
        return self._compared(lambda frame: frame.sum()).rename_axis("scheme")

    @property
    def changes(self) -> pd.DataFrame:
        """Each farm's classes and total, and with a scenario its change."""
        return pd.concat([self.classes, self._compared(lambda frame: frame["total"])], axis=1)

    def _compared(self, part: Callable[[pd.DataFrame], pd.Series]) -> pd.DataFrame:
        if self.base is None:
            return part(self.farms).to_frame("payments")
        base, scenario = part(self.base), part(self.farms)
        return pd.DataFrame({"base": base, "scenario": scenario, "change": scenario - base})

    @property
    def groups(self) -> pd.DataFrame:
        """NOK by region, type and size, and with a scenario the farms that gain and lose."""
        farms = self.changes.assign(farms=1)
        if self.base is not None:
            farms = farms.assign(gain=farms["change"] > 0, lose=farms["change"] < 0)
        columns = ["farms", *farms.columns.drop(["farms", *_GROUPS])]
        parts = {by: farms.groupby(by, observed=True)[columns].sum() for by in _GROUPS}
        sums = pd.concat(parts, names=["by", "group"])
        if self.base is None:
            return sums.assign(per_farm=sums["payments"] / sums["farms"])
        percent = 100 * sums["change"] / sums["base"].where(sums["base"] > 0)
        return sums.assign(change_per_farm=sums["change"] / sums["farms"], percent=percent)

    @property
    def agreement(self) -> pd.DataFrame:
        """The unchanged rules beside what the file says was paid, in NOK."""
        ours = (self.farms if self.base is None else self.base)[self.paid.columns]
        was_paid = self.paid > 0
        met = ((ours - self.paid).abs() <= _MET) & was_paid
        columns = {
            "farms paid": was_paid.sum(),
            "met, %": 100 * met.sum() / was_paid.sum(),
            "paid": self.paid.sum(),
            "by the rules": ours.sum(),
        }
        return pd.DataFrame(columns).rename_axis("scheme")

    @property
    def views(self) -> tuple[View, ...]:
        """The cost, who is paid or who gains and loses, and how well the rules meet the file."""
        year, rules = self.record["applications_year"], self.record["rules_year"]
        lost = self.remarks.loc[self.remarks["left_out"].astype(bool), "row"].nunique()
        note = f"{len(self.farms):,} applications of {year} under the rules of {rules}"
        if edited := sum(table["count"] for table in self.record["edits"].values()):
            note += f", with {edited:,} of their values replaced by your own"
        note += f"; damaged lines left out: {lost:,}. " if lost else ". "
        if self.base is not None and self.base.equals(self.farms):
            note += "The scenario changes no farm's payment; the warnings say why. "
        elif self.base is not None:
            change = self.changes["change"]
            size = abs(change.sum())
            amount = f"{size / 1e6:,.2f} million" if size >= _SHOWN_IN_MILLIONS else f"{size:,.0f}"
            note += (
                f"The scenario {'saves' if change.sum() < 0 else 'costs'} "
                f"{amount} NOK a year: {(change > 0).sum():,} farms "
                f"gain and {(change < 0).sum():,} lose, with their herds and land as they are. "
            )
        note += "Relief is the most that could be refunded."
        found = [View("Payments, million NOK", self.schemes / 1e6, lead=note)]
        groups = _in_millions(self.groups, "payments", "base", "scenario", "change")
        found += [
            View(f"By {words}", groups.loc[by], "Sums are in million NOK; amounts per farm in NOK.")
            for by, words in _GROUPS.items()
        ]
        if year == rules and len(self.paid.columns):
            agreement = _in_millions(self.agreement, "paid", "by the rules")
            note = f"Million NOK. A payment is met if the rules give it to within {_MET} NOK."
            found.append(View("The rules beside what was paid", agreement, note))
        return tuple(found)

    def save(self, folder: str | Path, *, overwrite: bool = False) -> Path:
        """Write the frames as CSV, whole or not at all."""
        frames = {"payments": self.farms, "schemes": self.schemes, "groups": self.groups}
        frames |= {} if self.base is None else {"changes": self.changes}
        record = {**self.record, "warnings": [warning.text for warning in self.warnings]}
        with whole_folder(Path(folder), overwrite=overwrite, kind=FOLDER) as scratch:
            write_record(record, scratch / FOLDER.record)
            write_csv(self.remarks, scratch / "remarks.csv")
            for name, frame in frames.items():
                plain = frame.round(2).convert_dtypes().reset_index()
                texts = dict.fromkeys(plain.select_dtypes(exclude="number"), str)
                write_csv(plain.astype(texts), scratch / f"{name}.csv")
        return Path(folder)


def _in_millions(frame: pd.DataFrame, *columns: str) -> pd.DataFrame:
    return frame.assign(**{name: frame[name] / 1e6 for name in columns if name in frame})
