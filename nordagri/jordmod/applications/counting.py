"""From an application's fields to the animals and decares that the rules pay for."""

from collections import Counter
from collections.abc import Mapping
from itertools import pairwise

import numpy as np
import pandas as pd

from nordagri.core.inputs import Inputs
from nordagri.core.sets import LabelSet
from nordagri.jordmod.applications.reading import Remark
from nordagri.jordmod.inputs.payments import FODDERS, GRAZERS, PAID_CROPS, STOCK
from nordagri.jordmod.submodels.payments import Holdings

_COUNTS = ("vaar", "hoest")
# Each label's fields, with {} for the spring or the autumn count.
_ANIMALS = {
    "dairy_cow": "p120_{}",
    "suckler_cow": "p121_{}",
    "young_cattle": "p119_{}",
    "goat": "p139_{} p140_{}",
    "suckler_goat": "p142_vaar",
    "sheep": "p145_vaar p146_vaar",
    "sow": "p155_{} p156_{}",
    "slaughter_pig": "p184",
    "hen": "p161_{} p168_{}",
    "hatching_egg": "p162_hoest",
    "broiler": "p186",
    "turkey": "p188",
    "horse": "p115_{} p116_{}",
    "deer": "p178_{}",
    "deer_calf": "p179_{}",
    "bee_colony": "p194_hoest",
}
_BEEF_BREED = "p118_{}"
_CROPS = {
    "roughage": "p210 p211 p213",
    "grain": "p231 p235 p236 p237 p238 p239 p240 p242 p243 p245 p247",
    "potatoes": "p230",
    "vegetables": "p264",
    "fruit": "p271 p272 p273 p274 p283",
    "berries": "p280 p282 p285",
    "green_manure": "p223",
    "wheat": "p240 p247",
    "pulses": "p236 p237",
}
_INFIELD = "p212"
_PASTURE = {"large": "p411 p422 p455 p480 p486", "small": "p445 p481 p487 p488"}
_OUTFIELD = {"large": "p410 p420 p450", "small": "p440"}
_EWES_RELEASED = "p431_sluppet_utmarksbeite"
_RELEASED = f"{_EWES_RELEASED} p432_sluppet_utmarksbeite"
_GATHERED = "p431_sanket_utmarksbeite p432_sanket_utmarksbeite"
_STOCK = {
    "cow": "p120_{} p121_{}",
    "young_cattle": "p119_{}",
    "sheep": _ANIMALS["sheep"],
    "goat": "p139_{} p140_{} p142_vaar",
    "horse": "p115_{} p116_{}",
    "boarded_horse": "p193_hoest",
    "deer": "p178_{} p179_{}",
    "other": "p192_{} p196_{} p197_{}",
}
_SOLD = {"hay": "p521", "silage": "p522", "haylage": "p523"}

_LISTS = [_BEEF_BREED, _INFIELD, _RELEASED, _GATHERED]
_LISTS += [
    x for part in (_ANIMALS, _CROPS, _PASTURE, _OUTFIELD, _STOCK, _SOLD) for x in part.values()
]
FIELDS = tuple(sorted({name.format(c) for name in " ".join(_LISTS).split() for c in _COUNTS}))


def _sum(claims: pd.DataFrame, fields: str, count: str = "") -> np.ndarray:
    """The fields' sum at one count, or its mean over both."""
    names = [name.format(c) for name in fields.split() for c in ([count] if count else _COUNTS)]
    return claims[names].to_numpy().sum(axis=1) / (1 if count else len(_COUNTS))


def _stacked(parts: Mapping[str, np.ndarray], labels: tuple[str, ...]) -> np.ndarray:
    nothing = np.zeros(len(next(iter(parts.values()))))
    return np.column_stack([parts.get(label, nothing) for label in labels])


def placed(numbers: pd.Series, municipalities: LabelSet) -> tuple[pd.DataFrame, list[Remark]]:
    """Each farm's region and zone. An unlisted municipality goes with most of its county."""
    columns = [municipalities.columns[name] for name in ("region", "payment_zone")]
    places = {label.zfill(4): tuple(c[label] for c in columns) for label in municipalities}
    remarks = []
    listed = list(places.items())
    for number, rows in numbers[~numbers.isin(list(places))].groupby(numbers).groups.items():
        county = Counter(place for label, place in listed if label[:2] == number[:2])
        cause = f"municipality {number} is not in municipality.csv"
        if county:
            places[number] = region, zone = county.most_common(1)[0][0]
            cause += f", and is placed in {region} and zone {zone} like most of its county"
        remarks += [Remark(row, not county, cause) for row in rows]
    known = numbers[numbers.isin(list(places))]
    frame = pd.DataFrame([places[n] for n in known], known.index, ["region", "payment_zone"])
    return frame, remarks


def count_holdings(claims: pd.DataFrame, places: pd.DataFrame, rules: Inputs) -> Holdings:
    """What the rules see of each application."""
    region, zone = (
        pd.Index(rules.sets[name].labels).get_indexer(places[name])
        for name in ("region", "payment_zone")
    )
    counting = rules.table("counting_rule")
    norms = [
        rules.table(f"{name}_norm").array()[zone] for name in ("roughage", "infield", "fodder")
    ]
    area = {crop: _sum(claims, fields) for crop, fields in _CROPS.items()}
    area["roughage"] = _roughage(claims, counting["infield_weight"], *norms)
    pasture, outfield = ({k: _sum(claims, v) for k, v in x.items()} for x in (_PASTURE, _OUTFIELD))
    weight = counting["released_weight"]
    outfield["small"] += weight * _sum(claims, _RELEASED) + (1 - weight) * _sum(claims, _GATHERED)
    labels = rules.sets["animal"].labels
    return Holdings(
        region,
        zone,
        np.array([_stacked(_animals(claims, count), labels) for count in _COUNTS]),
        _stacked(area, PAID_CROPS),
        _stacked(pasture, GRAZERS),
        _stacked(outfield, GRAZERS),
    )


def _animals(claims: pd.DataFrame, count: str) -> dict[str, np.ndarray]:
    """Beside a milking herd, a suckler cow that is not of a beef breed counts as young cattle."""
    head = {animal: _sum(claims, fields, count) for animal, fields in _ANIMALS.items()}
    other_breeds = np.maximum(head["suckler_cow"] - _sum(claims, _BEEF_BREED, count), 0)
    moved = other_breeds * (head["dairy_cow"] > 0)
    head["suckler_cow"] -= moved
    head["young_cattle"] += moved
    return head


def _roughage(
    claims: pd.DataFrame,
    infield_weight: float,
    roughage_norm: np.ndarray,
    infield_norm: np.ndarray,
    fodder_norm: np.ndarray,
) -> np.ndarray:
    """Grass is paid only as far as the farm's animals eat it, or its fodder is sold."""
    head = {name: _sum(claims, fields) for name, fields in _STOCK.items()}
    head["sheep_at_home"] = np.maximum(head["sheep"] - _sum(claims, _EWES_RELEASED), 0)
    stock = _stacked(head, STOCK)
    sold = _stacked({name: _sum(claims, field) for name, field in _SOLD.items()}, FODDERS)
    infield = np.minimum(_sum(claims, _INFIELD), (stock * infield_norm).sum(axis=1))
    used = (stock * roughage_norm).sum(axis=1) + (sold / fodder_norm).sum(axis=1)
    return np.minimum(_sum(claims, _CROPS["roughage"]) + infield_weight * infield, used)


# What is counted for each type of farm. Types and sizes are only for reporting.
_TYPES = {
    "dairy": _ANIMALS["dairy_cow"],
    "goat": _ANIMALS["goat"],
    "broiler": "p186 p188",
    "hens": _ANIMALS["hen"],
    "pig": "p155_{} p184",
    "suckler": _ANIMALS["suckler_cow"],
    "sheep": _ANIMALS["sheep"],
    "bull": _ANIMALS["young_cattle"],
    "horticulture": " ".join(_CROPS[c] for c in ("vegetables", "fruit", "berries")),
    "potato": _CROPS["potatoes"],
    "grain": _CROPS["grain"],
    "roughage": f"{_CROPS['roughage']} {_INFIELD}",
}


def classes(claims: pd.DataFrame, rules: Inputs) -> pd.DataFrame:
    """Each farm's type, which is the first whose threshold it reaches, and its size in decares."""
    least = rules.table("type_threshold")
    reached = [_sum(claims, fields) >= least[name] for name, fields in _TYPES.items()]
    kind = np.argmax([*reached, np.ones(len(claims), dtype=bool)], axis=0)
    land = _sum(claims, " ".join(set(" ".join([*_CROPS.values(), _INFIELD]).split())))
    starts = sorted({0, *rules.table("size_threshold").array().astype(int).tolist()})
    sizes = [f"{start}–{end - 1}" for start, end in pairwise(starts)] + [f"{starts[-1]}–"]
    columns = {
        "farm_type": pd.Categorical.from_codes(kind, [*_TYPES, "other"]),
        "size": pd.Categorical.from_codes(np.searchsorted(starts, land, side="right") - 1, sizes),
    }
    return pd.DataFrame(columns, claims.index)
