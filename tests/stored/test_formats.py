"""What users saved with an earlier release must open in this one.

Each archive holds ``nordagri init`` of every model and a run, as a release wrote them. That of a
new format has a sweep and a study file too. Add one for each release, and never remake one.
"""

import shutil
from pathlib import Path

import pytest

from nordagri import load_run, report
from nordagri.core.plugins import load_model
from nordagri.studies import sweep
from nordagri.studies.linked.file import read_study
from nordagri.studies.sweep.reading import read_sweep


@pytest.fixture(scope="module", params=["format-1", "release-0.2"])
def stored(request, tmp_path_factory):
    folder = tmp_path_factory.mktemp("stored")
    shutil.unpack_archive(Path(__file__).with_name(f"{request.param}.zip"), folder)
    return folder


@pytest.mark.parametrize("model", ["ces", "harvest", "jordmod", "kram"])
def test_tables_scenarios_and_sweep_files_open(stored, model):
    folder, schema = stored / model, load_model(model).schema
    scenarios, sweeps = (sorted(folder.glob(f"{kind}/*.toml")) for kind in ("scenarios", "sweeps"))
    assert scenarios and sweeps
    for file in scenarios:
        # The tables of later releases have tests of their own.
        own = folder if (stored / "sweep").exists() else None
        assert schema.load(file, own).scenario.name == file.stem
    assert {read_sweep(file).model for file in sweeps} == {model}


def test_a_run_opens_and_can_be_drawn(stored):
    run = load_run(stored / "run")
    assert run["multiplier"].sel(item="fXa", year=2022).item() == pytest.approx(350)
    assert run.record["scenario"]["name"] == "one_year"
    assert "convergence" in report.plots(run)


@pytest.mark.parametrize("stored", ["format-1"], indirect=True)
def test_a_sweep_and_a_study_open(stored):
    assert sweep.load(stored / "sweep").cases["størrelse"].tolist() == [0.1, 0.15, 0.2]
    assert list(read_study(stored / "study.toml").runs) == ["normal", "drought", "adam"]
