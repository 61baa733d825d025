"""What the page can ask of a model, and how it is answered. Nothing here knows of a browser."""

import inspect
from dataclasses import dataclass
from typing import Any

from nordagri.core.errors import InputError, unknown
from nordagri.core.levers import Lever
from nordagri.core.plugins import Model, Progress, load_model
from nordagri.core.results import Results
from nordagri.core.scenario import Change, Scenario, is_number
from nordagri.studies import Comparison, effect

_MOST_BASES = 6
_BASES: dict[tuple[str, str | None, int | None], Results] = {}


@dataclass(frozen=True)
class Bench:
    """A model on one of its bases. With no ``base``, that is its tables as they stand."""

    name: str
    model: Model
    base: str | None
    levers: list[Lever]

    @classmethod
    def of(cls, name: str, base: str | None = None) -> "Bench":
        """The model of this name, on the first base that it declares unless another is named."""
        model = load_model(name)
        bases = [declared.scenario for declared in model.page.bases]
        if base and base not in bases:
            raise InputError(unknown("base", base, bases))
        base = base or next(iter(bases), None)
        return cls(model.schema.model, model, base, model.levers(base))

    @property
    def is_slow(self) -> bool:
        """A model that reports its progress takes long enough to need it."""
        return "progress" in inspect.signature(self.model.run).parameters

    @property
    def has_years(self) -> bool:
        """Whether the page offers a choice of years, which is what the wait depends on."""
        return self.is_slow and "years" in inspect.signature(self.model.run).parameters

    def usual_years(self) -> int | None:
        """How long the base runs, if its tables say."""
        if self.model.horizon is None:
            return None
        table, label = self.model.horizon
        return int(self.model.schema.load(self.base).table(table)[label])

    def horizon(self, years: int | None) -> list[Change]:
        """The change by which a scenario file runs for so many years."""
        if self.model.horizon is None or years in (None, self.usual_years()):
            return []
        table, label = self.model.horizon
        (key,) = self.model.schema.load(self.base).table(table).spec.keys
        return [Change(table, {key: label}, set=years)]


@dataclass(frozen=True)
class Question:
    """The levers that are moved, with their positions."""

    bench: Bench
    moved: dict[Lever, float]
    years: int | None = None

    @classmethod
    def read(cls, bench: Bench, positions: list[Any], years: Any = None) -> "Question":
        """Check what the page sent: a position for each lever, or None for one that is off."""
        if len(positions) != len(bench.levers):
            raise InputError("the model's levers have changed; load the page again")
        pairs = zip(bench.levers, positions, strict=True)
        moved = {lever: value for lever, value in pairs if value not in (None, lever.neutral)}
        for lever, value in moved.items():
            if not (is_number(value) and lever.low <= value <= lever.high):
                ends = " to ".join(position(lever, end) for end in (lever.low, lever.high))
                raise InputError(f"the lever '{lever.label}' goes from {ends}")
        if years is not None and not (bench.has_years and isinstance(years, int) and years > 0):
            raise InputError("the number of years must be a whole number above 0")
        return cls(bench, moved, years)

    def answer(self, progress: Progress) -> Comparison | Results:
        """The effect of the levers; or the base, if none is moved. ``progress`` may raise."""
        bench = self.bench
        key = (bench.name, bench.base, self.years)
        base = _BASES.get(key)
        stages = (base is None) + bool(self.moved)

        def report(stage: int, prefix: str = "") -> Progress:
            return lambda done, total, label: progress(
                stage * total + done, stages * total, prefix + label
            )

        if base is None:
            report(0, "base: ")(0, 1, "starting")
            options: dict[str, Any] = {"progress": report(0, "base: ")} if bench.is_slow else {}
            options |= {"years": self.years} if self.years else {}
            base = _BASES[key] = bench.model.run(bench.base, **options)
            for oldest in list(_BASES)[:-_MOST_BASES]:
                _BASES.pop(oldest, None)
        if not self.moved:
            return base
        return effect(self._policy(), base=base, years=self.years, progress=report(stages - 1))

    def _policy(self) -> Scenario:
        moved = self.moved.items()
        changes = [change for lever, value in moved for change in lever.changes(value)]
        said = "; ".join(f"{lever.label}: {position(lever, value)}" for lever, value in moved)
        return Scenario(
            [*changes, *self.bench.horizon(self.years)], name="policy", description=said
        )


def position(lever: Lever, value: float, *, with_unit: bool = True) -> str:
    """A position as it reads: with its sign where the lever moves something up or down."""
    sign = "+" if lever.neutral == 0 and lever.low < 0 < value else ""
    number = f"{sign}{value:,.10g}".replace("-", "−")
    return f"{number} {lever.unit * with_unit}".strip()
