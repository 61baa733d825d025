"""What a comparison says of one run: which results lead, and what must be read with them."""

import math
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from itertools import zip_longest

import numpy as np
import pandas as pd

from nordagri.core.errors import Caveat
from nordagri.core.language import message
from nordagri.core.page import Alert, Derived, Gains
from nordagri.core.results import Results
from nordagri.studies.comparison.changes import is_about, labels_of
from nordagri.studies.comparison.differences import gains_by, measure_of
from nordagri.studies.comparison.notices import notices
from nordagri.studies.comparison.paths import Effect, Key, distinct, key_of
from nordagri.studies.comparison.scorecard import SCORECARD, ScoredPaths
from nordagri.studies.comparison.spread import Spread, ends

_MOST_LEADING, _FEW_LABELS = 4, 6
_LARGE, _FAINT, _NIL = 10, 0.25, 0.05  # per cent


class Findings(ScoredPaths):
    """One run against the base. ``lead`` holds the results that the user asked for."""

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
        super().__init__(base, run, rows, year, spread)
        self._gains, self._lead = gains, lead

    @property
    def year(self) -> int | None:
        """That of the scorecard, or else of the first result."""
        if self._terms:
            return self._scored_year
        return self.leading[0].year if self.leading else None

    @property
    def variables_shown(self) -> list[str]:
        """The variables behind the leading results and the scorecard."""
        terms = (key for own in self._terms.values() for _, key in own)
        keys = (
            *(row.key for row in (*self.leading, *self.touched, *self.beside, *self.scorecard)),
            *terms,
        )
        return list(dict.fromkeys(variable for variable, _ in keys))

    def tone(self, effect: Effect) -> int:
        """1 if more of a result is better, -1 if it is worse, and else 0."""
        is_gain = effect.variable == SCORECARD or self.is_measure(effect)
        return 1 if is_gain else self.names.tone(*effect.key)

    @property
    def is_led(self) -> bool:
        """Whether the user named the results to lead with."""
        return bool(self._lead)

    @cached_property
    def _topical(self) -> list[Effect]:
        """The topics' results. Every part's aim comes before any part's second result."""
        ranks = zip_longest(*(topic.lead for topic in self._topics))
        keys = (key_of(text) for rank in ranks for text in rank if text)
        return [row for row in self._effects(keys) if row.key not in self._as_parties]

    @property
    def touched(self) -> list[Effect]:
        """Those of the topics' results that move."""
        return [row for row in self._topical if row.moves]

    @cached_property
    def mapped(self) -> list[Effect]:
        """The further results that the policy's topics want by region."""
        keys = (key_of(text) for topic in self._topics for text in topic.maps)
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
        rest = self._effects([*named, *declared[count:], *self._headlines])
        rest.sort(key=lambda row: abs(row.percent) < _FAINT and row.key not in declared)
        first = distinct([*self._effects([*declared[:count], *new]), *rest])
        first = [row for row in first if row.moves and row.key not in self._as_parties]
        # An aim that is all but missed is said, but last.
        first = sorted(first[: _MOST_LEADING - 1], key=lambda row: abs(row.percent) < _NIL)
        moving = [row.key for row in first]
        movers = (row.key for row in (*self._upheaval, *self.movers[:_MOST_LEADING]))
        found = self._effects([*moving, *movers])
        usual = self._effects([*(row.key for row in self._topical[:1]), *self._headlines])
        return found[: len(moving) + 1] or usual[:_MOST_LEADING]

    @cached_property
    def _upheaval(self) -> list[Effect]:
        """The watched result that moves most, if by so much that no answer may pass it over."""
        large = (
            r for r in self._effects(map(key_of, self.page.watched)) if abs(r.percent) >= _LARGE
        )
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
        """The figures that only a comparison has, but for those that the model objects to."""
        return [own for own in self._figures if not self._objection(*own)]

    def _objection(self, figure: Derived, value: float) -> str:
        return figure.objection(value, self.changes) if figure.objection else ""

    @cached_property
    def _figures(self) -> list[tuple[Derived, float]]:
        """A cost is charged to one aim, or to none."""
        if not (self.page.derived and self.leading):
            return []
        known = {name: row.clear for name, row in self._national.items()}
        found = [(figure, _derive(figure, known)) for figure in self.page.derived]
        found = [(figure, value) for figure, value in found if not math.isnan(value)]
        costs = [own for aim in self._aims for own in found if key_of(own[0].beside) == aim]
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
        aims = [{key_of(topic.lead[0]) for topic in part if topic.lead} for part in parts]
        return [row.key for row in self.leading if all(row.key in own for own in aims)]

    @property
    def has_several_aims(self) -> bool:
        """Whether a cost for each unit is withheld, since only a part of the policy aims there."""
        aims = {topic.lead[0] for topic in self._topics if topic.lead}
        is_priced = any(figure.beside in aims for figure in self.page.derived)
        return is_priced and len(self._parts) > 1 and not self._aims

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
        return [*found, *self._passed_over(), *self._alerts(), *dict.fromkeys(why)]

    def _alerts(self) -> Iterator[str]:
        for alert in self.page.alerts:
            row = self.effect(key_of(alert.result))
            if row and abs(row.percent) >= alert.percent and self._applies(alert):
                yield alert.text(row.percent)
        yield from filter(None, (self._objection(*own) for own in self._figures))

    def _applies(self, alert: Alert) -> bool:
        return (
            all(change.table.casefold() not in alert.unless for change in self.changes)
            and (not alert.about or any(is_about(c, t) for c in self.changes for t in alert.about))
            and (not alert.if_passing or self.is_temporary)
            and (not alert.when or alert.when({k: r.clear for k, r in self._national.items()}))
        )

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


def _derive(figure: Derived, differences: Mapping[str, float]) -> float:
    try:
        value = figure.value(differences)
    except (KeyError, ZeroDivisionError):
        return math.nan
    return math.nan if value is None else value
