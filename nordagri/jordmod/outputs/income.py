"""Income per family person-year, for any selection of farms and for the reference farms."""

import numpy as np
import pandas as pd

from nordagri.core.results import SummaryRow
from nordagri.jordmod.inputs.layout import Layout
from nordagri.jordmod.submodels.accounts import SectorAccounts

VARIABLE, UNIT = "income_per_person_year", "NOK"


def per_person_year(accounts: SectorAccounts, members: np.ndarray) -> np.ndarray:
    """For each row of ``members``, by farm: its result over its labour. Missing if none works."""
    farms = members * accounts.equilibrium.farms
    worked = farms @ accounts.sector.factors.family_labour
    return farms @ accounts.annual_result / np.where(worked > 0, worked, np.nan)


def by(accounts: SectorAccounts, name: str) -> np.ndarray:
    """By farm type, size or region."""
    layout = accounts.sector.layout
    return per_person_year(accounts, np.eye(len(layout.sets[name]))[layout.of[name]].T)


def summary_rows(accounts: SectorAccounts) -> list[SummaryRow]:
    """All farms, each type, and each type and size as in ``dairy_s``. 1998 has no such measure."""
    if accounts.sector.finance is None:
        return []
    farms = accounts.sector.layout.farms
    names = np.array([("total", kind, f"{kind}_{size}") for kind, size, _ in farms]).T
    items = list(dict.fromkeys(names.ravel().tolist()))
    found = per_person_year(accounts, (names == np.array(items)[:, None, None]).any(axis=1))
    return [(VARIABLE, k, "", None, x, UNIT) for k, x in zip(items, found.tolist(), strict=True)]


def regional_rows(accounts: SectorAccounts) -> list[SummaryRow]:
    """All farms of each region."""
    if accounts.sector.finance is None:
        return []
    found = zip(accounts.sector.layout.labels("region"), by(accounts, "region"), strict=True)
    return [(VARIABLE, "total", region, None, float(x), UNIT) for region, x in found]


def farm_of_size(
    layout: Layout, farms: np.ndarray, scale: np.ndarray, kind: str, size: float, regions: str = ""
) -> np.ndarray:
    """Weights by group that make the mean farm of a type at a given size, in all or some regions.

    It lies between the two size classes around it. No size gives the type's mean farm, and no type
    the country's.
    """
    groups = pd.DataFrame(layout.farms, columns=["kind", "size", "region"])
    inside = groups["region"].isin(regions.split() or layout.labels("region"))
    number = farms * (groups["kind"].str.startswith(kind) & inside).to_numpy()
    if np.isnan(size):
        return number / number.sum()
    classes = np.eye(len(layout.sets["size"]))[layout.of["size"]].T * number
    classes = classes[classes.any(axis=1)]
    classes /= classes.sum(axis=1, keepdims=True)
    return np.array([np.interp(size, classes @ scale, weights) for weights in classes.T])
