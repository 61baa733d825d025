"""The yearly series that supply responses and trends are estimated on, read and checked."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import NamedTuple

import pandas as pd

from nordagri.core.errors import Fault, InputError, raise_faults
from nordagri.core.sets import LabelSet
from nordagri.core.sources import Data, user_sources
from nordagri.core.tables import Measure, Table, TableSpec, read_table
from nordagri.kram.inputs.schema import SCHEMA
from nordagri.kram.inputs.schema.measures import SHARE, positive
from nordagri.methods import supply_response

COUNTRY = "DK"
"""The region of a series that exists for the whole country only."""
KINDS = ("area", "herd", "yield")

_LEARNING = Measure("share", 1e-3, 1)
_PRIOR = {
    **dict.fromkeys(("elasticity", "elasticity_spread"), Measure("elasticity", 0, 100)),
    "trend": Measure("share/year", -1, 1),
    "trend_spread": Measure("share/year", 0, 1),
    **dict.fromkeys(("persistence", "lasting"), SHARE),
    "learning": _LEARNING,
}
_EXPECTATION = {"learning": _LEARNING, "lag": Measure("years", 0, 10, whole=True)}
_SPECS = tuple(
    TableSpec(name, description, keys, measure, sparse=True)
    for name, description, keys, measure in (
        ("area", "Crop areas.", ("region", "crop", "year"), positive("ha")),
        ("herd", "Herds.", ("region", "item", "year"), positive("head")),
        ("yield", "Yields.", ("region", "activity", "year"), positive("{activity}")),
        ("real_price", "Prices, less inflation.", ("product", "year"), positive("index")),
        ("incentive", "The prices that count.", ("activity", "product"), Measure("weight", -9, 9)),
        ("prior", "What is believed first.", ("series", "activity", "parameter"), _PRIOR),
        ("expectation", "How prices are learnt.", ("series", "parameter"), _EXPECTATION),
    )
)


class Case(NamedTuple):
    """One activity's series, as the arguments of ``supply_response.estimate``."""

    series: pd.DataFrame
    prior: supply_response.Prior
    incentives: pd.Series | None
    weights: pd.Series | None


@dataclass(frozen=True, eq=False)
class History:
    """The seven tables by name."""

    tables: Mapping[str, Table]

    def activities(self) -> Iterator[tuple[str, str]]:
        """Each kind of series, and each activity that has one."""
        for kind in KINDS:
            yield from dict.fromkeys((kind, key[1]) for key in self.tables[kind].rows)

    def until(self, year: int) -> "History":
        """The quantities that were known in a year, with the prices of all years."""
        known = {
            kind: table.with_rows({k: row for k, row in table.rows.items() if k[-1] <= year})
            for kind, table in self.tables.items()
            if kind in KINDS
        }
        return History({**self.tables, **known})

    def _by_region(self, kind: str, activity: str) -> pd.DataFrame:
        return self.tables[kind].series().xs(activity, level=1).unstack("region").sort_index()

    def case(self, kind: str, activity: str) -> Case:
        """What the estimator needs for one activity."""
        series, incentives, weights = self._by_region(kind, activity), None, None
        if COUNTRY in series and series.shape[1] > 1:
            raise InputError(f"give it by region or for {COUNTRY}, not both")
        prior = {k[2]: v for k, v in self.tables["prior"].items() if k[:2] == (kind, activity)}
        if not prior:
            raise InputError("the table 'prior' has no row for it")
        own_learning = prior.pop("learning", None)
        mix = {k[1]: weight for k, weight in self.tables["incentive"].items() if k[0] == activity}
        if kind != "yield" and mix:
            learning, lag = (self.tables["expectation"][kind, name] for name in _EXPECTATION)
            prices = self.tables["real_price"].series().unstack("product")
            incentives = supply_response.incentive(
                prices, pd.Series(mix), own_learning or learning, int(lag)
            )
        if kind == "yield":
            # Regions count by their first area or herd, or else alike.
            size = next((k for k, a in self.activities() if a == activity and k != kind), None)
            sizes = self._by_region(size, activity).bfill().iloc[0] if size else pd.Series()
            weights = sizes if set(series) <= set(sizes.index) else pd.Series(1.0, series.columns)
        return Case(series, supply_response.Prior(**prior), incentives, weights)


def read_history(series: Data | None, sets: Mapping[str, LabelSet]) -> History:
    """A user's folder or frames, with the bundled tables for the rest. ``sets`` are the model's."""
    crops, herds = (*sets["crop"], "total"), (*sets["animal"], *sets["species"])
    units = dict.fromkeys(crops, "t/ha") | dict.fromkeys(herds, "t/head")
    labels = {
        "region": LabelSet("region", tuple(dict.fromkeys((*sets["region"], COUNTRY)))),
        "crop": LabelSet("crop", crops),
        "item": LabelSet("item", herds),
        "activity": LabelSet("activity", tuple(units), {"unit": units}),
        "product": LabelSet("product", (*sets["product"], "feed")),
        "series": LabelSet("series", KINDS),
    }
    names = [spec.name for spec in _SPECS]
    given = {} if series is None else user_sources(series, names, lambda _: False)
    tables: dict[str, Table] = {}
    faults: list[Fault] = []
    for spec in _SPECS:
        source = given.get(spec.name) or SCHEMA.folder / "history" / f"{spec.name}.csv"
        try:
            tables[spec.name] = read_table(spec, source, labels)
        except InputError as error:
            faults += error.faults
    raise_faults(faults)
    return History(tables)
