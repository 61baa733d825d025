"""Who gains and who pays: the parties' results, summed from those that a model declares."""

import math
from functools import cached_property

import numpy as np
import pandas as pd

from nordagri.core.language import message, translatable, translated
from nordagri.core.page import Party
from nordagri.core.results import Results
from nordagri.studies.comparison.paths import Effect, Key, Paths, key_of
from nordagri.studies.comparison.spread import Spread, ends

SCORECARD = "scorecard"
"""The variable of a party's gain. Its item is the party's label."""
ALL_TOGETHER = translatable("All together")
_FAR_MORE, _ALIKE, _MOST = 2, 0.8, 0.5


def terms_of(party: Party) -> list[tuple[int, Key]]:
    """Each of a party's results, with its sign."""
    return [(-1 if x.startswith("-") else 1, key_of(x.removeprefix("-"))) for x in party.results]


class ScoredPaths(Paths):
    """The paths with one more for each party, and without the results that a topic withholds."""

    def __init__(
        self,
        base: Results,
        run: Results,
        rows: pd.DataFrame,
        year: int | None = None,
        spread: Spread | None = None,
    ) -> None:
        super().__init__(base, run, rows, year, spread)
        self._terms: dict[Key, list[tuple[int, Key]]] = {}
        self.withheld = {key_of(result) for topic in self._topics for result in topic.withholds}
        self._add_scorecard()
        self._paths = {key: own for key, own in self._paths.items() if key not in self.withheld}

    def _add_scorecard(self) -> None:
        """Each party's path, and their sum's. A run that lacks a party has no scorecard."""
        parties = self.page.scorecard.parties if self.page.scorecard else ()
        known = {key for key, regions in self._paths.items() if "" in regions}
        terms = {(SCORECARD, p.label): [t for t in terms_of(p) if t[1] in known] for p in parties}
        if not (terms and all(terms.values())):
            return
        terms[SCORECARD, ALL_TOGETHER] = [term for own in terms.values() for term in own]
        self._terms = {
            key: own
            for key, own in terms.items()
            if self.withheld.isdisjoint((key, *(result for _, result in own)))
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

    @cached_property
    def _sizes(self) -> dict[int | None, float]:
        """How much changes hands in each year, from the last."""
        sizes: dict[int | None, float] = {}
        for row in (row for key in self._terms for row in reversed(self._paths[key][""])):
            sizes[row.year] = sizes.get(row.year, 0) + abs(row.clear)
        return sizes

    @cached_property
    def _scored_year(self) -> int | None:
        """The scorecard's one year: the last, or that in which a passing change matters most."""
        sizes = self._sizes
        if self._year in sizes:
            return self._year
        return max(sizes, key=sizes.__getitem__) if self.is_temporary else next(iter(sizes))

    @property
    def years_alike(self) -> list[int]:
        """The unbroken years in which a passing change matters about as much as it does at most."""
        least = _ALIKE * self._sizes[self._scored_year]
        years = sorted(year for year, size in self._sizes.items() if year and size > least)
        return years if self.is_temporary and years and years[-1] - years[0] < len(years) else []

    def main_part(self, party: Effect) -> str:
        """What the model calls the part that has most of a party's gain or loss, if it has one."""
        declared = self.page.scorecard.parties if self.page.scorecard else ()
        for result, words in next(own.parts for own in declared if own.label == party.item).items():
            path = self._paths.get(key_of(result), {}).get("", ())
            if any(row.year == party.year and row.clear / party.clear > _MOST for row in path):
                return words
        return ""

    def _passed_over(self) -> list[str]:
        """A notice of a year that matters far more, as when a shock meets a lasting rule."""
        sizes = self._sizes
        peak = max(sizes, key=sizes.__getitem__, default=None)
        if peak is None or self._year or sizes[peak] <= _FAR_MORE * sizes[self._scored_year]:
            return []
        return [
            message(
                "The gains and losses are far larger in {peak} than in {year}. "
                "See them year by year.",
                peak=peak,
                year=self._scored_year,
            )
        ]

    @cached_property
    def scorecard(self) -> list[Effect]:
        """Each party, all together, and the results that the model always shows beside them."""
        also = map(key_of, self.page.scorecard.also) if self.page.scorecard and self._terms else ()
        paths = (self._paths.get(key, {}).get("", ()) for key in (*self._terms, *also))
        return [row for path in paths for row in path if row.year in (None, self._scored_year)]

    @cached_property
    def beside(self) -> list[Effect]:
        """The results that stand among the aims whenever they move."""
        keys = map(key_of, self.page.scorecard.beside) if self.page.scorecard else ()
        return [row for row in self._effects(keys) if row.moves]

    @property
    def parties(self) -> list[Effect]:
        """Those who gain or pay, without their sum."""
        return [r for r in self.scorecard if r.variable == SCORECARD and r.item != ALL_TOGETHER]

    @cached_property
    def _as_parties(self) -> set[Key]:
        """Results that the scorecard shows under a party's name."""
        whole = {own[0][1] for own in self._terms.values() if len(own) == 1}
        return (
            whole | {key_of(self.page.scorecard.total)} if whole and self.page.scorecard else whole
        )

    def label(self, effect: Effect) -> str:
        """What a result or a party is called."""
        return translated(effect.item) if effect.variable == SCORECARD else super().label(effect)

    def range_of(self, effect: Effect) -> tuple[float, float] | None:
        """A party's range is of its sum, case by case."""
        if self.spread is None or effect.variable != SCORECARD:
            return super().range_of(effect)
        cases = self.spread.effects
        terms = [(sign, (*key, "", effect.year)) for sign, key in self._terms[effect.key]]
        known = [sign * cases[place] for sign, place in terms if place in cases]
        return ends(np.sum(known, axis=0)) if len(known) == len(terms) else None
