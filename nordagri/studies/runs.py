"""Calling a model's ``run`` with the options that it has."""

import inspect
from collections.abc import Iterable
from typing import Any

from nordagri.core.errors import InputError
from nordagri.core.plugins import Model
from nordagri.core.results import Results
from nordagri.core.scenario import AnyScenario
from nordagri.core.sources import Data


def takes_years(model: Model) -> bool:
    """Whether ``run`` can be told how many years to run."""
    return "years" in inspect.signature(model.run).parameters


def no_years(model: Model) -> InputError:
    """The refusal of a number of years."""
    return InputError(f"{model.schema.model} is not run for a number of years; leave it out")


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
