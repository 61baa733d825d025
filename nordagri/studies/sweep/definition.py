"""What a sweep is: a scenario, the inputs that vary, and the results that matter."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from typing import Any, NamedTuple

from nordagri.core.errors import Fault, InputError, unknown
from nordagri.core.levers import Position
from nordagri.core.positions import with_levers
from nordagri.core.run_inputs import Inputs
from nordagri.core.scenario import Change, Scenario

GRID, LATIN_HYPERCUBE, SOBOL, GOAL = "grid", "latin_hypercube", "sobol", "goal"
TARGET, AT_LEAST, AT_MOST = "target", "at_least", "at_most"


class Output(NamedTuple):
    """One row of a model's summary, without its value."""

    variable: str
    item: str
    region: str
    year: int | None
    unit: str

    @property
    def series(self) -> str:
        """Its name without the year."""
        return ", ".join(part for part in self[:3] if part)

    @property
    def label(self) -> str:
        """Its full name."""
        return self.series if self.year is None else f"{self.series}, {self.year}"


@dataclass(frozen=True)
class Selection:
    """Names one result. Without a year it is the whole series."""

    variable: str
    item: str | None = None
    region: str = ""
    year: int | None = None
    origin: str | None = None

    def find(self, outputs: Sequence[Output]) -> list[int]:
        """The positions of the series, in order of year. An only item need not be named."""
        found = list(range(len(outputs)))
        for key in ("variable", "item", "region", "year"):
            wanted = getattr(self, key)
            present = dict.fromkeys(getattr(outputs[i], key) for i in found)
            if wanted is None:
                if key == "item" and len(present) > 1:
                    cause = f"'{self.variable}' needs an item: {', '.join(present)}"
                    raise InputError(Fault(cause, self.origin))
                continue
            text = str(wanted).casefold()
            found = [i for i in found if str(getattr(outputs[i], key)).casefold() == text]
            if not found:
                cause = unknown(key, wanted, filter(None, present))
                if key == "year" and any(present):
                    years = list(filter(None, present))
                    cause = f"there is no year {wanted}; the run has {min(years)} to {max(years)}"
                raise InputError(Fault(cause, self.origin))
        return sorted(found, key=lambda i: outputs[i].year or 0)


@dataclass(frozen=True)
class Spread:
    """The values of an input: a list, or a range that is uniform, triangular or cut-off normal."""

    low: float
    high: float
    values: tuple[float, ...] = ()
    mode: float | None = None
    mean: float | None = None
    sd: float | None = None


@dataclass(frozen=True)
class Varied:
    """A change whose number differs from case to case. If it ``is_policy``, the base lacks it.

    Where a ``lever`` is varied, the change holds only its first year and its place in the file.
    """

    name: str
    change: Change
    operation: str
    spread: Spread
    is_policy: bool = False
    lever: str | None = None

    def at(self, value: float) -> Change:
        """The change with this number."""
        number: dict[str, Any] = {self.operation: float(value)}
        return replace(self.change, **number)

    def position(self, value: float) -> Position:
        """The lever at this number."""
        year = self.change.from_year
        return float(value) if year is None else {year: float(value)}

    def as_dict(self) -> dict[str, Any]:
        """The input as the folder records it."""
        spread = {key: v for key, v in asdict(self.spread).items() if v not in (None, ())}
        entry = {"name": self.name} | self.change.as_dict() | {self.operation: spread}
        if self.lever:
            del entry["table"], entry["where"]
            entry["lever"] = self.lever
        return entry | ({"policy": True} if self.is_policy else {})


def with_values(inputs: Inputs, settings: Iterable[tuple[Varied, float]]) -> Inputs:
    """The inputs with each varied one at a number. As in a scenario, the levers come first."""
    settings = list(settings)
    if levers := {v.lever: v.position(x) for v, x in settings if v.lever}:
        origin = next(varied.change.origin for varied, _ in settings if varied.lever)
        inputs = with_levers(inputs, levers, origin)
    return inputs.with_changes(varied.at(x) for varied, x in settings if not varied.lever)


@dataclass(frozen=True)
class Goal:
    """The value that one result should have, or stay above or below, as ``kind`` says."""

    output: Selection
    target: float
    tolerance: float | None
    kind: str = TARGET


@dataclass(frozen=True)
class Sweep:
    """A sweep file, read and checked as far as is possible without its model.

    ``policy`` is a scenario's name or file, or its changes.
    """

    model: str
    scenario: Scenario
    varied: tuple[Varied, ...]
    design: str
    samples: int | None
    seed: int | None
    show: tuple[Selection, ...] = ()
    goal: Goal | None = None
    abatement: Selection | None = None
    file: str | None = None
    policy: str | tuple[Change, ...] | None = None
    years: int | None = None
    abatement_parts: str | None = None

    @property
    def subject(self) -> Selection | None:
        """The result that a goal or an abatement curve is about."""
        return self.goal.output if self.goal else self.abatement

    def applied(self, inputs: Inputs, case: Sequence[float], *, of_policy: bool = False) -> Inputs:
        """The inputs with a case's values: those that all its runs have, or the policy's alone."""
        settings = zip(self.varied, case, strict=True)
        return with_values(inputs, (pair for pair in settings if pair[0].is_policy == of_policy))

    def settings(self) -> Mapping[str, Any]:
        """What decides which cases are run."""
        settings: dict[str, Any] = {
            key: getattr(self, key) for key in ("design", "samples", "seed")
        }
        settings["vary"] = [varied.as_dict() for varied in self.varied]
        settings["goal"] = None
        if self.goal:
            output = {key: v for key, v in asdict(self.goal.output).items() if key != "origin"}
            settings["goal"] = asdict(self.goal) | {"output": output}
            if self.goal.kind == TARGET:
                # The records of release 0.1 have no kind, and are compared on resuming.
                del settings["goal"]["kind"]
        return settings
