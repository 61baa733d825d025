"""The calls that every model has, and the files written beside a run."""

import subprocess
import sys

import numpy as np
import pytest
from statsmodels.stats.stattools import durbin_watson

from nordagri import Change, InputError, ModelWarning, Results, adam_harvest, load_run

SERIES = """year,vhst,fxa_veg
2014,41000,17000
2015,43500,18100
2016,42200,17300
2017,45100,18800
2018,36900,15200
2019,46800,19500
2020,44000,18200
2021,43100,18000
"""


@pytest.fixture
def file(tmp_path):
    (tmp_path / "in.csv").write_text(SERIES, encoding="utf-8")
    return tmp_path / "in.csv"


def test_run_needs_no_scenario(cli):
    assert not adam_harvest.run()["multiplier"].any()
    assert "Nothing moves" in cli("harvest", "run").out
    assert cli("harvest", "run", "revised").out == cli("harvest", "shock", "revised").out
    assert dir(adam_harvest) == sorted(adam_harvest.__all__)


def test_an_edited_frame_equals_the_same_change():
    tables = adam_harvest.tables()
    tables["harvest"].loc[tables["harvest"]["year"] == 2030, "value"] = -10
    edited = adam_harvest.run(data=tables)
    assert edited["multiplier"].sel(item="fXa", year=2030) == pytest.approx(-1500)
    changed = adam_harvest.run([Change("harvest", {"year": 2030}, set=-10)])
    assert edited.summary.equals(changed.summary)


def test_the_estimate_takes_its_series_from_frames():
    series = adam_harvest.tables()["series"]
    series.loc[series["series"] == "fxa_veg", "value"] *= 2
    doubled = adam_harvest.estimate(data={"series": series})
    assert float(doubled["coefficient"]) == pytest.approx(2 * 0.339, abs=1e-3)
    assert "open substitutes" not in str(doubled)


def test_the_fits_are_statsmodels_own():
    results = adam_harvest.estimate()
    fit = results.fits["equation_1"]
    beta, error = (float(results[name][0]) for name in ("beta", "beta_se"))
    assert list(results.fits) == ["equation_1", "equation_2", "equation_3"]
    assert "d_fxa_veg" in str(fit.summary())
    assert fit.t_test("d_vhst = 0.35").tvalue.item() == pytest.approx((beta - 0.35) / error)
    assert fit.resid.index.tolist() == list(range(2008, 2022))
    assert durbin_watson(fit.resid) == float(results["dw"][0])


def test_warnings_are_kept_with_the_run(tmp_path):
    with pytest.warns(ModelWarning, match="larger than all crop output"):
        results = adam_harvest.estimate(coefficient=350)
    (kept,) = load_run(results.save(tmp_path / "run")).warnings
    assert "DKK/kg" in kept.text


def test_the_gekko_file_never_replaces_an_input(cli, file, tmp_path):
    roundabout = tmp_path / ".." / tmp_path.name / "in.csv"
    for name in (file, roundabout):
        options = ("--gekko", name, "--overwrite", "--out", tmp_path / "run")
        outcome = cli("harvest", "estimate", file, *options)
        assert outcome.status == 2 and "is an input" in outcome.err
    with pytest.raises(InputError, match="is an input"):
        adam_harvest.write_gekko(adam_harvest.estimate(file), file, overwrite=True)
    assert file.read_text(encoding="utf-8") == SERIES
    assert list(tmp_path.iterdir()) == [file]


@pytest.mark.parametrize("name", ["scenarios/revised.toml", "fitted.csv"])
def test_nor_a_scenario_or_a_table(cli, tmp_path, name):
    mine = tmp_path / "mine"
    assert cli("init", "harvest", mine).status == 0
    before = (mine / name).read_bytes()
    options = ("--data", mine, "--gekko", mine / name, "--overwrite")
    outcome = cli("harvest", "run", mine / "scenarios" / "revised.toml", *options)
    assert outcome.status == 2 and "is an input" in outcome.err
    assert (mine / name).read_bytes() == before


def test_a_fit_does_not_replace_the_table_that_it_read(cli, tmp_path):
    adam_harvest.tables()["fitted"].to_csv(tmp_path / "fitted.csv", index=False)
    before = (tmp_path / "fitted.csv").read_bytes()
    outcome = cli("harvest", "fit", "--data", tmp_path, "--out", tmp_path, "--overwrite")
    assert outcome.status == 2 and "is an input" in outcome.err
    assert (tmp_path / "fitted.csv").read_bytes() == before


def test_the_gekko_file_may_lie_in_the_run_folder_but_not_be_it(cli, tmp_path):
    run = tmp_path / "run"
    assert "two outputs" in cli("harvest", "run", "--out", run, "--gekko", run).err
    assert cli("harvest", "run", "--out", run, "--no-report", "--gekko", run / "h.gcm").status == 0
    assert (run / "h.gcm").exists() and load_run(run).model == "harvest"


def test_a_closed_pipe_does_not_cost_the_gekko_file(tmp_path):
    gekko = tmp_path / "hostkor.gcm"
    command = [sys.executable, "-m", "nordagri", "harvest", "run", "revised", "--gekko", gekko]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
        process.stdout.close()
    assert "hostkor <2022 2022> = 350.0000;" in gekko.read_text(encoding="ascii")


def test_an_infinite_hostkor_is_never_exported(cli, file, tmp_path):
    gekko = tmp_path / "hostkor.gcm"
    outcome = cli("harvest", "estimate", "--coefficient", "1e308", "--gekko", gekko)
    assert outcome.status == 2 and "1e+308 DKK/kg" in outcome.err
    sound = adam_harvest.estimate(file)
    data = sound.data
    data["hostkor"].loc[2018] = -np.inf
    with pytest.raises(InputError, match="infinite in 2018"):
        adam_harvest.write_gekko(Results("harvest", data, sound.summary, sound.record), gekko)
    file.write_text(SERIES.replace("15200", "1e300"), encoding="utf-8")
    outcome = cli("harvest", "estimate", file, "--gekko", gekko)
    assert outcome.status == 2 and "row 6, column 'fxa_veg'" in outcome.err
    assert not gekko.exists()


def test_a_year_marked_as_provisional_is_that_year(file):
    file.write_text(SERIES.replace("2021", "2021*"), encoding="utf-8")
    assert float(adam_harvest.estimate(file)["coefficient"]) == pytest.approx(0.442, abs=5e-4)
