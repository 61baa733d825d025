import json

import pandas as pd
import pytest
from numpy.testing import assert_allclose

from nordagri import ces_calib, load_run
from nordagri.ces_calib.inputs.example import generate
from nordagri.ces_calib.inputs.schema import SCHEMA
from nordagri.ces_calib.plugin import MODEL
from nordagri.report.ces import plot_productivity


def test_the_example_is_labelled_in_every_output(cli, tmp_path):
    out, figure = tmp_path / "run", tmp_path / "figure.svg"
    outcome = cli("ces", "calibrate", "--out", out, "--figure", figure)
    texts = [outcome.out, *(f.read_text(encoding="utf-8") for f in (out / "summary.csv", figure))]
    texts.append(json.loads((out / "run.json").read_text(encoding="utf-8"))["example"])
    texts.append(load_run(out).data.attrs["example"])
    assert all("EXAMPLE: generated data" in text for text in texts)


def test_a_copy_stays_an_example_until_every_file_is_replaced(cli, tmp_path, example, short):
    assert cli("init", "ces", tmp_path / "mine").status == 0
    copy = ces_calib.calibrate(data=tmp_path / "mine")
    assert copy.record["example"] == example.record["example"]
    assert copy.record["input_hash"] == example.record["input_hash"]
    short.frames["interest_rate"].to_csv(tmp_path / "mine" / "interest_rate.csv", index=False)
    assert (
        "in capital.csv, hours.csv" in ces_calib.calibrate(data=tmp_path / "mine").record["example"]
    )
    short.write(tmp_path / "mine", labelled=False)
    assert "example" not in str(ces_calib.calibrate(data=tmp_path / "mine")).casefold()


def test_the_bundled_example_is_what_the_generator_writes(tmp_path):
    generate().write(tmp_path)
    for file in tmp_path.iterdir():
        fresh, bundled = (pd.read_csv(f / file.name) for f in (tmp_path, SCHEMA.folder))
        pd.testing.assert_frame_equal(fresh, bundled, rtol=1e-9, check_dtype=False)


def test_a_stray_table_is_still_refused(cli, folder):
    (folder.write() / "capitol.csv").write_text("year\n", encoding="utf-8")
    outcome = cli("ces", "calibrate", "--data", folder.path)
    assert outcome.status == 2 and "did you mean 'capital'" in outcome.err


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("--figure", "x.docx"), "ends in one of"),
        (("--data", SCHEMA.folder / "io.csv"), "a folder"),
    ],
)
def test_bad_arguments(cli, arguments, message):
    outcome = cli("ces", "calibrate", *arguments)
    assert outcome.status == 2 and message in outcome.err


@pytest.mark.parametrize("path", sorted(SCHEMA.folder.glob("scenarios/*")), ids=lambda p: p.stem)
def test_bundled_scenarios(path):
    results = MODEL.run(path.stem, data=None)
    assert results.record["replication_error"] < 1e-12
    assert results.summary["value"].notna().all()


def test_validation_and_graph(cli):
    assert MODEL.validate(None)[0].frame["largest error"].max() < 1e-9
    assert "total_factor_productivity" in cli("graph", "ces").out


def test_the_figure_draws_the_results(example):
    productivity, markups = plot_productivity(example).axes
    tfp = example["tfp"][0]
    assert_allclose(productivity.lines[1].get_ydata(), 100 * tfp / tfp[0])
    assert_allclose(markups.lines[-1].get_ydata(), 100 * example["markup"][-1])


def test_a_figure_never_replaces_an_input(cli, tmp_path):
    hours = (SCHEMA.folder / "hours.csv").read_bytes()
    assert cli("init", "ces", tmp_path / "mine").status == 0
    figure = tmp_path / "figure.svg"
    figure.hardlink_to(tmp_path / "mine" / "hours.csv")
    outcome = cli("ces", "run", "--data", tmp_path / "mine", "--figure", figure, "--overwrite")
    assert outcome.status == 2 and "is an input" in outcome.err
    assert figure.read_bytes() == hours
