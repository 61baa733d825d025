from functools import cache

import pytest

from nordagri import Change, Scenario, jordmod


@pytest.fixture(scope="session")
def bundled():
    """A bundled scenario's results, solved once."""
    return cache(jordmod.run)


@pytest.fixture(scope="session")
def changed():
    """Run changes, each given as (table, where, operation)."""

    def run(*changes, extends="base", **options):
        made = [Change(table, where, **operation) for table, where, operation in changes]
        return jordmod.run(Scenario(made, extends=extends), **options)

    return run


@pytest.fixture(scope="session")
def figures():
    """A run's summary by variable and item."""
    return lambda results: results.summary.set_index(["variable", "item"])["value"].sort_index()
