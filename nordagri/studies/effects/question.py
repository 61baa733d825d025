"""From what the user gives to a model, a policy and a base."""

from collections.abc import Collection, Iterable, Mapping
from contextlib import suppress
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple

from nordagri.core.base_years import check_kept_run
from nordagri.core.book import is_book
from nordagri.core.errors import InputError, unknown
from nordagri.core.inputs import Schema
from nordagri.core.language import message
from nordagri.core.plugins import Model, load_model, model_names
from nordagri.core.policy_sheet import policy_sheets, read_policy_sheet
from nordagri.core.positions import read_positions
from nordagri.core.results import Results
from nordagri.core.scenario import AnyScenario, Change, Scenario
from nordagri.core.scenario_files import named_scenarios, read_scenario
from nordagri.core.sources import Data, index_of
from nordagri.studies.comparison.changes import is_horizon, recorded_changes, scenario_name
from nordagri.studies.comparison.inputs import EXTENSION, Difference
from nordagri.studies.effects.edited import edited_policy, edition_of
from nordagri.studies.effects.sheet import sheet_positions
from nordagri.studies.names import Names


class Question(NamedTuple):
    """``policy`` is as one would save it. ``run`` and ``base`` have all their changes folded in."""

    model: Model
    policy: Scenario
    run: Scenario
    base: Scenario
    cells: list[Difference]
    notes: list[str]


def read_question(
    given: Any,
    model: str | None,
    base: AnyScenario | Results | None,
    data: Data | None,
    from_year: int | None,
    levers: Mapping[str, Any] | None = None,
) -> Question:
    """Check all that can be checked without solving."""
    model, given = _with_model(given, model)
    if levers and base is None:
        model, given, base = _base_of_levers(given, model, data)
    if isinstance(base, Results):
        model = model or base.model
    elif given is None and base is not None:
        model = model or _scenario(base, model, data)[0].schema.model
    if given is None and not levers:
        raise InputError("there is no policy; give a scenario, edited tables or levers")

    cells: list[Difference] = []
    notes: list[str] = []
    if is_edited := _is_tables(given, model, data):
        plugin = load_model(model or _model_of_tables(given))
        sheet = read_policy_sheet(given) if is_book(given) else None
        is_by_levers = bool(levers or sheet)
        edition, notes = (None, []) if base is not None else edition_of(given, plugin.schema)
        if base is None and is_by_levers:
            usual = plugin.bases_of(edition or plugin.schema.edition)
            base = (sheet and sheet.base) or next(iter(usual), None)
        start, reference = _base(plugin, base, edition, data)
        inputs = plugin.schema.load(start, data)
        on_sheet = sheet_positions(sheet, plugin, inputs, from_year) if sheet else {}
        policy, cells, doubts = edited_policy(
            *(given, plugin.schema, start, data, from_year),
            has_levers=bool(levers or on_sheet),
            usual_year=plugin.first_year_of(inputs) if is_by_levers else None,
        )
        policy, notes = replace(policy, levers=on_sheet), [*notes, *doubts]
    else:
        given = Scenario(name="policy", levers=levers or {}) if given is None else given
        plugin, policy = _scenario(given, model, data, base)
        chosen = policy.extends if base is None else base
        if policy.levers and chosen is None and not policy.edition and len(plugin.page.bases) > 1:
            choices = " or ".join(f'"{declared.scenario}"' for declared in plugin.page.bases)
            raise InputError(f"the levers need a base; name it, as in extends = {choices}")
        start, reference = _base(plugin, chosen, policy.edition, data)

    schema = plugin.schema
    policy = replace(policy, levers={**policy.levers, **(levers or {})})
    is_on_base = policy.extends is None and bool(policy.changes or policy.levers)
    if policy.levers:
        before = start if is_on_base else policy.extends
        inputs = schema.load(before, data)
        moved = read_positions(plugin, inputs, policy.levers, policy._file, from_year)
        policy = replace(policy, levers=moved)
    elif from_year is not None and not is_edited:
        raise InputError("a first year is for edited tables and levers; a change has 'from_year'")
    run = schema.resolve(policy, data, on=start if is_on_base else None)
    if is_on_base:
        policy = replace(policy, extends=reference) if reference else run
    editions = [scenario.edition or schema.edition for scenario in (run, start)]
    if editions[0] != editions[1]:
        raise InputError(
            f"'{run.name}' starts from the tables of {editions[0]} and its base '{start.name}' "
            f"from those of {editions[1]}, so their difference would not be the effect of a policy"
        )
    names = Names(schema.model, run.edition)
    own, theirs = ([c for c in s.changes if not is_horizon(c, names)] for s in (run, start))
    if own == theirs and not cells:
        raise InputError(
            f"'{run.name}' changes nothing against '{start.name}', so it has no effect. "
            "Give a policy, or name another base with --base"
        )
    if not names.page.roles:
        edits = [change for change in own if change not in theirs and change.lever is None]
        notes += _recalibrated(schema.of_edition(run.edition), edits)
    return Question(plugin, replace(policy, model=schema.model), run, start, cells, notes)


def _with_model(given: Any, model: str | None) -> tuple[str | None, Any]:
    """A scenario may be written with its model, as ``MODEL/NAME``."""
    if isinstance(given, str) and not Path(given).exists():
        owner, _, name = given.rpartition("/")
        if owner in model_names():
            return owner, name
    return model, given


def _base_of_levers(
    given: Any, model: str | None, data: Data | None
) -> tuple[str | None, Any, Any]:
    """The model, the policy and the base. A model's name stands for its usual base."""
    if isinstance(given, str) and given.casefold() in model_names():
        return given, None, next((base.scenario for base in load_model(given).page.bases), None)
    return (model, given, None) if _is_tables(given, model, data) else (model, None, given)


def _recalibrated(schema: Schema, changes: Iterable[Change]) -> list[str]:
    """Where policies have dates, a table that takes none describes the base year."""
    if not (schema.calibrated and any(spec.dated for spec in schema.tables)):
        return []
    changed = {change.table.casefold() for change in changes}
    return [
        message(
            "A table that is changed holds for the base year too (`{table}`), and the model is "
            "calibrated to it. Its part of the difference is the effect of another assumption, "
            "not of a policy.",
            table=spec.name,
        )
        for spec in schema.tables
        if spec.name in changed and not spec.dated
    ]


def _base(
    plugin: Model, base: AnyScenario | Results | None, edition: str | None, data: Data | None
) -> tuple[Scenario, str | None]:
    """The base with all its changes, and the name by which a scenario file would extend it."""
    schema = plugin.schema
    if isinstance(base, Results):
        if base.model != schema.model:
            raise InputError(f"the base is a run of {base.model}, not of {schema.model}")
        if base.record.get(EXTENSION):
            raise InputError(
                "the base has constraints added in Python, which the policy's run would lack; "
                "run both yourself, and use compare"
            )
        name, edition = scenario_name(base), Names.of(base).edition or None
        found = Scenario(recorded_changes(base), name=name or "base", edition=edition)
        if plugin.own_base is None or found.changes:
            check_kept_run(base.record, schema.load(Scenario(edition=edition), data).record())
        is_bundled = name in _named(plugin, None) and schema.resolve(name).changes == found.changes
        return found, name if is_bundled else None
    if base is None:
        # The tables as they stand go by the name of the model's base that changes nothing.
        for declared in plugin.page.bases:
            found = schema.resolve(declared.scenario)
            if not found.changes and (found.edition or schema.edition) == (
                edition or schema.edition
            ):
                return found, declared.scenario
        return Scenario(name="base", edition=edition), None
    found = schema.resolve(base, data)
    if not isinstance(base, str | PathLike):
        return found, None
    return found, str(base) if str(base) in _named(plugin, data) else str(Path(base).resolve())


def _named(plugin: Model, data: Data | None) -> dict[str, Path]:
    return named_scenarios(plugin.schema.folder, data)


def _is_tables(given: Any, model: str | None, data: Data | None) -> bool:
    if not isinstance(given, str | PathLike):
        return isinstance(given, Mapping)
    if not Path(given).is_dir():
        return is_book(given)
    # An earlier answer is often saved in a folder that has its scenario's name.
    is_scenario = Path(f"{given}.toml").is_file() or any(
        str(given) in _named(load_model(name), data)
        for name in ([model] if model else model_names())
    )
    return not is_scenario


def _scenario(
    given: Any, model: str | None, data: Data | None, base: object = None
) -> tuple[Model, Scenario]:
    """The model, and the scenario as it is written."""
    if isinstance(given, str | PathLike):
        text = str(given)
        files = [path for path in (Path(text), Path(f"{text}.toml")) if path.is_file()]
        if not files and text.casefold().endswith(".toml"):
            raise InputError(f"there is no scenario file '{text}'")
        if not files:
            model = model or _model_with(text, data)
            if text not in (named := _named(load_model(model), data)):
                raise InputError(unknown("scenario", text, named))
            files = [named[text]]
        given = read_scenario(files[0])
        plugin = load_model(model or given.model or _model_of(given, files[0].parent, data, base))
        if given.extends is not None and given.extends not in _named(plugin, data):
            # Following the chain from the file gives any fault in it the right place.
            plugin.schema.resolve(files[0], data)
            given = replace(given, extends=str(files[0].parent.resolve() / given.extends))
        return plugin, given
    if not isinstance(given, Scenario):
        given = Scenario(list(given) if isinstance(given, Iterable) else [given], name="policy")
    return load_model(model or given.model or _model_of(given, Path(), data, base)), given


def _model_of(scenario: Scenario, folder: Path, data: Data | None, base: object) -> str:
    """The model of a scenario that names none: the one with its tables, or that of its base."""
    if owners := _owners({change.table for change in scenario.changes}):
        if len(owners) == 1 or scenario.extends is None:
            return _only(owners, "these tables")
        owners = [n for n in owners if scenario.extends in _named(load_model(n), data)]
        if len(owners) == 1:
            return owners[0]
    if scenario.extends is None and scenario.levers:
        if base is None:
            raise InputError("the levers need a base; name it, or their model")
        return _scenario(base, None, data)[0].schema.model
    if scenario.extends is None:
        return _only([], "these tables")
    file = folder / scenario.extends
    if file.is_file() and (model := read_scenario(file).model):
        return model
    return _model_with(scenario.extends, data)


def _model_with(scenario: str, data: Data | None) -> str:
    named = {name: _named(load_model(name), data) for name in model_names()}
    owners = [name for name, own in named.items() if scenario in own]
    if not owners:
        raise InputError(unknown("scenario", scenario, (s for own in named.values() for s in own)))
    if len(owners) > 1 and data is not None:
        # Every model sees the scenarios in a user's folder, and several bundle the same names.
        own = read_scenario(named[owners[0]][scenario]).model
        is_shared = len({named[name][scenario] for name in owners}) == 1
        with suppress(InputError):
            owners = [own if is_shared and own else _model_of_tables(data)]
    return _only(owners, f"a scenario '{scenario}'")


def _model_of_tables(tables: Data) -> str:
    if (index := index_of(tables)).model:
        return index.model
    if isinstance(tables, Mapping):
        return _only(_owners(list(map(str, tables))), "these tables")
    if is_book(tables):
        sheets = set(index.sheets) - {sheet.title for sheet in policy_sheets(tables)}
        return _only(_owners(sheets), "these sheets as tables")
    return _only(_owners([path.stem for path in Path(tables).glob("*")]), f"the tables in {tables}")


def _owners(tables: Collection[str]) -> list[str]:
    """The models that have most of these tables."""
    wanted, counts = {table.casefold() for table in tables}, {}
    for name in model_names():
        schema = load_model(name).schema
        own = {table for each in (schema, *schema.editions) for table in each.file_names()}
        counts[name] = len(wanted & own)
    return [name for name, count in counts.items() if count == max(counts.values()) > 0]


def _only(owners: list[str], what: str) -> str:
    if len(owners) != 1:
        found = f"{' and '.join(owners)} have {what}" if owners else f"no model has {what}"
        raise InputError(f"{found}; name the model with --model, or model= in Python")
    return owners[0]
