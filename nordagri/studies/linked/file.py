"""A study's TOML file: its runs, and the links between them."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from nordagri.core.errors import Fault, InputError, raise_faults, refuse, unknown
from nordagri.core.inputs import package_folder
from nordagri.core.paths import AnyPath
from nordagri.core.plugins import load_model
from nordagri.core.scenario import Scenario
from nordagri.core.scenario_files import parse_scenario, scenario_files
from nordagri.core.toml_files import is_entries, read_toml, stray_keys
from nordagri.studies.linked.links import FORMS, Link

# A run's name becomes a folder's, on any system.
_NAME = re.compile(r"(?!(con|prn|aux|nul|com\d|lpt\d)$)\w[\w-]{0,59}", re.IGNORECASE)
_LINK_KEYS: dict[str, type] = {
    **dict.fromkeys(("from", "to", "table", "as", "against"), str),
    **dict.fromkeys(("take", "where"), dict),
    **dict.fromkeys(("from_year", "to_year"), int),
}
_KINDS = {str: "text in quotes", dict: 'like { key = "label" }', int: "a year"}


@dataclass(frozen=True)
class Run:
    """A scenario of one model, before the links add their changes."""

    model: str
    scenario: Scenario
    data: AnyPath | None


@dataclass(frozen=True)
class StudyFile:
    """Runs by name, and links."""

    name: str
    description: str
    runs: Mapping[str, Run]
    links: tuple[Link, ...]


def bundled_studies() -> dict[str, Path]:
    """The bundled study files by name."""
    return scenario_files([package_folder("nordagri", "data", "studies")])


def read_study(study: str | Path) -> StudyFile:
    """Read a bundled study or a file, and report all its faults together."""
    path = bundled_studies().get(str(study), Path(study))
    if not path.is_file() and path.suffix.casefold() != ".toml":
        raise InputError(unknown("study", study, bundled_studies()))
    document, file = read_toml(path), str(path)
    keys = ("description", "run", "link")
    faults = [Fault(cause, file) for cause in stray_keys(document, keys)]
    runs: dict[str, Run] = {}
    links = []
    for kind in ("run", "link"):
        entries = document.get(kind, [])
        if not is_entries(entries):
            raise InputError(Fault(f"each {kind} starts with the line [[{kind}]]", file))
        for number, entry in enumerate(entries, start=1):
            try:
                if kind == "run":
                    run = _read_run(entry, f"{file}, run {number}", path.parent, runs)
                    runs[run.scenario.name] = run
                else:
                    links.append(_read_link(entry, f"{file}, link {number}", runs))
            except InputError as error:
                faults += error.faults
        # A faulty run would make every link to it look faulty too.
        raise_faults(faults)
    if not runs:
        raise InputError(Fault("a study needs at least one [[run]]", file))
    return StudyFile(path.stem, str(document.get("description", "")), runs, tuple(links))


def _read_run(
    entry: Mapping[str, Any], place: str, folder: Path, earlier: Mapping[str, Run]
) -> Run:
    scenario = parse_scenario({key: v for key, v in entry.items() if key != "data"}, place)
    causes = [f"the key '{key}' is missing" for key in ("name", "model") if key not in entry]
    if not _NAME.fullmatch(scenario.name):
        causes.append("a run's name is a folder's: up to 60 letters, digits, '_' and '-'")
    if scenario.name.casefold() in map(str.casefold, earlier):
        causes.append(f"two runs are named '{scenario.name}'")
    if not isinstance(entry.get("data", ""), str):
        causes.append("'data' is a folder's name, in quotes")
    try:
        if "model" in entry:
            load_model(entry["model"])
    except InputError as error:
        causes.append(str(error))
    refuse(causes, place)
    if scenario.extends and scenario.extends.casefold().endswith(".toml"):
        scenario = replace(scenario, extends=str(folder / scenario.extends))
    return Run(entry["model"], scenario, folder / entry["data"] if "data" in entry else None)


def _read_link(entry: Mapping[str, Any], place: str, runs: Mapping[str, Run]) -> Link:
    causes = stray_keys(entry, _LINK_KEYS)
    causes += [
        f"the key '{k}' is missing" for k in ("from", "take", "to", "table") if k not in entry
    ]
    causes += [
        f"'{key}' must be {_KINDS[kind]}"
        for key, kind in _LINK_KEYS.items()
        if key in entry and not isinstance(entry[key], kind)
    ]
    refuse(causes, place)
    form, parts = entry.get("as", "level"), ("variable", "item", "region")
    named = [entry[key] for key in ("from", "to", "against") if key in entry]
    causes = [unknown("run", name, runs) for name in named if name not in runs]
    causes += [unknown("key of 'take':", key, parts) for key in entry["take"] if key not in parts]
    if form not in FORMS:
        causes.append(unknown("value of 'as':", form, FORMS))
    elif (form == "per_cent_change") != ("against" in entry):
        causes.append(
            "'against' names the run to measure from, for a per_cent_change and only then"
        )
    refuse(causes, place)
    return Link(
        source=entry["from"],
        take={part: str(entry["take"].get(part, "")) for part in parts},
        form=form,
        against=entry.get("against"),
        from_year=entry.get("from_year"),
        to_year=entry.get("to_year"),
        target=entry["to"],
        table=entry["table"],
        where=entry.get("where", {}),
        origin=place,
    )
