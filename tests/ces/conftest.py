import pandas as pd
import pytest

from nordagri import Change, Scenario, ces_calib
from nordagri.ces_calib.inputs.example import Example, generate


@pytest.fixture(scope="session")
def example():
    return ces_calib.calibrate()


@pytest.fixture(scope="session")
def short():
    """Generated accounts for 2018 to 2021."""
    return generate(years=range(2018, 2022))


@pytest.fixture
def run():
    """Calibrate with some changes, and with options given by name."""

    def calibrate(*changes, data=None, **options):
        chosen = [Change("option", {"option": name}, set=value) for name, value in options.items()]
        return ces_calib.calibrate(Scenario([*changes, *chosen]), data=data)

    return calibrate


class Folder:
    """NationalAccounts to edit, and then to write as a user's own."""

    def __init__(self, path, frames):
        self.path = path
        self.frames = {name: frame.reset_index(drop=True) for name, frame in frames.items()}

    def set(self, name, where, **values):
        frame = self.frames[name]
        rows = frame.query(where).index
        assert len(rows)
        for column, value in values.items():
            frame.loc[rows, column] = value

    def drop(self, name, where):
        self.frames[name] = self.frames[name].query(f"not ({where})")

    def add(self, name, rows):
        self.frames[name] = pd.concat([self.frames[name], rows], ignore_index=True)

    def write(self):
        Example(self.frames, {}).write(self.path, labelled=False)
        return self.path


@pytest.fixture
def folder(tmp_path, short):
    (tmp_path / "accounts").mkdir()
    return Folder(tmp_path / "accounts", short.frames)
