"""The real national accounts, where they are at hand."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from nordagri import Change, InputError, ces_calib
from nordagri.ces_calib.inputs.statbank import _level
from nordagri.core.files import read_sheets
from nordagri.statistics import StatBank


@pytest.fixture(scope="module")
def tidy(reference):
    return reference / "national-accounts" / "tidy"


@pytest.fixture(scope="module")
def danish(tidy):
    return ces_calib.calibrate(data=tidy)


def test_coverage(danish):
    summary = danish.summary
    assert np.isfinite(summary["value"]).all()
    for names, first in (
        (("output_price", "materials_price"), 1966),
        (("markup", "depreciation", "user_cost", "tfp"), 1993),
    ):
        for name in names:
            years = summary.loc[summary["variable"] == name, "year"]
            assert sorted(years) == sorted(list(range(first, 2023)) * 5)
    assert danish["share"].sel(node="imported:010000").notnull().all()
    assert danish.record["example"] is False


def test_output_prices_are_dreams(danish, tidy):
    dream = pd.read_csv(tidy.parent / "dream_output_price.csv", dtype={"industry": str})
    expected = dream.set_index(["industry", "year"])["output_price_2020"]
    assert_allclose(danish["output_price"].to_series()[expected.index], expected, rtol=1e-9)


@pytest.mark.parametrize("scenario", ["base", "extended", "makro", "cell_prices"])
def test_solved_forward_it_returns_the_published_inputs(tidy, scenario):
    results = ces_calib.calibrate(scenario, data=tidy)
    assert results.record["replication_error"] < 1e-10
    solved = ces_calib.solve_demand(results)
    spent = (solved["price"] * solved["quantity"]).sel(node="domestic:010000")
    basic = spent / (1 + results["domestic_tax_rate"].sel(supplier="010000"))
    io = pd.read_csv(tidy / "io.csv", dtype={"supplier": str, "user": str})
    published = io.query("origin == 'domestic' and supplier == '010000'").set_index(
        ["user", "year"]
    )
    ours = basic.to_series()
    assert len(ours) == 5 * 30
    assert_allclose(ours, published["current"][ours.index], rtol=1e-10)
    parts = results["growth_contribution"].sum("source").sel(year=slice(1994, None))
    assert_allclose(parts, results["output_growth"].sel(year=slice(1994, None)), atol=1e-13)


def test_capital_adds_up_to_the_published_total(danish, tidy):
    capital = pd.read_csv(tidy / "capital.csv", dtype={"industry": str})
    total = capital.query("industry == 'TOTAL' and item == 'P51G'").set_index("year")["current"]
    ours = (danish["investment"] * danish["investment_price"]).sel(year=slice(1993, None))
    assert_allclose(ours.sum("industry"), total.loc[1993:2022])
    rates = danish["depreciation"].sel(year=slice(1993, None))
    assert rates.min() > 0.02 and rates.max() < 0.12


def test_the_other_ways_to_split_capital_go_wrong_aloud(tidy, run):
    with pytest.warns(UserWarning, match="Depreciation is outside"):
        run(data=tidy, split_stock=1, user_cost_floor=0.01)
    surplus = Change("capital_key", {"key_item": ["wages", "production_taxes"]}, set=0)
    with pytest.raises(InputError, match="gives 100010 no share"):
        run(surplus, data=tidy)


def test_the_2019_workbook(reference):
    file = reference / "national-accounts" / "statbank" / "input_output_2019.xlsx"
    results = ces_calib.calibrate(data=file)
    output = results["output_value"].sel(year=2019)
    assert output.sel(industry="010000") == pytest.approx(77_232.461, abs=5e-4)
    # Cell BT157 is the workbook's own total over industries, in 1000 DKK.
    assert_allclose(1000 * output.sum(), read_sheets(file, ["IO"])["IO"][156][71])
    assert np.abs(results["account_gap"]).max() < 1e-6


def test_statbanks_code_lists_give_one_level(reference, statbank):
    codes = pd.read_csv(reference / "national-accounts" / "statbank" / "codes.csv", dtype=str)
    for table, variable, digits, count in (
        ("NAIO1", "TILGANG2", 6, 117),
        ("NAIO3", "ANVENDELSE", 6, 117),
        ("NABK69", "BRANCHE", 5, 69),
    ):
        listed = codes.loc[(codes["table"] == table) & (codes["variable"] == variable), "code"]
        statbank.add(table, pd.DataFrame({variable: listed, "Tid": 2020, "value": 0}))
        assert len(set(_level(StatBank(), table, variable, digits).values())) == count
