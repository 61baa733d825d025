"""What a comparison says of one run: which results lead, in which year, and where."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from itertools import zip_longest
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from nordagri.core.errors import Caveat
from nordagri.core.language import message, phrase, translatable, translated
from nordagri.core.page import Derived, Gains, Party, Topic
from nordagri.core.results import Results, summary_frame
from nordagri.core.tables import YEAR
from nordagri.studies.comparison.changes import aligned, is_about, labels_of, policies, rows_key
from nordagri.studies.comparison.differences import differences, gains_by, is_clear, measure_of
from nordagri.studies.comparison.notices import notices
from nordagri.studies.comparison.spread import Spread, ends
from nordagri.studies.headlines import DIAGNOSTICS, headlines
from nordagri.studies.names import Names
from nordagri.studies.wording import RELATIVE, rough

Key = tuple[str, str]
"""A variable and an item."""

SCORECARD = "scorecard"
"""The variable of a party's gain. Its item is the party's label."""
ALL_TOGETHER = translatable("All together")

# An item below this share of its variable's largest can move by many per cent, and not matter.
_SLIGHT = 0.02
_MOST_LEADING, _FEW_LABELS = 4, 6
_LARGE = 10  # per cent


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


class Findings:
    """One run against the base. ``lead`` holds the results that the user asked for.

    ``year`` is the year to answer for, if not the usual one. ``spread`` gives the ranges.
    """

    def __init__(
        self,
        base: Results,
        run: Results,
        rows: pd.DataFrame,
        gains: pd.DataFrame,
        lead: Sequence[Key] = (),
        year: int | None = None,
        spread: Spread | None = None,
    ) -> None:
        self._year, self.spread = year, spread
        self.base, self.run, self._gains, self._lead = base, run, gains, lead
        self.names = Names.of(run)
        self.page = self.names.page
        self.changes = [e.change for e in aligned(base, run, self.names) if e.side != "both"]
        self._headlines = {h[1:3]: h for h in headlines(rows, self.names)}
        self._paths: dict[Key, dict[str, list[Effect]]] = {}
        self._add(rows)
        if regional := self.page.regional:
            pair = (self.names.with_units(summary_frame(regional(r))) for r in (base, run))
            self._add(differences(*pair))
        self._terms: dict[Key, list[tuple[int, Key]]] = {}
        self.withheld = {_key(result) for topic in self._topics for result in topic.withholds}
        self._add_scorecard()
        self._paths = {key: own for key, own in self._paths.items() if key not in self.withheld}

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

    def _add_scorecard(self) -> None:
        """Each party's path, and their sum's. A run that lacks a party has no scorecard."""
        parties = self.page.scorecard.parties if self.page.scorecard else ()
        terms = {(SCORECARD, party.label): self._terms_of(party) for party in parties}
        if not (terms and all(terms.values())):
            return
        terms[SCORECARD, ALL_TOGETHER] = [term for own in terms.values() for term in own]
        self._terms = {
            key: own for key, own in terms.items() if not any(k in self.withheld for _, k in own)
        }
        for key, own in self._terms.items():
            years: dict[int | None, np.ndarray] = {}
            for sign, result in own:
                for row in self._paths[result][""]:
                    levels = sign * np.array([row.base, row.value, row.difference])
                    years[row.year] = years.get(row.year, 0) + levels
            unit = self._paths[own[0][1]][""][0].unit
            path = [
                Effect._make((*key, "", y, unit, *x.tolist(), math.nan)) for y, x in years.items()
            ]
            self._paths[key] = {"": path}

    def _terms_of(self, party: Party) -> list[tuple[int, Key]]:
        terms = ((-1 if x.startswith("-") else 1, _key(x.removeprefix("-"))) for x in party.results)
        return [(sign, key) for sign, key in terms if "" in self._paths.get(key, {})]

    @cached_property
    def year(self) -> int | None:
        """The scorecard's one year: the last, or that in which a passing change matters most."""
        if not self._terms:
            return self.leading[0].year if self.leading else None
        sizes: dict[int | None, float] = {}
        for row in (row for key in self._terms for row in reversed(self._paths[key][""])):
            sizes[row.year] = sizes.get(row.year, 0) + abs(row.clear)
        if self._year in sizes:
            return self._year
        return max(sizes, key=sizes.__getitem__) if self.is_temporary else next(iter(sizes))

    @cached_property
    def scorecard(self) -> list[Effect]:
        """Each party, all together, and the results that the model always shows beside them."""
        also = map(_key, self.page.scorecard.also) if self.page.scorecard and self._terms else ()
        paths = (self._paths.get(key, {}).get("", ()) for key in (*self._terms, *also))
        return [row for path in paths for row in path if row.year in (None, self.year)]

    @cached_property
    def beside(self) -> list[Effect]:
        """The results that stand among the aims whenever they move."""
        keys = map(_key, self.page.scorecard.beside) if self.page.scorecard else ()
        return [row for row in self._effects(keys) if row.moves]

    @property
    def parties(self) -> list[Effect]:
        """Those who gain or pay, without their sum."""
        return [r for r in self.scorecard if r.variable == SCORECARD and r.item != ALL_TOGETHER]

    @property
    def variables_shown(self) -> list[str]:
        """The variables behind the leading results and the scorecard."""
        terms = (key for own in self._terms.values() for _, key in own)
        keys = (
            *(row.key for row in (*self.leading, *self.touched, *self.beside, *self.scorecard)),
            *terms,
        )
        return list(dict.fromkeys(variable for variable, _ in keys))

    @cached_property
    def _as_parties(self) -> set[Key]:
        """Results that the scorecard shows under a party's name."""
        whole = {own[0][1] for own in self._terms.values() if len(own) == 1}
        return whole | {_key(self.page.scorecard.total)} if whole and self.page.scorecard else whole

    def tone(self, effect: Effect) -> int:
        """1 if more of a result is better, -1 if it is worse, and else 0."""
        is_gain = effect.variable == SCORECARD or self.is_measure(effect)
        return 1 if is_gain else self.names.tone(*effect.key)

    @cached_property
    def is_temporary(self) -> bool:
        """Whether every change ends, so that the last year would miss the answer."""
        ends = [change.to_year or YEAR in labels_of(change.where) for change in self.changes]
        return bool(ends) and all(ends)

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
        if effect.variable == SCORECARD:
            return translated(effect.item)
        result = self.names.series(*effect.key)
        if not effect.region:
            return result
        return phrase("{result} in {place}", result=result, place=self.names.label(effect.region))

    def range_of(self, effect: Effect) -> tuple[float, float] | None:
        """The ends of a result's range, if there is one."""
        if self.spread is None:
            return None
        if effect.variable != SCORECARD:
            return self.spread.of(effect)
        cases = self.spread.effects
        terms = [(sign, (*key, "", effect.year)) for sign, key in self._terms[effect.key]]
        known = [sign * cases[place] for sign, place in terms if place in cases]
        return ends(np.sum(known, axis=0)) if len(known) == len(terms) else None

    def path(self, effect: Effect) -> list[Effect]:
        """A result in every year."""
        return self._paths.get(effect.key, {}).get(effect.region, [])

    def regions(self, effect: Effect) -> list[Effect]:
        """A national result by region, in its year, with the regions that drive it first."""
        paths = {} if effect.region else self._paths[effect.key]
        found = [r for p in paths.values() for r in p if r.region and r.year == effect.year]
        found = [row for row in found if row.base or row.value]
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
            own = [t for t in self.page.topics if any(is_about(c, t) for c in changes)]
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

    @property
    def is_led(self) -> bool:
        """Whether the user named the results to lead with."""
        return bool(self._lead)

    @cached_property
    def touched(self) -> list[Effect]:
        """The topics' results that move. Every part's aim comes before any part's second result."""
        ranks = zip_longest(*(topic.lead for topic in self._topics))
        keys = (_key(text) for rank in ranks for text in rank if text)
        return [row for row in self._effects(keys) if row.moves and row.key not in self._as_parties]

    @cached_property
    def mapped(self) -> list[Effect]:
        """The further results that the policy's topics want by region."""
        keys = (_key(text) for topic in self._topics for text in topic.maps)
        return [row for row in self._effects(keys) if row not in self.stated]

    @cached_property
    def leading(self) -> list[Effect]:
        """What was asked for; or else the policy's aims, headlines, and what moves most."""
        if self._lead:
            return self._effects(self._lead)
        declared = [row.key for row in self.touched]
        count = max(2, len({topic.lead[0] for topic in self._topics if topic.lead}))
        # Labels are named only in passing if they are many, or a list that a lever works out.
        makers = {lever.name for lever in self.page.levers if lever.make and not lever.where}
        lists = ((c.lever, own) for c in self.changes for own in labels_of(c.where).values())
        labels = {x.casefold() for by, own in lists if by not in makers or not own[1:] for x in own}
        labels = labels if len(labels) <= _FEW_LABELS else set()
        named = [row.key for row in self.movers if row.item.casefold() in labels][:2]
        new = [k for k in self._paths if k[0] in self.page.zero_if_absent and k[1] in labels]
        first = [*declared[:count], *new, *named, *declared[count:], *self._headlines]
        first = [key for key in first if key not in self._as_parties]
        moving = [row.key for row in distinct(self._effects(first)) if row.moves]
        moving = moving[: _MOST_LEADING - 1]
        movers = (row.key for row in (*self._upheaval, *self.movers[:_MOST_LEADING]))
        found = self._effects([*moving, *movers])
        return found[: len(moving) + 1] or self._effects(self._headlines)[:_MOST_LEADING]

    @cached_property
    def _upheaval(self) -> list[Effect]:
        """The watched result that moves most, if by so much that no answer may pass it over."""
        large = (r for r in self._effects(map(_key, self.page.watched)) if abs(r.percent) >= _LARGE)
        return sorted(large, key=lambda row: -abs(row.percent))[:1]

    @cached_property
    def stated(self) -> list[Effect]:
        """The leading results that the sentence states."""
        if self._lead:
            return self.leading
        few = _MOST_LEADING - 1
        said = [*self.leading[:few], *(r for r in self.leading[few:] if r in self._upheaval)]
        # The same gain on another horizon must not go unsaid if it has the other sign.
        gains = {row.variable: row.clear for row in said if self.is_measure(row)}
        against = (row for row in self.beside if row.clear * gains.get(row.item, 0) < 0)
        return [*said, *(row for row in against if row not in said)]

    @cached_property
    def others(self) -> list[Effect]:
        """The headlines that do not lead."""
        shown = {row.key for row in (*self.leading, *self.scorecard)} | self._as_parties
        return self._effects(key for key in self._headlines if key not in shown)

    @cached_property
    def derived(self) -> list[tuple[Derived, float]]:
        """The figures that only a comparison has. A cost is charged to one aim, or to none."""
        if not (self.page.derived and self.leading):
            return []
        known = {name: row.clear for name, row in self._national.items()}
        found = [(figure, _derive(figure, known)) for figure in self.page.derived]
        found = [(figure, value) for figure, value in found if not math.isnan(value)]
        costs = [own for aim in self._aims for own in found if _key(own[0].beside) == aim]
        return [*costs[:1], *(own for own in found if not own[0].beside)]

    @cached_property
    def _aims(self) -> list[Key]:
        """The results that every part of the policy aims at, or that the user put first."""
        if self._lead:
            return [self._lead[0]]
        if not (self.page.topics and self._parts):
            return [row.key for row in self.leading]
        # A part whose topics name no result only serves the others.
        parts = [part for part in self._parts if not part or any(topic.lead for topic in part)]
        aims = [{_key(topic.lead[0]) for topic in part if topic.lead} for part in parts]
        return [row.key for row in self.leading if all(row.key in own for own in aims)]

    @property
    def has_several_aims(self) -> bool:
        """Whether a cost for each unit is withheld, since only a part of the policy aims there."""
        aims = {topic.lead[0] for topic in self._topics if topic.lead}
        return not self._aims and any(figure.beside in aims for figure in self.page.derived)

    def derived_range(self, figure: Derived) -> tuple[float, float] | None:
        """A derived figure is worked out case by case."""
        effects = self.spread.effects if self.spread else {}
        own = {name: effects[row[:4]] for name, row in self._national.items() if row[:4] in effects}
        return ends(
            np.array([_derive(figure, case) for case in pd.DataFrame(own).to_dict("records")])
        )

    @cached_property
    def _national(self) -> dict[str, Effect]:
        return {
            f"{variable}:{item}" if item else variable: row
            for (variable, item), paths in self._paths.items()
            for row in paths.get("", ())
            if row.year in (None, self.year)
        }

    @cached_property
    def measure(self) -> Gains | None:
        """The measure of who gains, if the runs have one."""
        return measure_of(self.base, self.run, self.page) if len(self._gains) else None

    def is_measure(self, effect: Effect) -> bool:
        """Whether a result is the total of the measure of who gains."""
        if self.measure is None or effect.region:
            return False
        is_own = effect.variable == self.measure.variable and effect.item in ("", "total")
        return is_own or ":".join(effect.key) == self.measure.total

    def gains(self, group: str) -> list[Effect]:
        """The measure for each label of a group, as an ``item``, with the largest loss first."""
        assert self.measure is not None
        variable, rows = self.measure.variable, self._gains
        shown = [row.year for row in (*self.leading, *self.others) if self.is_measure(row)]
        years = rows["year"].dropna()
        year = (shown[0] if shown else self.year or int(years.max())) if len(years) else None
        summed, unit = gains_by(rows, group, year), self.names.unit(rows["unit"].iloc[0])
        if variable in self.page.without_percent:
            summed = summed.assign(percent=math.nan)
        return [
            Effect(variable, str(label), "", year, unit, *x) for label, *x in summed.itertuples()
        ]

    @cached_property
    def notices(self) -> list[str]:
        """That a change is no tested policy, why one does nothing, and why a figure is left out."""
        paths = (path for regions in self._paths.values() for path in regions.values())
        found = notices(self.run, self.changes, moves=any(row.moves for p in paths for row in p))
        why = (caveat.text for topic in self._topics if topic.withholds for caveat in topic.caveats)
        return [*found, *self._alerts(), *dict.fromkeys(why)]

    def _alerts(self) -> Iterator[str]:
        changed = {change.table.casefold() for change in self.changes}
        for alert in self.page.alerts:
            row = self.effect(_key(alert.result))
            if row and abs(row.percent) >= alert.percent and changed.isdisjoint(alert.unless):
                yield alert.text(row.percent)

    @cached_property
    def warnings(self) -> list[Caveat]:
        """The run's warnings, and those that only the base has. None repeats a notice."""
        own = self.names.warnings(self.run)
        theirs = (w for w in self.names.warnings(self.base) if w not in own)
        return [
            *(warning for warning in own if warning.text not in self.notices),
            *(
                Caveat(message("In the base: {warning}", warning=w.text), w.variables)
                for w in theirs
            ),
        ]

    @cached_property
    def caveats(self) -> list[Caveat]:
        """Those of this kind of policy, and the model's own."""
        own = (c for topic in self._topics if not topic.withholds for c in topic.caveats)
        return [*own, *self.page.caveats]


def distinct(rows: Iterable[Effect]) -> list[Effect]:
    """Without a result whose change reads the same as an earlier one's of its variable."""
    found: dict[object, Effect] = {}
    for row in rows:
        found.setdefault((row.variable, row.year, rough(row.clear) or row.item), row)
    return list(found.values())


def _derive(figure: Derived, differences: Mapping[str, float]) -> float:
    try:
        value = figure.value(differences)
    except (KeyError, ZeroDivisionError):
        return math.nan
    return math.nan if value is None else value


def _key(text: str) -> Key:
    variable, _, item = text.partition(":")
    return variable, item
