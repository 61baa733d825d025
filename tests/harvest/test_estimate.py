"""The estimates, against textbook formulas and series with a known answer."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from nordagri import InputError, adam_harvest, load_run
from nordagri.adam_harvest.outputs.published import published_estimates
from nordagri.adam_harvest.submodels.normal_harvest import normal_harvest


@pytest.fixture(scope="module")
def bundled():
    return adam_harvest.estimate()


@pytest.fixture
def series(bundled):
    return bundled.data[["vhst", "fxa_veg", "fxa"]].to_dataframe()


def trend(values, smoothing):
    """The HP trend from its first-order conditions."""
    second = np.diff(np.eye(len(values)), 2, axis=0)
    return np.linalg.solve(np.eye(len(values)) + smoothing * second.T @ second, values)


def test_bundled_betas(bundled):
    assert bundled["beta"].values == pytest.approx([0.339, 0.589, -0.116], abs=5e-4)
    assert bundled["observations"].values.tolist() == [14, 14, 15]


def test_each_beta_is_within_a_standard_error_of_the_paper(bundled):
    paper = published_estimates()
    assert (abs(bundled["beta"].to_series() - paper["beta"]) < paper["beta_se"]).all()
    assert "not a replication" in str(bundled)


def test_statistics_equal_the_textbook_formulas(bundled, series):
    change = series.diff().loc[2008:2021]
    x, y = (change[name].to_numpy() - change[name].mean() for name in ("vhst", "fxa_veg"))
    beta = x @ y / (x @ x)
    error, n = y - beta * x, len(x)
    see = np.sqrt(error @ error / (n - 2))
    score = x * error
    newey_west = (score @ score + score[1:] @ score[:-1]) * n / (n - 2)
    expected = {
        "beta": beta,
        "beta_se": see / np.sqrt(x @ x),
        "beta_t": beta * np.sqrt(x @ x) / see,
        "beta_se_robust": np.sqrt(newey_west) / (x @ x),
        "constant": change["fxa_veg"].mean() - beta * change["vhst"].mean(),
        "constant_se": see * np.sqrt(1 / n + change["vhst"].mean() ** 2 / (x @ x)),
        "r2": 1 - error @ error / (y @ y),
        "see": see,
        "dw": np.sum(np.diff(error) ** 2) / (error @ error),
    }
    ours = {name: float(bundled[name].sel(equation="equation_1")) for name in expected}
    assert ours == pytest.approx(expected)


@given(st.lists(st.floats(1e3, 1e5), min_size=6, max_size=30), st.floats(0.1, 1e4))
def test_normal_harvest_solves_the_filter(values, smoothing):
    assert normal_harvest(pd.Series(values), smoothing).to_numpy() == pytest.approx(
        trend(np.array(values), smoothing), rel=1e-6, abs=1e-3
    )


def test_chosen_coefficient_and_smoothing(series):
    results = adam_harvest.estimate(coefficient=0.35, smoothing=6.25)
    vhst = series["vhst"].loc[:2021].to_numpy()
    normal = trend(vhst, 6.25)
    assert results["hostkor"].dropna("year").values == pytest.approx(0.35 * (vhst - normal))
    by_year = results.data.sel(year=slice(2021))
    assert by_year["harvest_percent"].values == pytest.approx(100 * (vhst / normal - 1))
    assert by_year["hostkor_alt"].values == pytest.approx(0.5 * (vhst - normal))
    assert float(results["hostkor_per_percent"]) == pytest.approx(0.0035 * vhst.mean())


def test_revision_is_the_newest_estimate_less_the_first(bundled, series):
    vhst = series["vhst"]
    first, newest = trend(vhst.loc[:2018], 100)[-1], trend(vhst, 100)[2018 - 2006]
    expected = float(bundled["coefficient"]) * (first - newest)
    assert float(bundled["hostkor_revision"].sel(year=2018)) == pytest.approx(expected)


def test_correction_smooths_crop_output_as_in_figure_3(bundled):
    frame = bundled.data[["fxa_veg", "fxa_veg_corrected", "fxa_veg_corrected_alt"]].to_dataframe()
    raw, corrected, earlier = frame.loc[2008:2021].diff().std()
    assert corrected < earlier < raw


@settings(max_examples=10)
@given(st.floats(0.05, 1), st.integers(0, 2**16))
def test_a_known_coefficient_is_recovered(beta, seed):
    vhst = 40_000 + np.random.default_rng(seed).normal(0, 3000, 25)
    frame = pd.DataFrame({"year": range(1980, 2005), "vhst": vhst})
    results = adam_harvest.estimate(frame.assign(fxa_veg=beta * vhst + 100 * frame.index))
    first = results.data.sel(equation="equation_1")
    assert (float(first.beta), float(first.constant)) == pytest.approx((beta, 100))
    assert results["beta"].equation.values.tolist() == ["equation_1", "equation_2"]


@pytest.mark.parametrize(
    ("years", "options", "first", "last"),
    [
        ((2006, 2022), {}, [2008, 2008, 2007], 2021),
        ((2007, 2022), {}, [2008, 2008, 2008], 2021),
        ((2010, 2022), {}, [2011, 2011, 2011], 2022),
        ((2006, 2019), {}, [2007, 2007, 2007], 2019),
        ((2006, 2022), {"last_year": 2022}, [2008, 2008, 2007], 2022),
        ((2006, 2022), {"last_year": 2020}, [2008, 2008, 2007], 2020),
        ((2006, 2022), {"last_year": 2011}, [2007, 2007, 2007], 2011),
        ((2006, 2022), {"first_year": 2012}, [2012, 2012, 2012], 2021),
    ],
)
def test_the_sample_is_the_papers_where_the_data_cover_it(series, years, options, first, last):
    results = adam_harvest.estimate(series.loc[years[0] : years[1]], **options)
    assert results["first_year"].values.tolist() == first
    assert set(results["last_year"].values) == {last}


def test_current_prices_are_deflated_to_2010(bundled, series, tmp_path):
    index = 80 * 1.03 ** (series.index - 2006)
    current = series["fxa_veg"] * index / (80 * 1.03**4)
    series[["vhst"]].assign(xa_veg=current, price_index=index).to_csv(tmp_path / "current.csv")
    results = adam_harvest.estimate(tmp_path / "current.csv")
    assert results["beta"].values == pytest.approx(bundled["beta"].values[:2])
    assert "open substitutes" not in str(results)


def test_a_danish_spreadsheets_file_gives_the_same_answer(bundled, series, tmp_path):
    file = tmp_path / "Søren Å" / "høst.csv"
    file.parent.mkdir()
    shuffled = series.iloc[::-1].rename(columns=str.upper).assign(note="år")
    shuffled.to_csv(file, sep=";", decimal=",", encoding="cp1252", lineterminator="\r\n")
    assert adam_harvest.estimate(file)["beta"].values == pytest.approx(bundled["beta"].values)


def test_cereals_alone_draw_a_warning(series):
    with pytest.warns(UserWarning, match="cereals only"):
        adam_harvest.estimate(series.assign(vhst=series["vhst"] / 4.7))


def test_an_unfinished_last_year_is_left_out_with_a_warning(bundled, series):
    series.loc[2022, "fxa_veg"] = np.nan
    with pytest.warns(UserWarning, match="fxa_veg is missing for 2022"):
        assert adam_harvest.estimate(series)["beta"].equals(bundled["beta"])


def test_crop_output_may_start_a_year_after_the_harvest_as_in_the_paper(bundled, series):
    series.loc[2006, "fxa_veg"] = np.nan
    results = adam_harvest.estimate(series)
    assert results["beta"].equals(bundled["beta"]) and results["normal"].equals(bundled["normal"])


def with_cell(frame, year, column, value):
    frame = frame.astype(object)
    frame.loc[year, column] = value
    return frame


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda f: f.drop([2012, 2013, 2016]), "no row for 2012–2013, 2016"),
        (lambda f: with_cell(f, 2012, "vhst", ".."), "row 8, column 'vhst': vhst has a gap"),
        (lambda f: with_cell(f, 2015, "fxa", ""), "the value for 2015 is missing"),
        (lambda f: with_cell(f, 2012, "fxa_veg", 0), "above zero, and is 0 in 2012"),
        (lambda f: with_cell(f, 2012, "vhst", "much"), "row 8, column 'vhst'"),
        (lambda f: f.rename(index={2012: 2011}), "2011 is already in row 7"),
        (lambda f: f.drop(columns="fxa_veg"), "crop output is missing"),
        (lambda f: f.rename(columns={"vhst": "vhts"}), "did you mean 'vhst'"),
        (lambda f: f.loc[:2009], "too short"),
        (lambda f: f.assign(vhst=40_000), "does not vary"),
        (
            lambda f: f.loc[2012:].rename(columns={"fxa_veg": "xa_veg", "fxa": "price_index"}),
            "no value for 2010",
        ),
    ],
)
def test_bad_files_are_refused_and_leave_no_run(cli, series, tmp_path, damage, message):
    damage(series).to_csv(tmp_path / "bad.csv")
    outcome = cli("harvest", "estimate", tmp_path / "bad.csv", "--out", tmp_path / "run")
    assert outcome.status == 2
    assert "bad.csv" in outcome.err and message in outcome.err
    assert [path.name for path in tmp_path.iterdir()] == ["bad.csv"]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"first_year": 2006}, "needs data from 2005"),
        ({"last_year": 2030}, "run from 2006 to 2022"),
        ({"first_year": 2010.5}, "whole years"),
        ({"smoothing": 0}, "least allowed"),
        ({"coefficient": float("nan")}, "finite"),
    ],
)
def test_bad_options_are_refused(options, message):
    with pytest.raises(InputError, match=message):
        adam_harvest.estimate(**options)


def test_the_command_saves_a_run_and_a_gekko_file(cli, bundled, tmp_path):
    run, gekko = tmp_path / "run", tmp_path / "hostkor.gcm"
    assert cli("harvest", "estimate", "--out", run, "--gekko", gekko).status == 0
    summary = load_run(run).summary
    beta = summary.query("variable == 'beta'").set_index("item")["value"]
    assert beta.to_dict() == bundled["beta"].to_series().to_dict()
    assert summary.query("variable == 'hostkor'")["year"].tolist() == list(range(2006, 2022))
    drought = float(bundled["hostkor"].sel(year=2018))
    assert f"hostkor <2018 2018> = {drought:.4f};" in gekko.read_text(encoding="ascii").split("\n")
    with pytest.raises(InputError, match="--overwrite"):
        adam_harvest.write_gekko(adam_harvest.estimate(coefficient=0.35), gekko)
