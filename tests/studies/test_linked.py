import numpy as np
import pandas as pd
import pytest

from nordagri import Change, InputError, ces_calib, kram, load_run
from nordagri.report.page import KeyFigure, Page
from nordagri.report.study import study_page
from nordagri.studies import linked
from nordagri.studies.linked.file import bundled_studies


def series(results, variable, item):
    rows = results.summary.query("variable == @variable and item == @item and region == ''")
    return rows.set_index("year")["value"]


def test_a_drought_in_kram_reaches_adams_output_stocks_and_exports():
    study = linked.run("drought")
    normal, dry, adam = study.runs.values()
    assert dry["area"].sel(year=2022).equals(normal["area"].sel(year=2022))
    loss = 100 * (series(dry, "harvest", "total") / series(normal, "harvest", "total") - 1)[2022]
    assert -28 < loss < -12
    assert study.handed_over["value"].tolist() == pytest.approx([loss])
    effect = adam["multiplier"].sel(year=2022).to_series()
    assert effect["fXa"] == pytest.approx(150 * loss, rel=0.03)
    assert effect["Xa_il"] < 0
    assert (adam["multiplier"].sel(item="fE01", year=[2022, 2023]) < 0).all()

    page = study_page(study, {name: Page(name, []) for name in study.runs})
    assert [text[:29] for text in page.answer] == ["In 2022, the scenario lowers "] * 2
    assert f"({-loss:.1f}\u00a0%)" in page.answer[0] and "farm output" in page.answer[1]
    figures = [block for block in page.blocks if isinstance(block, KeyFigure)]
    assert len(figures) > 4 and "in 2022" in figures[-1].label
    assert any("for the year 2022" in block for block in page.blocks if isinstance(block, str))


def test_the_ces_trend_becomes_krams_progress(tmp_path):
    text = bundled_studies()["productivity"].read_text(encoding="utf-8")
    short = 'change = [{ table = "setting", where = { setting = "years" }, set = 2 }]'
    (tmp_path / "s.toml").write_text(text.replace('extends = "baseline"', short), encoding="utf-8")
    study = linked.run(tmp_path / "s.toml")
    tfp = series(ces_calib.calibrate(), "tfp", "010000")
    growth = study.handed_over["value"][0]
    assert growth == pytest.approx(np.log(tfp).diff().mean(), abs=0.002)
    # Feeding also answers prices, so the run is set beside one with no progress.
    still = kram.run([Change(f"{x}_progress", set=0) for x in ("crop", "animal")], years=2)
    milk, without = (
        run["output_per_head"].sel(animal="dairy_cows", year=2021).mean().item()
        for run in (study.runs["farms"], still)
    )
    assert milk / without - 1 == pytest.approx(growth, abs=5e-4)
    assert "EXAMPLE" in repr(study.runs["farms"])
    assert "EXAMPLE" in study.runs["farms"].record["example"]


TWO_FORESTS = """
[[run]]
name = "second"
model = "forest"
extends = "carbon_payment"
[[run]]
name = "first"
model = "forest"
extends = "carbon_payment"
change = [{ table = "parameter", where = { parameter = "land" }, set = 130000 }]
[[link]]
from = "first"
take = { variable = "area", item = "forest" }
to = "second"
table = "parameter"
where = { parameter = "land" }
"""


def test_the_graph_orders_the_runs_of_any_plugin(forest, tmp_path):
    (tmp_path / "s.toml").write_text(TWO_FORESTS, encoding="utf-8")
    runs = linked.run(tmp_path / "s.toml").runs
    assert {name: r["area"].item() for name, r in runs.items()} == pytest.approx(
        {"first": 80_000, "second": 30_000}
    )
    assert list(runs) == ["first", "second"]


def test_the_command_writes_each_run_the_links_and_an_index(forest, cli, tmp_path):
    file, out, own = tmp_path / "s.toml", tmp_path / "out", tmp_path / "a=b"
    file.write_text(TWO_FORESTS, encoding="utf-8")
    assert cli("init", "forest", own).status == 0
    outcome = cli("study", file, "--out", out, "--data", f"first={own}")
    assert outcome.out.endswith(f"Open {out / 'index.html'}\n")
    assert load_run(out / "second")["area"].item() == pytest.approx(30_000)
    assert pd.read_csv(out / "links.csv")["value"].tolist() == pytest.approx([80_000])
    assert 'href="second/report.html"' in (out / "index.html").read_text(encoding="utf-8")
    assert (out / "second" / "report.html").is_file()

    assert "--overwrite" in cli("study", file, "--out", out).err
    assert cli("study", file, "--out", out, "--overwrite", "--no-report").status == 0
    assert not list(out.rglob("*.html"))
    (out / "first" / "notes.txt").touch()
    assert "would be lost" in cli("study", file, "--out", out, "--overwrite").err
    assert "as RUN=DIR" in cli("study", file, "--data", tmp_path).err
    assert "did you mean 'first'" in cli("study", file, "--data", f"frist={own}").err


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('from = "first"', 'from = "frist"', "link 1: unknown run 'frist'; did you mean 'first'"),
        ('from = "first"', 'from = "second"', "circle through second"),
        ('"area"', '"areal"', "did you mean 'area'"),
        ('to = "second"', 'to = "second"\nas = "trend"', "a trend needs"),
        ('to = "second"', 'to = "second"\nas = "per_cent_change"', "'against' names"),
        ('to = "second"', 'to = "second"\nfrom_year = 2022', "the year 2022 is missing"),
        ('to = "second"', 'too = "second"', "did you mean 'to'"),
        ('name = "first"', 'name = "../first"', "a run's name is a folder's"),
        ('model = "forest"', 'model = "forrest"', "run 1: unknown model 'forrest'"),
        ('name = "first"', 'name = "SECOND"', "two runs are named"),
        ('\ntable = "parameter"', '\ntable = "parameters"', "did you mean 'parameter'"),
    ],
)
def test_a_faulty_study_is_refused(forest, tmp_path, old, new, message):
    (tmp_path / "s.toml").write_text(TWO_FORESTS.replace(old, new), encoding="utf-8")
    with pytest.raises(InputError, match=message):
        linked.run(tmp_path / "s.toml")
