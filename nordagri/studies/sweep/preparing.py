"""From a sweep to its job: the model's tables, the scenario and the policy are read once."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from nordagri.core.book import is_book
from nordagri.core.errors import Fault, InputError, unknown
from nordagri.core.files import SUFFIXES
from nordagri.core.files.text import read_bytes
from nordagri.core.inputs import Schema
from nordagri.core.paths import AnyPath, input_path
from nordagri.core.plugins import Model, load_model
from nordagri.core.scenario import Scenario
from nordagri.core.scenario_files import named_scenarios
from nordagri.core.sources import Data
from nordagri.studies.effects.question import read_question
from nordagri.studies.runs import for_years, no_years, takes_years
from nordagri.studies.sweep.definition import Sweep
from nordagri.studies.sweep.job import Job
from nordagri.studies.sweep.pairing import Pair, paired


def prepare(sweep: Sweep, data: AnyPath | None) -> Job:
    """The job of a sweep file."""
    try:
        model = load_model(sweep.model)
        sweep = replace(sweep, model=model.schema.model)
        own = sweep.scenario
        parent = own.extends and _located(own.extends, sweep, model.schema, data)
        scenario, pair = replace(own, extends=parent), None
        if sweep.policy is not None:
            shared, pair = _with_policy(sweep, parent, model.schema, data)
            moved = model.schema.resolve(replace(own, extends=None), data, on=shared)
            scenario = replace(shared, changes=moved.changes)
        elif any(varied.is_policy for varied in sweep.varied):
            pair = Pair("", Path(parent).stem if parent else "base")
        return job_of(sweep, model, scenario, pair, data)
    except InputError as error:
        raise InputError(replace(f, file=f.file or sweep.file) for f in error.faults) from None


def job_of(
    sweep: Sweep, model: Model, scenario: Scenario, pair: Pair | None, data: Data | None
) -> Job:
    """The job whose every run starts with this scenario."""
    inputs, years = model.schema.load(scenario, data), sweep.years
    if years is not None and model.horizon is not None:
        inputs = inputs.with_changes([for_years(model, inputs, years)])
    elif years is not None and not takes_years(model):
        raise no_years(model)
    for side in (pair.base, pair.policy) if pair else ():
        inputs.with_changes(side)
    if data is None or isinstance(data, Mapping):
        return Job(sweep, inputs, None if data is None else dict(data), {}, pair)
    # As text, since a Windows path cannot be unpickled on a Linux cluster.
    source = replace(input_path(data), path=str(data))
    return Job(sweep, inputs, source, _files(Path(data), model.schema), pair)


def _files(data: Path, schema: Schema) -> dict[str, bytes]:
    if is_book(data):
        return {data.name: read_bytes(data)}
    names = {name.casefold() for s in (schema, *schema.editions) for name in s.file_names()}
    return {
        path.name: read_bytes(path)
        for path in sorted(data.iterdir())
        if path.is_file()
        and path.suffix.casefold() in SUFFIXES
        and (path.stem.casefold() in names or schema._is_own(path.stem))
    }


def _with_policy(
    sweep: Sweep, parent: str | None, schema: Schema, data: AnyPath | None
) -> tuple[Scenario, Pair]:
    """The policy and its base are found as ``effect`` finds them."""
    edition = sweep.scenario.edition
    policy: str | Scenario = (
        _located(sweep.policy, sweep, schema, data)
        if isinstance(sweep.policy, str)
        else Scenario(sweep.policy or (), name="policy", edition=edition)
    )
    name = Path(parent).stem if parent else "base"
    base = Scenario(extends=parent, edition=edition, name=name) if parent or edition else None
    question = read_question(policy, sweep.model, base, data, None)
    return paired(question.base, question.run, question.notes)


def _located(name: str, sweep: Sweep, schema: Schema, data: AnyPath | None) -> str:
    """As in a scenario file, this is a scenario's name or else a file beside the sweep's."""
    named = named_scenarios(schema.folder, data)
    if sweep.file is None or name in named:
        return name
    beside = Path(sweep.file).parent / name
    if beside.suffix.casefold() == ".toml" or is_book(beside) or Path(f"{beside}.toml").is_file():
        return str(beside)
    raise InputError(Fault(unknown("scenario", name, named), sweep.file))
