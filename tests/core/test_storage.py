"""Run folders, and prices."""

import json

import numpy as np
import pandas as pd
import pytest
import xarray as xr

from nordagri import InputError, Results, load_run
from nordagri.core.prices import Prices, deflate
from nordagri.core.results import summary_frame


def results(value=0.1 + 0.2):
    data = xr.Dataset(
        {"x": ("code", [value, np.nan], {"units": "days"})}, {"code": ["010000", "Å"]}
    )
    rows = [("x", "010000", "NA", 2020, value, "t"), ("x", "=1+1", "", None, np.nan, "'")]
    return Results("toy", data, summary_frame(rows), {"scenario": {"name": "Søren"}})


def test_a_run_reads_back_whole(tmp_path):
    folder = results().save(tmp_path / "Søren Å" / "run")
    stored = load_run(folder)
    assert stored.data.identical(results().data)
    assert stored.summary.equals(results().summary)
    assert stored.record["scenario"]["name"] == "Søren"
    lines = (folder / "summary.csv").read_text(encoding="utf-8").splitlines()
    assert lines[0] == "variable,item,region,year,value,unit"
    assert lines[2].startswith("x,'=1+1,,,")


def test_results_cannot_be_changed_from_outside():
    run = results(1.0)
    run["x"][0] = run.data["x"][0] = 5
    assert run["x"][0] == 1


def test_an_earlier_run_is_replaced_only_on_request_and_other_files_never(tmp_path):
    folder = results(1.0).save(tmp_path / "run")
    with pytest.raises(InputError, match="--overwrite"):
        results(2.0).save(folder)
    results(2.0).save(folder, overwrite=True)
    (folder / "my notes.txt").write_text("keep", encoding="utf-8")
    with pytest.raises(InputError, match="would be lost"):
        results(3.0).save(folder, overwrite=True)
    assert load_run(folder)["x"][0] == 2


def test_a_failed_write_leaves_the_earlier_run_and_nothing_else(tmp_path, monkeypatch):
    folder = results(1.0).save(tmp_path / "run")

    def disk_full(*_, **__):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(xr.Dataset, "to_netcdf", disk_full)
    with pytest.raises(InputError, match="No space left"):
        results(2.0).save(folder, overwrite=True)
    assert list(tmp_path.iterdir()) == [folder]
    assert load_run(folder)["x"][0] == 1


def test_a_newer_or_damaged_run_is_refused(tmp_path):
    folder = results().save(tmp_path / "run")
    (folder / "results.nc").write_bytes(b"not netCDF")
    with pytest.raises(InputError, match=r"results\.nc: damaged"):
        load_run(folder)
    (folder / "run.json").write_text(
        json.dumps({"format_version": 99, "nordagri_version": "9"}), encoding="utf-8"
    )
    with pytest.raises(InputError, match="newer nordagri 9"):
        load_run(folder)


def test_prices_deflate_rebase_and_convert():
    index = pd.Series({2010: 80.0, 2015: 100.0, 2020: 120.0})
    milk = Prices(pd.Series({2010: 2.0, 2020: 3.6}), "DKK", "kg")
    real = milk.real(index, 2010)
    assert (real.unit, real.values.tolist()) == ("2010 DKK/kg", pytest.approx([2.0, 2.4]))
    assert real.real(index, 2020).values.tolist() == pytest.approx([3.0, 3.6])
    assert milk.convert("øre", 100).values.tolist() == pytest.approx([200, 360])
    with pytest.raises(InputError, match="no positive value for 2011"):
        deflate(pd.Series({2011: 1.0}), index, 2010)
