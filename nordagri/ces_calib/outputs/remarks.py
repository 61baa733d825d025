"""What a reader of the results must be told: why values are missing, and what looks wrong."""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from nordagri.ces_calib.inputs.accounts import NationalAccounts
from nordagri.core.errors import year_list

# Rounding and small unallocated imports stay below this share of output.
_ACCOUNT_TOLERANCE = 0.005
_NAMES_SHOWN = 6


def example_label(accounts: NationalAccounts) -> str:
    """The label of a run on generated data; empty if all the accounts are the user's own."""
    generated = [Path(s.file).name for s in accounts.sheets.values() if s.is_example]
    if not generated:
        return ""
    which = "" if len(generated) == len(accounts.sheets) else f" in {', '.join(generated)}"
    return f"EXAMPLE: generated data{which}, not statistics"


def _where(accounts: NationalAccounts, marked: np.ndarray) -> str:
    places = [
        f"{industry} in {year_list(accounts.years[row])}"
        for industry, row in zip(accounts.industries, marked, strict=True)
        if row.any()
    ]
    return _some(places, "; ")


def _some(names: list[str], separator: str = ", ") -> str:
    more = f" and {len(names) - _NAMES_SHOWN} more" if len(names) > _NAMES_SHOWN else ""
    return separator.join(names[:_NAMES_SHOWN]) + more


def notes(values: Mapping[str, Any]) -> Iterator[str]:
    """The years covered, and the reason for every other missing value."""
    accounts, tree, covered = values["accounts"], values["tree"], values["covered"]
    options, years = values["assumptions"].options, accounts.years
    whole = f"the whole system {year_list(years[covered])}"
    if not covered.any():
        whole = "markups and productivity need capital.csv, which is not given"
    yield f"The materials nests cover {year_list(years)}; {whole}."
    if covered.sum() == 1:
        yield "Growth and trends are missing: they need two years."
    if (base := years[values["base"]]) != options.base_year:
        yield f"Indices are 1 in {base}, since {options.base_year} is not covered."
    gap = values["account_gap"]
    inferred = (gap > _ACCOUNT_TOLERANCE) & ~accounts.flows.has_unallocated
    if inferred.any() and options.close_columns:
        yield (
            f"Up to {gap[inferred].max():.1%} of output is unaccounted for, and taken as "
            f"unallocated imports: {_where(accounts, inferred)}."
        )
    for asset in ("capital", "land"):
        if (raised := values[f"{asset}_at_floor"] & covered).any():
            yield f"The user cost of {asset} is raised to its floor for {_where(accounts, raised)}."

    cobb_douglas = {tree.kinds[n] for n in tree.nests if (values["elasticity"][:, n] == 1).any()}
    if cobb_douglas:
        yield (
            "Productivity is undefined, and missing, in and below a nest with an elasticity of 1: "
            f"{', '.join(sorted(cobb_douglas))}. TFP is not affected."
        )
    unused = values["quantity"] == 0
    if unused.any():
        names = list(dict.fromkeys(np.array(tree.nodes)[unused.any(axis=(0, 2))]))
        yield (
            "An input that an industry does not use has a share of zero and no productivity that "
            f"year, nor in any year if it is the base year: {_some(names)}."
        )
    defined = (values["share"] > 0) & (values["share"][..., [values["base"]]] > 0)
    lost = np.isnan(values["theta"]) | (np.isnan(values["productivity"]) & covered)
    if not cobb_douglas and (defined & lost).any():
        yield "Some productivity indices overflow, and are missing: an elasticity is too near 1."


def doubts(values: Mapping[str, Any]) -> list[str]:
    """Signs of faulty data that do not stop the calibration."""
    accounts, gap = values["accounts"], values["account_gap"]
    found = list(accounts.flows.doubts)
    is_closed = values["assumptions"].options.close_columns & ~accounts.flows.has_unallocated
    unbalanced = (gap < -_ACCOUNT_TOLERANCE) | ((gap > _ACCOUNT_TOLERANCE) & ~is_closed)
    if unbalanced.any():
        found.append(
            f"Inputs and output differ by up to {np.abs(gap[unbalanced]).max():.1%} of output, "
            f"which ends in the markup: {_where(accounts, unbalanced)}."
        )
    rate = values["depreciation"]
    if (lacking := np.isnan(rate) & np.isfinite(rate).any(axis=0)).any():
        found.append(
            f"{accounts.sheets['capital'].file} lacks capital for {_where(accounts, lacking)}, "
            "though other industries have it; the whole system leaves out those years."
        )
    if (odd := ((rate < 0) | (rate > 1)) & values["covered"]).any():
        found.append(f"Depreciation is outside 0 to 100 % for {_where(accounts, odd)}.")
    return found
