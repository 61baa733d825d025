"""The chain of farm sizes on years that it has not seen, beside no change and a trend."""

import numpy as np
import pandas as pd

from nordagri.core.paths import AnyPath
from nordagri.core.views import View
from nordagri.jordmod.base_year.structure import WEIGHT, YEARS, Moves, read_moves

PRODUCTS = ("cow_milk", "beef", "sheep_meat", "grain", "pork")
HORIZONS = (6, 3)
"""Years from the last that is known to the last in the file."""


def _trend(moves: Moves, known: int, ahead: int, years: int) -> np.ndarray:
    """Each count goes on at its mean rate of growth. Half a farm stands for none."""
    seen = [year for year in moves.years if known - years <= year <= known]
    logs = np.log([moves.counts(year).clip(min=0.5).ravel() for year in seen])
    growth = np.polyfit(seen, logs, 1)[0] if len(seen) > 1 else 0 * logs[0]
    return moves.counts(known) * np.exp(ahead * growth).reshape(len(moves.regions), -1)


def errors(moves: Moves, known: int, years: int = YEARS, weight: float = WEIGHT) -> pd.DataFrame:
    """In each product's last year: errors summed over regions and sizes, in per cent of farms."""
    found = {}
    for product in (name for name in PRODUCTS if name in set(moves.rows["product"])):
        own = moves.of(product)
        last = own.years[-1]
        if known not in own.years[1:-1]:
            continue
        start, actual = own.counts(known), own.counts(last)
        chains = zip(own.chains(known, years, weight), start, strict=True)
        forecasts = {
            "no change": start,
            "trend": _trend(own, known, last - known, years),
            "chain": np.array([chain.project(farms, last - known) for chain, farms in chains]),
        }
        off = {name: abs(forecast - actual).sum() for name, forecast in forecasts.items()}
        found[product] = off | {"farms": actual.sum()}
    if not found:
        return pd.DataFrame()
    sums = pd.DataFrame(found).T
    sums.loc["all"] = sums.sum()
    return (100 * sums.drop(columns="farms").div(sums["farms"], axis=0)).round(1)


def views(path: AnyPath | None = None, *, years: int = YEARS, weight: float = WEIGHT) -> list[View]:
    """What ``nordagri validate`` and ``nordagri jordmod structure`` print."""
    moves = read_moves(path)
    note = "Errors in the last year, summed over regions and sizes, in per cent of farms."
    found = {
        moves.years[-1] - n: errors(moves, moves.years[-1] - n, years, weight) for n in HORIZONS
    }
    return [
        View(f"Farms by size, forecast from {known}", table, note)
        for known, table in found.items()
        if not table.empty
    ]
