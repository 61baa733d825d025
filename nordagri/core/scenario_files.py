"""Reading scenario files, and following what they extend."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any

from nordagri.core.base_years import check_chain
from nordagri.core.errors import Fault, InputError, raise_faults, refuse, unknown
from nordagri.core.originals import is_untouched_copy
from nordagri.core.paths import AnyPath
from nordagri.core.positions import with_levers
from nordagri.core.run_inputs import Inputs
from nordagri.core.scenario import CHANGE_KEYS, TEXT_KEYS, AnyScenario, Change, Scenario
from nordagri.core.sources import SCENARIO_FOLDER, Data
from nordagri.core.toml_files import is_entries, not_text, read_toml, stray_keys

_FILE_KEYS = ("format", *TEXT_KEYS, "levers", "change")


def read_scenario(path: AnyPath) -> Scenario:
    """Read one scenario file, without following ``extends``."""
    if not (document := read_toml(path)):
        cause = "the file is empty; a scenario needs 'model', 'extends', [levers] or a [[change]]"
        raise InputError(Fault(cause, str(path)))
    return parse_scenario({"name": Path(path).stem} | document, str(path))


def parse_scenario(document: Mapping[str, Any], file: str) -> Scenario:
    """A scenario from its TOML entries. ``file`` is the place that messages name."""
    causes = stray_keys(document, _FILE_KEYS) + not_text(document, TEXT_KEYS)
    texts = {k: document[k] for k in TEXT_KEYS if k in document}
    entries = document.get("change", [])
    if not is_entries(entries):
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
    causes = stray_keys(entry, CHANGE_KEYS)
    if "table" not in entry and not causes:
        causes.append("the key 'table' is missing")
    refuse(causes, origin)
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


def named_scenarios(folder: Path, data: Data | None = None) -> dict[str, Path]:
    """The scenarios in a model's folder, and those beside a user's tables."""
    own = [Path(data)] if isinstance(data, str | PathLike) else []
    return scenario_files([root / SCENARIO_FOLDER for root in (folder, *own)])


def chain_of(
    scenario: AnyScenario, named: Mapping[str, Path], model_names: Sequence[str]
) -> list[Scenario]:
    """Find a scenario by name or path, and then the scenarios that it extends."""
    if not isinstance(scenario, Scenario | AnyPath | PathLike):
        changes: Any = scenario if isinstance(scenario, Iterable) else [scenario]
        scenario = Scenario(changes, name="changes")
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
