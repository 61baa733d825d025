"""Which of the model's industries each code in the accounts belongs to."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace

import numpy as np

from nordagri.ces_calib.inputs.layout import DOMESTIC, Sheet, as_listed, respell
from nordagri.core.errors import Fault, InputError, raise_faults
from nordagri.core.sets import LabelSet

OTHERS = "*"
_CODE_COLUMNS = {"io": ("supplier", "user")} | dict.fromkeys(
    ("primary", "hours", "capital"), ("industry",)
)


@dataclass(frozen=True)
class Grouping:
    """The industries that have a member in the data, and the codes that are their members.

    ``capital_of`` gives the code under which a member's capital is published. ``remainder`` takes
    the codes that are not listed, and its capital is what the others leave of ``total``.
    ``hidden`` holds the capital codes that have members inside an already summed remainder.
    """

    industries: tuple[str, ...]
    industry_of: Mapping[str, str]
    capital_of: Mapping[str, str]
    remainder: str | None
    total: str | None
    hidden: frozenset[str]

    @property
    def codes(self) -> list[str]:
        """The industries of the input-output table."""
        return list(self.industry_of)

    def members(self, industry: str) -> list[str]:
        """The codes that make up one industry."""
        return [code for code, group in self.industry_of.items() if group == industry]

    def add_up(self, values: np.ndarray) -> np.ndarray:
        """Sum a first axis of codes to one of industries."""
        groups = np.array(list(self.industry_of.values()))
        return np.stack([values[groups == industry].sum(axis=0) for industry in self.industries])


def restore_codes(sheets: Mapping[str, Sheet], sets: Mapping[str, LabelSet]) -> dict[str, Sheet]:
    """Spell the accounts' codes as the grouping does.

    A spreadsheet turns 010000 into 10000, which would put agriculture among the unlisted codes.
    Codes are matched without their leading zeros only where one side has lost them all.
    """
    members = sets["member"]
    listed = [*members, *sets["industry"], *members.columns["capital_industry"].values()]
    restored = dict(sheets)
    for name, columns in _CODE_COLUMNS.items():
        if name not in sheets:
            continue
        frame = sheets[name].frame.copy(deep=False)
        for column in columns:
            frame[column] = as_listed(frame[column], listed)
            found = list(frame[column].cat.categories)
            if _has_zeros(found) != _has_zeros(listed):
                bare = {code.lstrip("0"): code for code in listed}
                spelling = {c: bare.get(c.lstrip("0"), c) for c in found if c not in listed}
                frame[column] = respell(frame[column], spelling)
        restored[name] = replace(sheets[name], frame=frame)
    return restored


def _has_zeros(codes: Iterable[str]) -> bool:
    return any(code.startswith("0") for code in codes)


def group_codes(io: Sheet, sets: Mapping[str, LabelSet]) -> Grouping:
    """Place every domestic supplier. A code that names an industry is a member of it."""
    members, frame = sets["member"], io.frame
    group, capital = members.columns["industry"], members.columns["capital_industry"]
    remainder, total = group.get(OTHERS), capital.get(OTHERS)
    codes = sorted(frame.loc[frame["origin"] == DOMESTIC, "supplier"].unique())
    if not codes:
        raise InputError(Fault(f"no row has the origin '{DOMESTIC}'", io.file))
    named = {industry: industry for industry in sets["industry"]} | dict(group)
    faults = [
        Fault(f"'{code}' is not in member.csv, which has no row '{OTHERS}' for the rest", io.file)
        for code in codes
        if code not in named and remainder is None
    ]
    for code in codes:
        for whole in (capital.get(code), total):
            if whole != code and whole in codes:
                cause = f"'{code}' is part of '{whole}', so with both it would count twice"
                faults.append(Fault(cause, io.file, column="supplier"))
    raise_faults(faults)
    industry_of = {code: named.get(code) or str(remainder) for code in codes}
    return Grouping(
        industries=tuple(i for i in sets["industry"] if i in industry_of.values()),
        industry_of=industry_of,
        capital_of={code: capital.get(code) or code for code in codes},
        remainder=remainder,
        total=total,
        hidden=frozenset(
            capital[code]
            for code in members
            if remainder in codes and group[code] == remainder and code not in codes
        ),
    )
