"""What the page asks of a model, and how it is answered. Nothing here knows of a browser."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple, TypeVar

from nordagri.app.bench import Bench
from nordagri.core.errors import InputError
from nordagri.core.language import checked, phrase, using
from nordagri.core.levers import Position
from nordagri.core.plugins import Progress
from nordagri.core.positions import read_positions, with_levers
from nordagri.core.results import Results
from nordagri.core.scenario import Change, Scenario
from nordagri.studies import Comparison, compare, effect
from nordagri.studies.money import Restatement
from nordagri.studies.runs import finer, run_with, starting_with

T = TypeVar("T")
MOST_PINNED, LONGEST_TITLE = 3, 80
_MOST_KEPT = 8  # of each kind, for all pages together
_BASES: dict[object, Results] = {}
_EFFECTS: dict[object, Comparison] = {}


class Package(NamedTuple):
    """The levers that are moved, and what the user calls them."""

    title: str
    levers: dict[str, Position]

    @classmethod
    def read(cls, bench: Bench, sent: Mapping[str, Any]) -> "Package":
        """The positions are checked as those of a scenario file are."""
        levers = read_positions(bench.model, bench.inputs, sent.get("levers") or {})
        return cls(" ".join(str(sent.get("title") or "").split())[:LONGEST_TITLE], levers)


@dataclass(frozen=True)
class Question:
    """The package on the levers, and those that are pinned to be set beside it."""

    bench: Bench
    package: Package
    pinned: tuple[Package, ...] = ()
    years: int | None = None
    money: Restatement | None = None
    lang: str = "en"

    @classmethod
    def read(cls, sent: Mapping[str, Any]) -> "Question":
        """Check what the page sent."""
        bench = Bench.of(sent["model"], sent.get("base"))
        years, prices = sent.get("years"), sent.get("prices")
        if years is not None and not (bench.has_years and isinstance(years, int) and years > 0):
            raise InputError("the number of years must be a whole number above 0")
        return cls(
            bench,
            Package.read(bench, sent),
            tuple(Package.read(bench, own) for own in sent.get("pinned", ())[:MOST_PINNED]),
            None if years == bench.usual_years else years,
            None if prices is None else Restatement.of(bench.inputs.money, prices),
            checked(sent.get("lang", "en")),
        )

    @property
    def packages(self) -> list[Package]:
        """Those to show. The one on the levers is left out while it is the base, or is pinned."""
        pinned = [own for own in self.pinned if own.levers]
        is_new = all(own.levers != self.package.levers for own in pinned)
        return [*pinned, self.package] if self.package.levers and is_new else pinned

    def base(self, progress: Progress) -> Results:
        """The base's run, which is solved once. ``progress`` may raise."""
        model, scenario = self.bench.model, starting_with(self._finer, self.bench.inputs.scenario)
        return _kept(
            _BASES,
            self._base_key,
            lambda: run_with(model, scenario, data=None, years=self.years, progress=progress),
        )

    @cached_property
    def _finer(self) -> Sequence[Change]:
        """If one package needs a finer model, the base and the other packages get it too."""
        bench = self.bench
        moved = (with_levers(bench.inputs, own.levers).scenario for own in self.packages)
        return finer(bench.model, bench.inputs.scenario, moved)

    @property
    def _base_key(self) -> tuple[object, ...]:
        return self.bench, self.years, repr(self._finer)

    def answer(
        self, base: Results, progress: Progress, show: Callable[[int, Comparison], None]
    ) -> Comparison:
        """The effect of the packages. ``show`` gets a lone one's years as they are solved."""
        packages = self.packages
        moved = packages[0].levers
        first = min(self._first_year(name, position) for name, position in moved.items())
        last = base.summary["year"].max()

        def on_year(year: int, so_far: Callable[[], Comparison]) -> None:
            if len(packages) == 1 and first <= year < last:
                show(year, self._presented([so_far()], packages))

        def solved(package: Package) -> Comparison:
            horizon = self.bench.horizon(self.years)
            policy = Scenario(horizon, name="policy", levers=package.levers)
            return _kept(
                _EFFECTS,
                (*self._base_key, repr(package.levers)),
                lambda: effect(
                    policy, base=base, years=self.years, progress=progress, on_year=on_year
                ),
            )

        return self._presented([solved(package) for package in packages], packages)

    def _first_year(self, name: str, position: Position) -> int:
        if isinstance(position, Mapping):
            return min(position)
        return next(lever.from_year or 0 for lever in self.bench.levers if lever.name == name)

    def _presented(self, effects: list[Comparison], packages: list[Package]) -> Comparison:
        """Under their titles, in the page's language and prices."""
        found = effects[-1]
        if len(effects) == 1:
            base, name = found.runs
            run = _labelled(found.runs[name], description=packages[0].title)
            found = replace(found, runs={base: found.base, name: run})
        else:
            with using(self.lang):
                titles = _titles(packages)
            runs = (list(own.runs.values())[1] for own in effects)
            named = [_labelled(run, name=title) for run, title in zip(runs, titles, strict=True)]
            found = compare(found.base, *named)
        found = replace(found, lang=self.lang)
        return found._restated(self.money) if self.money else found

    def scenario_file(self, name: str) -> str:
        """The last package, under the command that repeats the page."""
        options = {"years": self.years, "price-year": self.money and self.money.year}
        given = "".join(f" --{flag} {value}" for flag, value in options.items() if value)
        language = "" if self.lang == "en" else f" --lang {self.lang}"
        bench, (title, levers) = self.bench, self.packages[-1]
        head: dict[str, Any] = {"model": bench.name, "name": "policy", "description": title}
        titled = Scenario(bench.horizon(self.years), extends=bench.base, levers=levers, **head)
        return f"# nordagri effect {name}{given}{language}\n{titled.as_toml()}"


def _titles(packages: list[Package]) -> list[str]:
    """No two are the same."""
    titles: list[str] = []
    for letter, package in zip("ABCD", packages, strict=False):
        title = package.title or phrase("Package {letter}", letter=letter)
        titles.append(f"{title} ({letter})" if title in titles else title)
    return titles


def _labelled(run: Results, **head: str) -> Results:
    record = run.record
    record["scenario"] = record.get("scenario", {}) | head
    return Results(run.model, run.data, run.summary, record)


def _kept(store: dict[object, T], key: object, solve: Callable[[], T]) -> T:
    """What was used last is kept longest."""
    store[key] = found = store.pop(key) if key in store else solve()
    for oldest in list(store)[:-_MOST_KEPT]:
        store.pop(oldest, None)
    return found
