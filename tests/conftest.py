import os
from pathlib import Path
from typing import NamedTuple

import pytest
from hypothesis import settings

from nordagri.cli import main

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def reference():
    """The folder of other people's data files, which the project may not carry."""
    folder = os.environ.get("NORDAGRI_REFERENCE_DATA")
    if not folder:
        pytest.skip("NORDAGRI_REFERENCE_DATA is not set")
    return Path(folder)


class Outcome(NamedTuple):
    status: int
    out: str
    err: str


@pytest.fixture
def cli(capsys):
    """Run the command line in this process."""

    def run(*arguments):
        with pytest.raises(SystemExit) as stopped:
            main([str(argument) for argument in arguments])
        return Outcome(stopped.value.code, *capsys.readouterr())

    return run
