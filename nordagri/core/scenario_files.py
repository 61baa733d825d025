"""Reading scenario files, and following what they extend."""

import re
import tomllib
import unicodedata
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any

from nordagri.core.base_years import check_chain
from nordagri.core.errors import Fault, InputError, raise_faults, unknown
from nordagri.core.files import read_text
from nordagri.core.originals import is_untouched_copy
from nordagri.core.paths import AnyPath
from nordagri.core.positions import with_levers
from nordagri.core.run_inputs import Inputs
from nordagri.core.scenario import CHANGE_KEYS, TEXT_KEYS, AnyScenario, Change, Scenario

FORMAT_VERSION = 1
_FILE_KEYS = ("format", *TEXT_KEYS, "levers", "change")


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
        text = text.replace("\r\n", "\n").replace("\r", "\n")
        document = tomllib.loads(text)
        if "levers" in document:
            document["levers"] = tomllib.loads(text, parse_float=_unless_grouped)["levers"]
    except (ValueError, RecursionError) as error:
        hint = "text needs straight quotes, and numbers a decimal point"
        raise InputError(Fault(f"not valid TOML: {error}; {hint}", file)) from None
    version = document.pop("format", FORMAT_VERSION)
    if version != FORMAT_VERSION:
        cause = f"format {version!r} is not one that this release reads; upgrade nordagri"
        raise InputError(Fault(cause, file))
    return document


def _unless_grouped(number: str) -> float | str:
    """1.500 may be a Nordic 1500. As text, a lever refuses it where either would be in range."""
    return number if re.fullmatch(r"[+-]?[1-9]\d{0,2}\.\d\d0", number) else float(number)


def read_scenario(path: AnyPath) -> Scenario:
    """Read one scenario file, without following ``extends``."""
    if not (document := read_toml(path)):
        cause = "the file is empty; a scenario needs 'model', 'extends', [levers] or a [[change]]"
        raise InputError(Fault(cause, str(path)))
    return parse_scenario({"name": Path(path).stem} | document, str(path))


def parse_scenario(document: Mapping[str, Any], file: str) -> Scenario:
    """A scenario from its TOML entries. ``file`` is the place that messages name."""
    causes = [unknown("key", key, _FILE_KEYS) for key in document if key not in _FILE_KEYS]
    texts = {k: document[k] for k in TEXT_KEYS if k in document}
    causes += [f"'{k}' must be text in quotes" for k, v in texts.items() if not isinstance(v, str)]
    entries = document.get("change", [])
    if not (isinstance(entries, list) and all(isinstance(entry, dict) for entry in entries)):
        causes.append("each change starts with the line [[change]], in double brackets")
        entries = []
    if not isinstance(levers := document.get("levers", {}), dict):
        causes.append("the levers start with the line [levers], in single brackets")
    faults = [Fault(cause, file) for cause in causes]
    changes = []
    for number, entry in enumerate(entries, start=1):
        try:
            changes.append(read_change(entry, f"{file}, change {number}"))
        except InputError as error:
            faults += error.faults
    raise_faults(faults)
    return Scenario(changes, levers=levers, _file=file, **texts)


def read_change(entry: Mapping[str, Any], origin: str) -> Change:
    causes = [unknown("key", key, CHANGE_KEYS) for key in entry if key not in CHANGE_KEYS]
    if "table" not in entry and not causes:
        causes.append("the key 'table' is missing")
    raise_faults([Fault(cause, origin) for cause in causes])
    return Change(**entry, origin=origin)


def scenario_files(folders: Sequence[Path]) -> dict[str, Path]:
    """Scenario files by name. The first folder is the model's, and the others are a user's.

    The user's file hides a bundled one of the same name, unless it is only an earlier copy of it.
    """
    found: dict[str, Path] = {}
    for path in (path for folder in folders for path in sorted(folder.glob("*.toml"))):
        if path.stem not in found or not is_untouched_copy(path, found[path.stem]):
            found[path.stem] = path
    return found


def chain_of(
    scenario: AnyScenario, folders: Sequence[Path], model_names: Sequence[str]
) -> list[Scenario]:
    """Find a scenario by name or path, and then the scenarios that it extends."""
    if not isinstance(scenario, Scenario | AnyPath | PathLike):
        changes: Any = scenario if isinstance(scenario, Iterable) else [scenario]
        scenario = Scenario(changes, name="changes")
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
    return chain


def folded(chain: Sequence[Scenario], model: str, load: Callable[[Scenario], Inputs]) -> Scenario:
    """The first scenario of a chain, with the changes of all, and its levers turned into changes.

    ``load`` gives the inputs that a lever acts on.
    """
    check_chain(chain)
    edition = next((link.edition for link in chain if link.edition), None)
    names = tuple(name for link in chain for name in (link.name, *link._extended))
    whole = replace(
        chain[0], changes=(), levers={}, extends=None, model=model, edition=edition, _extended=names
    )
    for link in reversed(chain):
        if link.levers:
            whole = with_levers(load(whole), link.levers, link._file).scenario
        whole = replace(whole, changes=[*whole.changes, *link.changes])
    return whole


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
