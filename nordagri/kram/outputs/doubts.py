"""What a run warns of: results far from the range that its curves were calibrated for."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import xarray as xr

from nordagri.core.errors import Caveat
from nordagri.core.language import message
from nordagri.kram.model import Setup
from nordagri.kram.outputs import coast
from nordagri.kram.outputs.dataset import MILLION
from nordagri.methods.balancing import ratio

_MINOR = 0.05  # of the country's total; a region or an area below it is not worth a warning
_NAMED = 5


def doubts(setup: Setup, data: xr.Dataset) -> Iterator[Caveat]:
    """The warnings about the tables, and those about the results."""
    base, years = setup.base, range(len(setup.years))
    yield from setup.assumptions.warnings
    trends = replace(base.trends, terms=setup.terms)
    area = np.stack([base.groups.area * trends.area(t) for t in years])
    herd = np.stack([base.groups.herd * trends.herd(t) for t in years])
    for variable, normal in (("area", area), ("animals", herd)):
        yield from _far_from_normal(setup, data[variable], normal)
    yield from coast.doubts(setup, data)
    yield from _starved(setup, data)
    yield from _worthless_land(setup, data)
    yield from _norms_bought_off(setup, data)


def _far_from_normal(setup: Setup, found: xr.DataArray, normal: np.ndarray) -> Iterator[Caveat]:
    in_region, labels = setup.base.groups.in_region, found[found.dims[-1]].to_numpy()
    ours, normal = in_region @ found.to_numpy(), in_region @ normal
    matters = normal > _MINOR * normal.sum(axis=1, keepdims=True)
    change = ratio(ours - normal, normal) * matters
    # A doubling is as far as a halving.
    distance = np.where(change > 0, change / (1 + np.abs(change)), -change)
    size = distance.max(axis=(0, 1))
    far = [i for i in np.argsort(-size) if size[i] > setup.base.norms.parameter["valid_range"]]
    cases = []
    for i in far[:_NAMED]:
        t, r = np.unravel_index(distance[..., i].argmax(), change.shape[:2])
        place = f"{setup.base.layout.regions.labels[r]}, {setup.years[t]}"
        cases.append(f"{labels[i].replace('_', ' ')} {100 * change[t, r, i]:+.0f} % ({place})")
    if cases:
        yield Caveat(
            message(
                "Far outside the range that the cost curves were calibrated for: {cases}, against "
                "their normal levels. These results are extrapolations.",
                cases=", ".join([*cases, "…"] if len(far) > _NAMED else cases),
            ),
            (str(found.name), "production", "welfare"),
        )


def _starved(setup: Setup, data: xr.Dataset) -> Iterator[Caveat]:
    norms = setup.base.norms
    norm, area = norms.crop["nitrogen_norm"], data["area"].to_numpy()
    low = data["utilised_nitrogen"].to_numpy() < (1 - norms.parameter["valid_range"]) * norm
    share = (area * low).sum(axis=(1, 2)) / area.sum(axis=(1, 2))
    if share.max() > _MINOR:
        yield Caveat(
            message(
                "In {year}, {share:.0f} % of the land gets far less nitrogen than its norm, "
                "outside the range for which the yield curves hold.",
                year=setup.years[share.argmax()],
                share=100 * share.max(),
            ),
            ("nitrogen", "production", "harvest", "welfare"),
        )


def _worthless_land(setup: Setup, data: xr.Dataset) -> Iterator[Caveat]:
    land = data["area"].to_numpy().sum(axis=-1)
    share = (land * (data["land_rent"].to_numpy() < 0)).sum(axis=1) / land.sum(axis=1)
    if share.max() > _MINOR:
        yield Caveat(
            message(
                "In {year}, {share:.0f} % of the land has a rent below zero. Such land would be "
                "abandoned; here only a land policy retires it.",
                year=setup.years[share.argmax()],
                share=100 * share.max(),
            ),
            ("land_rent", "area", "welfare"),
        )


def _norms_bought_off(setup: Setup, data: xr.Dataset) -> Iterator[Caveat]:
    above = data["above_nitrogen_quota"].to_numpy().sum(axis=1)
    used = data["nitrogen"].sel(nitrogen_flow="mineral").to_numpy().sum(axis=1)
    share = ratio(above, MILLION * used)
    if share.max() > _MINOR:
        text = message(
            "The nitrogen norms are bought off: in {year}, farms use {tonnes:,.0f} tonnes more "
            "than they allow, and pay an assumed levy. The lever `norm_cut` enforces them.",
            year=setup.years[share.argmax()],
            tonnes=round(above[share.argmax()] / 1000, -2),
        )
        yield Caveat(text, ("nitrogen", "welfare"))
