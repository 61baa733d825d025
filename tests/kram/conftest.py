import pytest

from nordagri import kram
from nordagri.kram.inputs.schema import SCHEMA
from nordagri.kram.model import set_up


@pytest.fixture(scope="session")
def setup():
    return set_up(SCHEMA.load("baseline"), 1)


@pytest.fixture(scope="session")
def base_values(setup):
    return next(setup.steps()).values


@pytest.fixture(scope="session")
def base_run():
    return kram.run("frozen", years=1)


@pytest.fixture(scope="session")
def country():
    """A run's national summary, with a row for each variable and item and a column a year."""

    def table(results):
        rows = results.summary.query("region == ''")
        return rows.pivot(index=["variable", "item"], columns="year", values="value")

    return table
