"""What a plug-in offers to be moved: its bases, its levers and its uncertain inputs."""

from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass, field
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

if TYPE_CHECKING:
    from nordagri.core.scenario import Change


class Base(NamedTuple):
    """A bundled scenario that policies are measured against. Its edition is the scenario's."""

    label: str
    scenario: str


@dataclass(frozen=True, eq=False)
class Lever:
    """One number that a user can move from ``low`` to ``high``, in ``unit``.

    It acts on the rows that ``where`` selects in a table, or in each of several. ``percent``
    multiplies by one plus so many hundredths. ``start`` is where a ``set`` lever has no effect;
    with none it is off until moved, as a cap is. ``bases`` names those that it suits; all if none.
    """

    label: str
    table: str | tuple[str, ...]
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

    @property
    def neutral(self) -> float | None:
        """The position in which the lever changes nothing."""
        return {"percent": 0, "add": 0, "multiply": 1}.get(self.operation, self.start)

    def changes(self, value: float | None) -> list["Change"]:
        """The lever in this position, as one part of a scenario."""
        from nordagri.core.scenario import Change

        if value is None or value == self.neutral:
            return []
        is_percent = self.operation == "percent"
        how: dict[str, Any] = (
            {"multiply": (100 + value) / 100} if is_percent else {self.operation: value}
        )
        how |= {"from_year": self.from_year, "to_year": self.to_year, "part": self.label}
        tables = (self.table,) if isinstance(self.table, str) else self.table
        return [Change(table, self.where, **how) for table in tables]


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
