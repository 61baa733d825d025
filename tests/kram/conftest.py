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
