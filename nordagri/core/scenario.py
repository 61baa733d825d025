"""A scenario: a list of changes to a model's input tables, and its TOML file."""

import math
import re
import tomllib
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from pathlib import Path
from typing import Any

from nordagri.core.errors import Fault, InputError, raise_faults, unknown
from nordagri.core.files import read_text
from nordagri.core.paths import AnyPath

__all__ = ["Change", "Scenario"]

FORMAT_VERSION = 1
_OPERATIONS = ("set", "multiply", "add")
_FILE_KEYS = ("format", "model", "name", "description", "extends", "change")


@dataclass(frozen=True)
class Change:
    """Set, multiply, add to or remove the rows of ``table`` that ``where`` selects.

    ``where`` maps a key, or a parent of a key, to a label or a list of labels. Both ``from_year``
    and ``to_year`` are included.
    """

    table: str
    where: Mapping[str, Any] = field(default_factory=dict)
    set: float | None = field(default=None, kw_only=True)
    multiply: float | None = field(default=None, kw_only=True)
    add: float | None = field(default=None, kw_only=True)
    remove: bool = field(default=False, kw_only=True)
    from_year: int | None = field(default=None, kw_only=True)
    to_year: int | None = field(default=None, kw_only=True)
    origin: str = field(default="", kw_only=True, compare=False, repr=False)

    def __post_init__(self) -> None:
        raise_faults([Fault(cause, self.origin or None) for cause in self._objections()])

    def _objections(self) -> list[str]:
        causes = []
        if not isinstance(self.table, str):
            causes.append("'table' is the name of a table, in quotes")
        if not isinstance(self.where, Mapping):
            causes.append("'where' looks like { product = \"wheat\" }")
        if not isinstance(self.remove, bool):
            causes.append("'remove' is true or false")
        given = [name for name in _OPERATIONS if getattr(self, name) is not None]
        if len(given) + bool(self.remove) != 1:
            causes.append("a change needs exactly one of 'set', 'multiply', 'add' and 'remove'")
        causes += [
            f"'{name}' must be a finite number, not {getattr(self, name)!r}"
            for name in given
            if not is_number(getattr(self, name))
        ]
        years = {n: getattr(self, n) for n in ("from_year", "to_year")}
        wrong = [n for n, y in years.items() if y is not None and not (is_number(y) and y % 1 == 0)]
        causes += [f"'{name}' must be a year, not {years[name]!r}" for name in wrong]
        if not wrong and (self.from_year or -math.inf) > (self.to_year or math.inf):
            causes.append(f"'from_year' {self.from_year} is after 'to_year' {self.to_year}")
        return causes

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
        entries = {name: getattr(self, name) for name in _CHANGE_KEYS}
        entries["where"] = dict(self.where)
        return {name: v for name, v in entries.items() if v is not None and v is not False}


_CHANGE_KEYS = tuple(f.name for f in fields(Change) if f.name != "origin")


def is_number(value: Any) -> bool:
    try:
        return not isinstance(value, bool) and math.isfinite(value)
    except (TypeError, OverflowError):
        return False


@dataclass(frozen=True)
class Scenario:
    """Changes, applied in order after those of the scenario that this one ``extends``."""

    changes: Sequence[Change] = ()
    extends: str | None = field(default=None, kw_only=True)
    name: str = field(default="scenario", kw_only=True)
    description: str = field(default="", kw_only=True)
    model: str | None = field(default=None, kw_only=True)

    def __post_init__(self) -> None:
        changes = (self.changes,) if isinstance(self.changes, Change) else tuple(self.changes)
        if not all(isinstance(change, Change) for change in changes):
            raise InputError("a scenario is made of nordagri.Change objects")
        object.__setattr__(self, "changes", changes)

    def as_dict(self) -> dict[str, Any]:
        """The scenario as it stands in a file."""
        head = {name: getattr(self, name) for name in ("model", "name", "description", "extends")}
        changes = [change.as_dict() for change in self.changes]
        return {name: value for name, value in head.items() if value} | {"change": changes}


def read_toml(path: AnyPath) -> dict[str, Any]:
    """A scenario or study file as it stands, less the ``format`` line, which is checked."""
    file = str(path)
    try:
        text = unicodedata.normalize("NFC", read_text(path))
    except InputError as error:
        # The option is for tables, so it would not help here.
        advice = re.compile("(try|state its) --encoding.*")
        raise InputError(
            replace(fault, cause=advice.sub("save it as UTF-8", fault.cause))
            for fault in error.faults
        ) from None
    try:
        document = tomllib.loads(text.replace("\r\n", "\n").replace("\r", "\n"))
    except (ValueError, RecursionError) as error:
        hint = "text needs straight quotes, and numbers a decimal point"
        raise InputError(Fault(f"not valid TOML: {error}; {hint}", file)) from None
    version = document.pop("format", FORMAT_VERSION)
    if version != FORMAT_VERSION:
        cause = f"format {version!r} is not one that this release reads; upgrade nordagri"
        raise InputError(Fault(cause, file))
    return document


def read_scenario(path: AnyPath) -> Scenario:
    """Read one scenario file, without following ``extends``."""
    return parse_scenario({"name": Path(path).stem} | read_toml(path), str(path))


def parse_scenario(document: Mapping[str, Any], file: str) -> Scenario:
    """A scenario from its TOML entries. ``file`` is the place that messages name."""
    causes = [unknown("key", key, _FILE_KEYS) for key in document if key not in _FILE_KEYS]
    texts = {k: document[k] for k in ("model", "name", "description", "extends") if k in document}
    causes += [f"'{k}' must be text in quotes" for k, v in texts.items() if not isinstance(v, str)]
    entries = document.get("change", [])
    if not (isinstance(entries, list) and all(isinstance(entry, dict) for entry in entries)):
        causes.append("each change starts with the line [[change]], in double brackets")
        entries = []
    faults = [Fault(cause, file) for cause in causes]
    changes = []
    for number, entry in enumerate(entries, start=1):
        try:
            changes.append(read_change(entry, f"{file}, change {number}"))
        except InputError as error:
            faults += error.faults
    raise_faults(faults)
    return Scenario(changes, **texts)


def read_change(entry: Mapping[str, Any], origin: str) -> Change:
    causes = [unknown("key", key, _CHANGE_KEYS) for key in entry if key not in _CHANGE_KEYS]
    if "table" not in entry and not causes:
        causes.append("the key 'table' is missing")
    raise_faults([Fault(cause, origin) for cause in causes])
    return Change(**entry, origin=origin)


def scenario_files(folders: Sequence[Path]) -> dict[str, Path]:
    """Scenario files by name. A later folder's file hides an earlier one of the same name."""
    return {path.stem: path for folder in folders for path in sorted(folder.glob("*.toml"))}


def resolve(
    scenario: Scenario | AnyPath, folders: Sequence[Path], model_names: Sequence[str]
) -> Scenario:
    """Find a scenario by name or path, and fold in the scenarios that it extends."""
    named = scenario_files(folders)
    seen: list[Path] = []
    chain: list[Scenario] = []
    reference: Scenario | AnyPath | None = scenario
    while reference is not None:
        if not isinstance(reference, Scenario):
            path = _locate(reference, named, seen[-1] if seen else None)
            if any(path.samefile(earlier) for earlier in seen):
                raise InputError(Fault("'extends' leads back to this file", str(path)))
            seen.append(path)
            reference = read_scenario(path)
        if reference.model is not None and reference.model.casefold() not in model_names:
            cause = f"the scenario is for the model '{reference.model}', not '{model_names[0]}'"
            raise InputError(Fault(cause, str(seen[-1]) if seen else None))
        chain.append(reference)
        reference = reference.extends
    changes = [change for link in reversed(chain) for change in link.changes]
    return replace(chain[0], changes=changes, extends=None, model=model_names[0])


def _locate(reference: AnyPath, named: Mapping[str, Path], extending: Path | None) -> Path:
    text = str(reference)
    if text in named:
        return named[text]
    path = Path(text) if extending is None else extending.parent / text
    for candidate in (path, Path(f"{path}.toml")):
        if candidate.is_file():
            return candidate
    is_path = path.suffix.casefold() == ".toml"
    cause = f"there is no scenario file '{path}'" if is_path else unknown("scenario", text, named)
    raise InputError(Fault(cause, None if extending is None else str(extending)))
