"""What a plug-in offers to be moved: its bases, its levers and its uncertain inputs."""

import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import KW_ONLY, dataclass, field, replace
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

if TYPE_CHECKING:
    from nordagri.core.run_inputs import Inputs
    from nordagri.core.scenario import Change

Position = float | Mapping[int, float]
"""A lever's value, or a path of values by year, as ``{2030: 300, 2035: 750}``."""


class Base(NamedTuple):
    """A bundled scenario that policies are measured against. Its edition is the scenario's."""

    label: str
    scenario: str


@dataclass(frozen=True, eq=False)
class Lever:
    """A policy with a name: one number that a user can move from ``low`` to ``high``, in ``unit``.

    It acts on the rows that ``where`` selects in a table, or in each of several. ``percent``
    multiplies by one plus so many hundredths. ``start`` is where a ``set`` lever has no effect;
    with none it is off until moved, as a cap is. ``bases`` names those that it suits; all if none.
    """

    label: str
    table: str | tuple[str, ...] = ()
    where: Mapping[str, Any] = field(default_factory=dict)
    _: KW_ONLY
    low: float
    high: float
    operation: Literal["percent", "set", "add", "multiply"] = "percent"
    unit: str = "%"
    start: float | None = None
    from_year: int | None = None
    to_year: int | None = None
    bases: tuple[str, ...] = ()

    name: str = ""
    """What scenarios call it, so it never changes. It is made from the label if not given."""
    group: str = ""
    meaning: str = ""
    """A sentence for someone who does not know the model."""
    scale: float = 1
    """From the lever's unit to the table's: 0.01 for per cent of a share, and -1 for a cut."""
    price_year: int | None = None
    """Whose money the value is in, if not the model's."""
    lasts: int | None = None
    """The years that a shock lasts, unless a path says otherwise."""
    make: Callable[[float, "Inputs", int | None], Iterable["Change"]] | None = None
    """``make(value, inputs, year)`` gives further changes. They get the lever's years."""

    raises: tuple[str, ...] = ()
    """Results, as ``"variable:item"``, that more of the lever must not lower."""
    lowers: tuple[str, ...] = ()
    """Results that more of the lever must not raise."""
    paid_by: tuple[str, ...] = ()
    """The scorecard's parties, in lower case, that lose by more of the lever."""
    shared_by: tuple[str, ...] = ()
    """Those that lose together, where prices can move the whole loss from one to another."""
    benefits: tuple[str, ...] = ()
    """Those that gain. It is enough for a windfall, such as a good harvest, which nobody pays."""
    is_ceiling: bool = False
    """Whether more of the lever is a lower number, as with a cap."""
    needs: Mapping[str, float] = field(default_factory=dict)
    """Other levers without which it does nothing, at the positions that it is checked beside."""
    checked_on: Callable[["Inputs"], Iterable["Change"]] | None = None
    """For a costly lever: changes to the base that make a smaller model to check it on."""

    inputs: "Inputs | None" = field(default=None, repr=False)
    """The base that it acts on. ``Model.levers`` fills it in."""

    def __post_init__(self) -> None:
        if not self.name:
            object.__setattr__(self, "name", "_".join(re.findall(r"\w+", self.label.casefold())))

    @property
    def tables(self) -> tuple[str, ...]:
        """The tables that it changes by ``operation``."""
        return (self.table,) if isinstance(self.table, str) else self.table

    @property
    def neutral(self) -> float | None:
        """The position in which the lever changes nothing."""
        return {"percent": 0, "add": 0, "multiply": 1}.get(self.operation, self.start)

    @property
    def today(self) -> float | None:
        """Where it stands in its base, in its first year. None is off."""
        for change in reversed(self.inputs.scenario.changes if self.inputs else ()):
            if change.lever == self.name and change.covers(self.from_year or 0):
                return change.position
        if self.operation != "set" or (level := self.level) is None:
            return self.neutral
        money = self.inputs.money if self.inputs and self.price_year else None
        worth = float(money.values[self.price_year]) if money else 1
        return round(level[0] / worth / self.scale, 10)

    @property
    def level(self) -> tuple[float, str] | None:
        """The value and unit of the rows that it acts on, if they all have the same."""
        from nordagri.core.changes import selected
        from nordagri.core.scenario import Change

        if self.inputs is None:
            return None
        found = set()
        for name in self.tables:
            table = self.inputs.table(name, self.from_year)
            keys = selected(table, Change(name, self.where, add=0))
            found |= {(table[key], table.unit(key)) for key in keys}
        return found.pop() if len(found) == 1 else None

    def on(self, inputs: "Inputs", first_year: int | None = None) -> "Lever":
        """This lever on a base. ``first_year`` is its first, unless it has one of its own."""
        lever = replace(self, inputs=inputs, from_year=self.from_year or first_year)
        if self.operation == "set" and self.start is not None:
            return replace(lever, start=lever.today)
        return lever

    def changes(self, value: Position | None) -> list["Change"]:
        """The lever in this position, as one part of a scenario."""
        if value is None or value == self.neutral:
            return []
        return [change for step in self.steps(value) for change in self.changes_in(*step)]

    def steps(self, position: Position) -> list[tuple[float, int | None, int | None]]:
        """Each value with its first and last year. A path follows straight lines, then stays."""
        from nordagri.core.scenario import Change

        if isinstance(position, Mapping):
            path = Change(self.name, set=position).steps()
            steps = [(step.operation[1], step.from_year, step.to_year) for step in path]
        else:
            steps = [(position, self.from_year, None)]
        value, first, _ = steps[-1]
        last = None
        if len(steps) == 1 and self.lasts and first:
            last = first + self.lasts - 1
        elif len(steps) == 1 and self.to_year:
            last = self.to_year + (first - self.from_year if first and self.from_year else 0)
        return [*steps[:-1], (value, first, last)]

    def changes_in(self, value: float, first: int | None, last: int | None) -> list["Change"]:
        """The changes of one step."""
        from nordagri.core.scenario import Change

        amount = value * self.scale
        how: dict[str, Any] = {self.operation: amount, "price_year": self.price_year}
        if self.operation == "percent":
            how = {"multiply": (100 + amount) / 100}
        changes = [Change(table, self.where, **how) for table in self.tables]
        if self.make is not None:
            assert self.inputs is not None, "take the lever from Model.levers"
            changes += self.make(value, self.inputs, first)
        dated = (c if c.is_dated else replace(c, from_year=first, to_year=last) for c in changes)
        origin = f"the lever '{self.name}'"
        return [
            replace(change, part=self.label, lever=self.name, position=value, origin=origin)
            for change in dated
        ]


@dataclass(frozen=True, eq=False)
class Uncertainty:
    """An input that is not known, with its range: triangular if it has a ``mode``, else uniform.

    ``basis`` says where the range comes from.
    """

    label: str
    table: str
    where: Mapping[str, Any] = field(default_factory=dict)
    _: KW_ONLY
    low: float
    high: float
    mode: float | None = None
    operation: Literal["multiply", "set", "add"] = "multiply"
    from_year: int | None = None
    basis: str = "assumed"

    def as_vary(self) -> dict[str, Any]:
        """The input as a ``[[vary]]`` entry of a sweep."""
        spread = {"low": self.low, "mode": self.mode, "high": self.high}
        entry = {"name": self.label, "table": self.table, "where": dict(self.where)}
        entry[self.operation] = {key: v for key, v in spread.items() if v is not None}
        return entry | ({} if self.from_year is None else {"from_year": self.from_year})
