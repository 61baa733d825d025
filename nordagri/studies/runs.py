"""Calling a model's ``run`` with the options that it has."""

import inspect
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

from nordagri.core.errors import InputError
from nordagri.core.plugins import Model
from nordagri.core.results import Results
from nordagri.core.run_inputs import Inputs
from nordagri.core.scenario import AnyScenario, Change, Scenario
from nordagri.core.sources import Data


def takes_years(model: Model) -> bool:
    """Whether ``run`` can be told how many years to run."""
    return "years" in inspect.signature(model.run).parameters


def no_years(model: Model) -> InputError:
    """The refusal of a number of years."""
    return InputError(f"{model.schema.model} is not run for a number of years; leave it out")


def for_years(model: Model, inputs: Inputs, years: int) -> Change:
    """The change that makes a model with a ``horizon`` run for so many years."""
    assert model.horizon is not None
    table, label = model.horizon
    return Change(table, {inputs.unchanged(table).spec.keys[-1]: label}, set=years, origin="years")


def finer(model: Model, base: Scenario, policies: Iterable[Scenario]) -> Sequence[Change]:
    """What a base and its policies must all start with, if one policy needs a finer model."""
    if model.alike is None:
        return ()
    return next(filter(None, (model.alike(base.changes, own.changes) for own in policies)), ())


def starting_with(changes: Sequence[Change], scenario: Scenario) -> Scenario:
    """A resolved scenario with these changes before its own."""
    return replace(scenario, changes=[*changes, *scenario.changes])


def run_with(
    model: Model, scenario: AnyScenario | None, *, data: Data | None, **options: Any
) -> Results:
    """Run with those of the options that the model takes."""
    known = inspect.signature(model.run).parameters
    taken = {name: value for name, value in options.items() if name in known and value is not None}
    return model.run(scenario, data=data, **taken)


def span(years: Iterable[int | None]) -> int | None:
    """The number of years from the first to the last, if there are any."""
    known = [year for year in years if year is not None]
    return max(known) - min(known) + 1 if known else None
