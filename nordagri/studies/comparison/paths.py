"""One run's results beside the base's: each one's path over the years, and its regions."""

import math
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Any, NamedTuple

import pandas as pd

from nordagri.core.language import phrase
from nordagri.core.page import Topic
from nordagri.core.results import Results, summary_frame
from nordagri.core.scenario import Change
from nordagri.core.tables import YEAR
from nordagri.studies.comparison.changes import (
    aligned,
    end_alike,
    is_about,
    labels_of,
    policies,
    rows_key,
)
from nordagri.studies.comparison.differences import differences, is_clear
from nordagri.studies.comparison.spread import Spread
from nordagri.studies.headlines import DIAGNOSTICS, headlines
from nordagri.studies.names import Names
from nordagri.studies.wording import RELATIVE, rough

Key = tuple[str, str]
"""A variable and an item."""

# An item below this share of its variable's largest can move by many per cent, and not matter.
_SLIGHT = 0.02
_FEW_NAMED, _NEARLY = 3, 0.1


class Effect(NamedTuple):
    """One result in the base and in the run."""

    variable: str
    item: str
    region: str
    year: int | None
    unit: str
    base: float
    value: float
    difference: float
    percent: float

    @property
    def key(self) -> Key:
        """Which result it is."""
        return self.variable, self.item

    @property
    def moves(self) -> bool:
        """Whether the difference is more than a solver's rounding."""
        return is_clear(self.difference, self.base)

    @property
    def clear(self) -> float:
        """The difference, with rounding as 0."""
        return self.difference if self.moves else 0.0


class Paths:
    """``year`` is the year to answer for, if not the usual one. ``spread`` gives the ranges."""

    def __init__(
        self,
        base: Results,
        run: Results,
        rows: pd.DataFrame,
        year: int | None = None,
        spread: Spread | None = None,
    ) -> None:
        self._year, self.spread = year, spread
        self.base, self.run = base, run
        self.names = Names.of(run)
        self.page = self.names.page
        self.changes = [e.change for e in aligned(base, run, self.names) if e.side != "both"]
        self._headlines = {h[1:3]: h for h in headlines(rows, self.names)}
        self._paths: dict[Key, dict[str, list[Effect]]] = {}
        self._add(rows)
        if regional := self.page.regional:
            pair = (self.names.with_units(summary_frame(regional(r))) for r in (base, run))
            self._add(differences(*pair))

    def _add(self, rows: pd.DataFrame) -> None:
        """Keep each result's path by region, unless it has one already."""
        found: dict[tuple[str, str, str], list[Effect]] = {}
        cells: list[Any] = [rows[name].tolist() for name in Effect._fields]
        cells[3] = [None if year is pd.NA else year for year in cells[3]]
        for row in map(Effect._make, zip(*cells, strict=True)):
            if math.isnan(row.difference) and row.variable in self.page.zero_if_absent:
                base, value = (0.0 if math.isnan(x) else x for x in (row.base, row.value))
                row = row._replace(base=base, value=value, difference=value - base)
            if row.variable in self.page.relative:
                row = row._replace(unit=RELATIVE)
            if row.variable in self.page.without_percent:
                row = row._replace(percent=math.nan)
            if math.isfinite(row.difference) and row.variable not in DIAGNOSTICS:
                found.setdefault(row[:3], []).append(row)
        for (variable, item, region), path in found.items():
            own = self._paths.setdefault((variable, item), {})
            own.setdefault(region, sorted(path, key=lambda row: row.year or 0))

    @cached_property
    def is_temporary(self) -> bool:
        """Whether every change ends, so that the last year would miss the answer."""
        lasting = [c for c in self.changes if not (c.to_year or YEAR in labels_of(c.where))]
        if len(lasting) == len(self.changes):
            return False
        return not lasting or end_alike(self.base, self.run, lasting, self.names)

    def effect(self, key: Key) -> Effect | None:
        """A result in the year that answers: for the country, or else where it moves most."""
        headline, paths = self._headlines.get(key), self._paths.get(key, {})
        is_passing = self.is_temporary or (headline is not None and headline.is_passing)
        found = []
        for whole in [paths[""]] if "" in paths else paths.values():
            path = [row for row in whole if row.year == self._year] or whole
            found += [max(reversed(path), key=lambda r: abs(r.clear)) if is_passing else path[-1]]
        return max(found, key=lambda row: abs(row.difference), default=None)

    def _effects(self, keys: Iterable[Key]) -> list[Effect]:
        return [effect for key in dict.fromkeys(keys) if (effect := self.effect(key))]

    def label(self, effect: Effect) -> str:
        """What a result is called."""
        result = self.names.series(*effect.key)
        if not effect.region:
            return result
        return phrase("{result} in {place}", result=result, place=self.names.label(effect.region))

    def range_of(self, effect: Effect) -> tuple[float, float] | None:
        """The ends of a result's range, if there is one."""
        return self.spread.of(effect) if self.spread else None

    def path(self, effect: Effect) -> list[Effect]:
        """A result in every year."""
        return self._paths.get(effect.key, {}).get(effect.region, [])

    def regions(self, effect: Effect) -> list[Effect]:
        """A national result by region, in its year, with the regions that drive it first."""
        paths = {} if effect.region else self._paths[effect.key]
        found = []
        for path in paths.values():
            for row in (r for r in path if r.region and r.year == effect.year):
                levels = [row.value, *(own.base for own in path)]
                # A per cent of what passes zero says nothing.
                if min(levels) < 0 < max(levels) or row.base < 0:
                    row = row._replace(percent=math.nan)
                found += [row] if row.base or row.value else []
        if self.page.other_maps and self.names.inputs:
            # Catchments and regions each cover the country, so they must not be mixed. A run
            # has the finer ones only if it asked for them.
            usual = self.names.inputs.sets.get("region", ())
            found = [row for row in found if row.region not in usual] or found
        is_even = len({f"{row.base:.6g} {row.value:.6g}" for row in found}) < 2
        sign = -1 if effect.difference > 0 else 1
        # A national price is the same everywhere, and needs no map.
        return [] if is_even else sorted(found, key=lambda row: sign * row.difference)

    @cached_property
    def movers(self) -> list[Effect]:
        """The results of some size that move, by their per cent, largest first."""
        details = self.page.details
        keys = [key for key in self._paths if not details or key[0] in details]
        found = [effect for effect in self._effects(keys) if not effect.region]
        largest: dict[tuple[str, str], float] = {}
        for row in (row for row in found if row.item != "total"):
            group = row.variable, row.unit
            largest[group] = max(largest.get(group, 0), abs(row.base))
        found = [
            row
            for row in found
            if row.moves and math.isfinite(row.percent)
            if abs(row.base) >= _SLIGHT * largest.get((row.variable, row.unit), 0)
        ]
        return sorted(found, key=lambda row: -abs(row.percent))

    @cached_property
    def _parts(self) -> list[list[Topic]]:
        """The topics of each part of the policy. A lever that has none leads with its promises."""
        levers, found = {lever.name: lever for lever in self.page.levers}, []
        for steps in policies(self.changes).values():
            changes = {rows_key(self.changes[i]): self.changes[i] for i in steps}.values()
            own = [
                topic._replace(lead=_filled_in(topic.lead, about))
                for topic in self.page.topics
                if (about := [change for change in changes if is_about(change, topic)])
            ]
            lever = levers.get(self.changes[steps[0]].lever or "")
            if lever and any(change.lever in lever.needs for change in self.changes):
                # It only serves another lever, as a deduction does a tax.
                own = [topic._replace(lead=()) for topic in own] or [Topic(())]
            elif lever and not own:
                own = [Topic((), lead=(*lever.lowers[:1], *lever.raises[:1]))]
            found.append(own)
        return found

    @property
    def _topics(self) -> list[Topic]:
        return [topic for part in self._parts for topic in part]


def _filled_in(results: Iterable[str], changes: Sequence[Change]) -> tuple[str, ...]:
    """From ``"area:{crop}"`` to a result for each crop that the changes name, unless many."""
    found = []
    for result in results:
        start, _, key = result.removesuffix("}").partition("{")
        named = dict.fromkeys(x for c in changes for x in labels_of(c.where).get(key, ()))
        if not key:
            found.append(result)
        elif len(named) <= (1 if changes[0].lever else _FEW_NAMED):
            found += [start + label.casefold() for label in named]
    return tuple(found)


def distinct(rows: Iterable[Effect]) -> list[Effect]:
    """Without a result whose change reads as an earlier one's, as a total and its main part may."""
    found: list[Effect] = []
    for row in rows:
        if not any(row.key == other.key or _repeats(row, other) for other in found):
            found.append(row)
    return found


def _repeats(row: Effect, other: Effect) -> bool:
    if (row.variable, row.year) != (other.variable, other.year) or not row.moves:
        return False
    close = _NEARLY if "total" in (row.item, other.item) else 0
    return math.isclose(rough(row.clear), rough(other.clear), rel_tol=close)


def key_of(text: str) -> Key:
    """From ``"variable:item"``."""
    variable, _, item = text.partition(":")
    return variable, item
