"""A scenario: positions of a model's levers, and changes to its input tables."""

import json
import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from pathlib import Path
from typing import Any

import numpy as np

from nordagri.core.errors import InputError, refuse
from nordagri.core.folders import writing
from nordagri.core.paths import AnyPath
from nordagri.core.tables import parse_year

__all__ = ["Change", "Scenario"]

OPERATIONS = ("set", "multiply", "add")
TEXT_KEYS = ("model", "name", "description", "extends", "edition")
Amount = float | Mapping[Any, float]


@dataclass(frozen=True)
class Change:
    """Set, multiply, add to or remove the rows of ``table`` that ``where`` selects.

    ``where`` maps a key, or a parent of a key, to a label or a list of labels. Both ``from_year``
    and ``to_year`` are included. An amount by year, as ``set={2030: 300, 2035: 750}``, is a path:
    it starts in its first year, follows straight lines, and stays at its last value.
    ``price_year`` says whose money an amount is in. Changes of one ``part`` count as one policy.
    A change that a lever made has the name of the ``lever`` and its ``position``.
    """

    table: str
    where: Mapping[str, Any] = field(default_factory=dict)
    set: Amount | None = field(default=None, kw_only=True)
    multiply: Amount | None = field(default=None, kw_only=True)
    add: Amount | None = field(default=None, kw_only=True)
    remove: bool = field(default=False, kw_only=True)
    from_year: int | None = field(default=None, kw_only=True)
    to_year: int | None = field(default=None, kw_only=True)
    price_year: int | None = field(default=None, kw_only=True)
    part: str | None = field(default=None, kw_only=True)
    lever: str | None = field(default=None, kw_only=True)
    position: float | None = field(default=None, kw_only=True)
    origin: str = field(default="", kw_only=True, compare=False, repr=False)

    def __post_init__(self) -> None:
        refuse(self._objections(), self.origin or None)

    def _objections(self) -> list[str]:
        causes = []
        if not isinstance(self.table, str):
            causes.append("'table' is the name of a table, in quotes")
        if not isinstance(self.where, Mapping):
            causes.append("'where' looks like { product = \"wheat\" }")
        if not isinstance(self.remove, bool):
            causes.append("'remove' is true or false")
        given = [name for name in OPERATIONS if getattr(self, name) is not None]
        if len(given) + bool(self.remove) != 1:
            causes.append("a change needs exactly one of 'set', 'multiply', 'add' and 'remove'")
        for name in given:
            if isinstance(amount := getattr(self, name), Mapping):
                causes += self._path_objections(name, amount)
            elif not is_number(amount):
                causes.append(f"'{name}' must be a finite number, not {amount!r}")
        if not isinstance(self.part, str | None):
            causes.append("'part' is a name, in quotes")
        is_of_lever = isinstance(self.lever, str) and is_number(self.position)
        if not is_of_lever and (self.lever, self.position) != (None, None):
            causes.append("a lever goes under the line [levers], as its name = its value")
        if self.price_year is not None and self.set is None and self.add is None:
            causes.append("'price_year' goes with an amount of money in 'set' or 'add'")
        years = {n: getattr(self, n) for n in ("from_year", "to_year", "price_year")}
        wrong = [n for n, y in years.items() if y is not None and not (is_number(y) and y % 1 == 0)]
        causes += [f"'{name}' must be a year, not {years[name]!r}" for name in wrong]
        if not wrong and (self.from_year or -math.inf) > (self.to_year or math.inf):
            causes.append(f"'from_year' {self.from_year} is after 'to_year' {self.to_year}")
        return causes

    def _path_objections(self, name: str, path: Mapping[Any, float]) -> list[str]:
        years = {parse_year(str(year)) or 0 for year in path}
        if (
            0 in years
            or not path
            or len(years) < len(path)
            or not all(map(is_number, path.values()))
        ):
            return [f"a path has one number for each year, as {name} = {{ 2030 = 3, 2035 = 7.5 }}"]
        if self.from_year is not None:
            return ["a path starts in its first year; leave out 'from_year'"]
        if self.to_year is not None and is_number(self.to_year) and self.to_year < max(years):
            return [f"the path goes on to {max(years)}, after 'to_year' {self.to_year}"]
        return []

    def steps(self) -> list["Change"]:
        """A path as one change for each of its years. Any other change is its own one step."""
        name = next((n for n in OPERATIONS if isinstance(getattr(self, n), Mapping)), None)
        if name is None:
            return [self]
        points = sorted((parse_year(str(y)) or 0, v) for y, v in getattr(self, name).items())
        years, amounts = zip(*points, strict=True)
        steps = []
        for year in range(years[0], years[-1] + 1):
            step: dict[str, Any] = {name: float(np.interp(year, years, amounts)), "from_year": year}
            steps.append(replace(self, **step, to_year=year if year < years[-1] else self.to_year))
        return steps

    @property
    def operation(self) -> tuple[str, float]:
        """The name of one step's operation, and its number."""
        given = ((n, getattr(self, n)) for n in OPERATIONS if getattr(self, n) is not None)
        return next(given, ("remove", math.nan))

    @property
    def is_dated(self) -> bool:
        """Whether the change is limited to some years."""
        return self.from_year is not None or self.to_year is not None

    def covers(self, year: int) -> bool:
        """Whether the change holds in this year."""
        after_start = self.from_year is None or year >= self.from_year
        return after_start and (self.to_year is None or year <= self.to_year)

    def as_dict(self) -> dict[str, Any]:
        """The change as it stands in a scenario file."""
        entries = {name: getattr(self, name) for name in CHANGE_KEYS}
        entries["where"] = dict(self.where)
        return {name: v for name, v in entries.items() if v is not None and v is not False}


CHANGE_KEYS = tuple(f.name for f in fields(Change) if f.name != "origin")


def is_number(value: Any) -> bool:
    try:
        return not isinstance(value, bool) and math.isfinite(value)
    except (TypeError, OverflowError):
        return False


@dataclass(frozen=True)
class Scenario:
    """Changes, applied in order after those of the scenario that this one ``extends``.

    ``levers`` maps a lever's name to its value, or to a path of values by year. They are moved
    before the changes are made. ``edition`` names the set of tables to start from, where a model
    has several base years. It is inherited through ``extends``.
    """

    changes: Sequence[Change] = ()
    extends: str | None = field(default=None, kw_only=True)
    name: str = field(default="scenario", kw_only=True)
    description: str = field(default="", kw_only=True)
    model: str | None = field(default=None, kw_only=True)
    edition: str | None = field(default=None, kw_only=True)
    levers: Mapping[str, Any] = field(default_factory=dict, kw_only=True, hash=False)
    _file: str | None = field(default=None, kw_only=True, compare=False, repr=False)
    _extended: tuple[str, ...] = field(default=(), kw_only=True, compare=False, repr=False)

    def __post_init__(self) -> None:
        if not isinstance(self.levers, Mapping):
            raise InputError("'levers' maps each lever's name to its value")
        changes = (self.changes,) if isinstance(self.changes, Change) else tuple(self.changes)
        if not all(isinstance(change, Change) for change in changes):
            raise InputError("a scenario is made of nordagri.Change objects")
        object.__setattr__(self, "changes", tuple(s for c in changes for s in c.steps()))

    def as_dict(self) -> dict[str, Any]:
        """The scenario as it stands in a file."""
        head = {name: getattr(self, name) for name in TEXT_KEYS}
        changes = [change.as_dict() for change in self.changes]
        given = {name: v for name, v in (head | {"levers": dict(self.levers)}).items() if v}
        return given | {"change": changes}

    def save(self, file: str | Path) -> Path:
        """Write the scenario as a new TOML file."""
        with writing(Path(file)), Path(file).open("x", encoding="utf-8", newline="\n") as stream:
            stream.write(self.as_toml())
        return Path(file)

    def as_toml(self) -> str:
        """The text of the scenario's file."""
        head = self.as_dict()
        changes = [{k: v for k, v in c.items() if v != {}} for c in head.pop("change")]
        levers = head.pop("levers", None)
        text = _lines(head or {"name": "scenario"})
        if levers:
            text += f"\n[levers]\n{_lines(levers)}"
        return "\n[[change]]\n".join([text, *map(_lines, changes)])


AnyScenario = Scenario | Change | Sequence[Change] | AnyPath
"""A bundled scenario's name, a file, a ``Scenario``, or changes to the tables as they stand."""


def _lines(entries: Mapping[str, Any]) -> str:
    return "".join(f"{_entry(key, value)}\n" for key, value in entries.items())


def _entry(key: object, value: Any) -> str:
    is_bare = re.fullmatch(r"[\w-]+", str(key), re.ASCII)
    return f"{key if is_bare else _toml(str(key))} = {_toml(value)}"


def _toml(value: Any) -> str:
    if isinstance(value, Mapping):
        return f"{{ {', '.join(_entry(*pair) for pair in value.items())} }}"
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(_toml, value))}]"
    plain = value.item() if isinstance(value, np.generic) else value
    return json.dumps(plain, ensure_ascii=False).replace("\x7f", "\\u007f")
