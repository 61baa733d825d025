"""Moving each of a model's levers, and holding it to what it says must follow."""

import math
import warnings
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache
from itertools import pairwise

from nordagri.core.errors import InputError, ModelWarning, NordagriError, unknown
from nordagri.core.levers import Lever
from nordagri.core.page import ModelPage
from nordagri.core.plugins import Model, Progress, load_model
from nordagri.core.results import Results
from nordagri.core.scenario import Scenario
from nordagri.studies.comparison.differences import is_clear, measure_of
from nordagri.studies.comparison.paths import key_of
from nordagri.studies.comparison.scorecard import terms_of
from nordagri.studies.headlines import national
from nordagri.studies.names import Names
from nordagri.studies.runs import run_with

SHARES = (0.02, 0.2, 0.5, 1.0)
_TOLERANCE = 1e-6  # of the largest term of a sum


def check_levers(
    model: str | Model,
    base: str | None = None,
    *,
    names: Collection[str] = (),
    shares: Sequence[float] = SHARES,
    years_after: int = 4,
    progress: Progress | None = None,
) -> list[str]:
    """What goes against the levers' own declarations, a sentence for each fault.

    Each lever is moved these ``shares`` of the way to both its ends. Its results must move the way
    that it says, more of it must never do less, those who pay must lose, and the accounts must add
    up. A model with years is judged ``years_after`` the lever starts. ``names`` picks some levers.
    """
    plugin = load_model(model) if isinstance(model, str) else model
    start, levers = plugin.schema.resolve(base), plugin.levers(base)
    if strays := set(names) - {lever.name for lever in levers}:
        raise InputError(unknown("lever", min(strays), (lever.name for lever in levers)))
    page = plugin.page.variant(start.edition or plugin.schema.edition)

    @cache
    def base_run(years: int | None) -> Results:
        return run_with(plugin, start, data=None, years=years)

    def years_for(lever: Lever) -> int | None:
        if plugin.horizon is None or lever.from_year is None:
            return None
        last = lever.steps(lever.high)[-1][2] or lever.from_year + years_after
        return last - int(base_run(1).summary["year"].min()) + 1

    chosen = [lever for lever in levers if not names or lever.name in names]
    faults = []
    with warnings.catch_warnings():
        # The ends of a range are meant to be far out.
        warnings.simplefilter("ignore", ModelWarning)
        for done, lever in enumerate(chosen):
            if progress:
                progress(done, len(chosen), lever.name)
            years = years_for(lever)
            beside = start
            if lever.checked_on:
                smaller = lever.checked_on(plugin.schema.load(start))
                beside = replace(start, changes=[*start.changes, *smaller])
            if lever.needs:
                beside = plugin.schema.load(beside, levers=lever.needs).scenario
            run = (
                base_run(years)
                if beside is start
                else run_with(plugin, beside, data=None, years=years)
            )
            trial = _Trial(plugin, page, beside, lever, years, run)
            faults += [f"{lever.name}: {fault}" for fault in trial.faults(shares)]
    return faults


def positions(lever: Lever, shares: Sequence[float]) -> list[float]:
    """These shares of the way to each end. A lever that is off starts from its slack end."""
    start = lever.today
    if start is None:
        start = lever.high if lever.is_ceiling else lever.low
    ends = (end for end in (lever.low, lever.high) if end != start)
    return [start + share * (end - start) for end in ends for share in shares]


@dataclass(frozen=True)
class _Trial:
    """One lever on one base."""

    model: Model
    page: ModelPage
    start: Scenario
    lever: Lever
    years: int | None
    base: Results

    def faults(self, shares: Sequence[float]) -> Iterator[str]:
        lever = self.lever
        if not (lever.raises or lever.lowers):
            yield "it names no result that it raises or lowers"
        runs: dict[float | None, Results] = {lever.today: self.base}
        for value in positions(lever, shares):
            changes = [c for step in lever.steps(value) for c in lever.changes_in(*step)]
            moved = Scenario(changes, name=lever.name)
            try:
                scenario = self.model.schema.resolve(moved, on=self.start)
                runs[value] = run = run_with(self.model, scenario, data=None, years=self.years)
            except NordagriError as error:
                yield f"at {value:g} there is no answer: {error}"
                continue
            yield from (f"at {value:g}, {fault}" for fault in self._sums(run))
        ordered = dict(sorted(runs.items(), key=lambda pair: self._strength(pair[0])))
        yield from self._directions(ordered)
        yield from self._payers(ordered)

    def _strength(self, value: float | None) -> float:
        if value is None:
            return -math.inf
        return -value if self.lever.is_ceiling else value

    def _directions(self, runs: Mapping[float | None, Results]) -> Iterator[str]:
        signs = dict.fromkeys(self.lever.raises, 1) | dict.fromkeys(self.lever.lowers, -1)
        moves = not signs
        for key, sign in signs.items():
            found = {value: self._result(run, key) for value, run in runs.items()}
            if all(x is None for x in found.values()):
                yield f"the summary has no national row '{key}'"
            for (less, before), (more, after) in pairwise(found.items()):
                change = (after or 0) - (before or 0)
                moves |= is_clear(change, before or 0)
                if sign * change < 0 and is_clear(change, before or 0):
                    yield (
                        f"{key} should {'rise' if sign > 0 else 'fall'}, and goes from "
                        f"{before or 0:.6g} at {_said(less)} to {after or 0:.6g} at {_said(more)}"
                    )
        if not moves:
            yield "none of its results moves"

    def _result(self, run: Results, key: str) -> float | None:
        """A national result in the last year, or in the year of its largest change if it passes."""
        variable, _, item = key.partition(":")
        rows, before = (
            rows[(rows["variable"] == variable) & (rows["item"] == item) & (rows["region"] == "")]
            for rows in (run.summary, self.base.summary)
        )
        if rows.empty:
            return None
        if any(h.is_passing and h[1:3] == (variable, item) for h in self.page.headlines):
            change = rows["value"].to_numpy() - before["value"].to_numpy()
            return float(max(change, key=abs))
        return float(rows["value"].iloc[-1])

    def _payers(self, runs: Mapping[float | None, Results]) -> Iterator[str]:
        lever, before = self.lever, _accounts(self.page, self.base)
        if not before:
            return
        signs: dict[tuple[str, ...], int] = {(party,): -1 for party in lever.paid_by}
        signs |= {(party,): 1 for party in lever.benefits}
        if lever.shared_by:
            signs[lever.shared_by] = -1
        # A scorecard alone does not oblige a model's levers to name a payer.
        others = (own.paid_by or own.benefits or own.shared_by for own in self.page.levers)
        if not signs and (self.page.accounts or any(others)):
            yield f"it does not say who pays or benefits: {', '.join(list(before)[:-1])}"
        for parties, sign in signs.items():
            if strays := set(parties) - set(before):
                yield unknown("account", min(strays), before)
                continue
            had = sum(before[party] for party in parties)
            for value, run in runs.items():
                change = sum(_accounts(self.page, run)[party] for party in parties) - had
                way = sign if self._strength(value) > self._strength(lever.today) else -sign
                if way * change < 0 and is_clear(change, had):
                    who, verb = " and ".join(parties), "gain" if way > 0 else "lose"
                    yield f"at {_said(value)}, {who} should {verb}, and get {change:+.6g}"

    def _sums(self, run: Results) -> Iterator[str]:
        """Each sum is a list of terms, and then their total."""
        sums = {"the accounts": list(_accounts(self.page, run).values())}
        if self.model.identities:
            sums |= {name: list(pair) for name, pair in self.model.identities(run).items()}
        measure = measure_of(self.base, run, self.page)
        if measure and measure.total and (total := self._result(run, measure.total)) is not None:
            groups = run[measure.variable]
            groups = groups.isel(year=-1) if "year" in groups.dims else groups
            label = Names.of(run).label(measure.variable)
            sums[f"the groups' {label}"] = [float(groups.sum()), total]
        for name, terms in sums.items():
            gap = sum(terms[:-1]) - terms[-1] if terms else 0
            if gap and not abs(gap) <= _TOLERANCE * max(map(abs, terms)):
                yield f"{name} add up to {sum(terms[:-1]):.8g}, and not to {terms[-1]:.8g}"


def _accounts(page: ModelPage, run: Results) -> dict[str, float]:
    """What each party gets in the last year, and last their total."""
    if page.accounts or not page.scorecard:
        chart = page.accounts(run) if page.accounts else None
        return {} if chart is None or isinstance(chart.values, str) else dict(chart.values.items())
    last = national(run.summary).sort_values("year").groupby(["variable", "item"])["value"].last()
    found = {
        party.label.casefold(): sum(sign * last.get(key, 0) for sign, key in terms_of(party))
        for party in page.scorecard.parties
    }
    return found | {"all together": last.get(key_of(page.scorecard.total), sum(found.values()))}


def _said(value: float | None) -> str:
    return "off" if value is None else f"{value:g}"
