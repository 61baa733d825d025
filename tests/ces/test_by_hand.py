"""Each option's economics, against figures worked out from the accounts or from present values."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from nordagri import Change, ces_calib
from nordagri.ces_calib.inputs.example import generate

FARM = {"industry": "010000"}
FOOD = ["100010", "100030", "100040x100050"]
IMPORTS = "origin == 'import_incl_duty'"


def scale(folder, where, column, factor):
    io = folder.frames["io"]
    io.loc[io.query(where).index, column] *= factor


def test_an_imported_cell_has_its_own_price(folder, run):
    before = run(data=folder.frames)["price"]
    cell = f"{IMPORTS} and supplier == '010000' and user == '100030' and year == 2021"
    scale(folder, cell, "previous_year", 1 / 1.5)
    ratio = (run(data=folder.frames, cell_prices=1)["price"] / before).sel(node="imported:010000")
    assert_allclose(ratio.sel(industry="100030"), [1, 1, 1, 1.5])
    assert_allclose(ratio.sel(FARM), 1)


@pytest.mark.parametrize("cell_prices", [0, 1])
def test_duty_is_part_of_the_import_price_once(folder, run, cell_prices):
    before = run(data=folder.frames)["price"]
    # What the buyer pays stays as it was; only the part of it that is duty grows.
    scale(folder, "origin == 'duty' and year == 2021", "current", 5.1)
    results = run(data=folder.frames, cell_prices=cell_prices)
    assert_allclose(results["price"], before)
    assert_allclose(results["duty_rate"].sel(**FARM, supplier="100010"), [0.02] * 3 + [1 / 9])


def test_unallocated_imports_are_priced_like_all_imports(folder, run):
    totals = folder.frames["io"].query(f"{IMPORTS} and user == 'total_use' and year == 2021")
    folder.drop("io", "origin != 'domestic' and user == supplier == 'REST'")
    price = run(data=folder.frames)["price"].sel(industry="REST", node="unallocated_imports")
    assert_allclose(price.sel(year=2021), totals["current"].sum() / totals["previous_year"].sum())


def test_the_materials_price_is_a_paasche_index_of_the_purchases(short, run):
    bought = short.frames["io"].query("origin != 'duty' and user == '010000' and year == 2021")
    results = run(data=short.frames).data.sel(FARM)
    taxed = 1 + results["domestic_tax_rate"][0].sel(year=[2020, 2021]).values
    expected = bought["current"].sum() / bought["previous_year"].sum() * taxed[1] / taxed[0]
    assert_allclose(results["materials_price"].sel(year=2021), expected)


def test_land_rent_after_tax_pays_the_owner_and_the_lender(run):
    half = Change("parameter", {"parameter": "area_subsidy_share"}, set=0.5)
    rent = run(half, land=1, tax_adjusted=1)["cost"].sel(**FARM, node="land", year=2020)
    value, tax, debt = 110_000 * 2.4, 0.22, 0.6
    left_to_owner = (1 - tax) * (rent + 4500 / 2 - 0.05 * debt * value)
    assert_allclose(left_to_owner, 0.05 * (1 - debt) * value)


def test_an_investment_breaks_even_with_both_tax_and_inflation(run):
    after_the_event = Change("parameter", {"parameter": "inflation_weight"}, set=0)
    results = run(after_the_event, tax_adjusted=1, expected_inflation=1).data.sel(FARM)
    price, rent = results["investment_price"].values, results["user_cost"].values
    # The first year has no earlier investment price, and takes the change in the stock's.
    for year, rise in ((0, np.exp(0.017)), (5, price[5] / price[4])):
        age = np.arange(2000)
        income = 0.78 * rent[year] * (0.94 * rise) ** age + 0.22 * 0.15 * 0.85**age * price[year]
        assert_allclose((income / (1 + 0.05 * (1 - 0.22 * 0.6)) ** (age + 1)).sum(), price[year])


@pytest.mark.parametrize("name", ["investment", "capital_stock"])
def test_shared_capital_follows_the_weighted_key_of_the_same_year(folder, run, name):
    for sheet in ("capital", "primary"):
        food = folder.frames[sheet].query(f"industry in {FOOD}").drop(columns="industry")
        whole = food.groupby(["year", "item"]).sum().reset_index()
        folder.add(sheet, whole.assign(industry="10120"))
    folder.drop("capital", f"industry in {FOOD}")
    primary = folder.frames["primary"].query(f"industry in {FOOD}")
    weighted = primary["current"] * primary["item"].map({"D1": 3, "B2A3G": 1, "D29X39": 1})
    key = weighted.groupby([primary["industry"], primary["year"]]).sum().unstack()
    wages = Change("capital_key", {"key_item": "wages"}, set=3)
    parts = run(wages, data=folder.frames, split_stock=1)[name].sel(industry=FOOD)
    assert_allclose(parts / parts.sum("industry"), key / key.sum())


def test_the_rest_has_the_total_less_the_others(folder, run):
    capital = folder.frames["capital"]
    total = capital.drop(columns="industry").groupby(["year", "item"]).sum().reset_index()
    folder.add("capital", total.assign(industry="TOTAL"))
    folder.drop("capital", "industry == 'REST'")
    rest = run(data=folder.frames).data.sel(industry="REST")
    expected = capital.query("industry == 'REST' and item == 'P51G'")["current"]
    assert_allclose(rest["investment"] * rest["investment_price"], expected)


def test_trends_and_thetas_follow_from_the_true_paths(example):
    truth = generate().truth
    expected = np.diff(np.log(truth["labour"])).mean(axis=1)
    assert_allclose(example["productivity_trend"].sel(node="labour"), expected)
    theta = example["theta"]
    bias = theta.sel(node="labour") / theta.sel(node="capital")
    assert_allclose(bias, truth["labour"] / truth["capital"])


def test_labour_contributes_its_growth_times_last_years_cost_share(example):
    hours = example["hours"]
    share = example["wage"] * hours * (1 + example["markup"]) / example["output_value"]
    expected = share.shift(year=1) * (hours / hours.shift(year=1) - 1)
    assert_allclose(example["growth_contribution"].sel(source="labour"), expected)


def test_imports_replace_farm_goods_at_the_suppliers_elasticity(example):
    demand = ces_calib.run("dearer_farm_goods")["counterfactual_quantity"] / example["quantity"]
    assert_allclose(
        demand.sel(node="imported:010000") / demand.sel(node="domestic:010000"), 1.1**3.5
    )


def test_progress_cuts_unit_cost_and_leaves_the_wage(example, run):
    results = run(Change("efficiency", set=1.25))
    assert_allclose(results.summary.query("variable == 'unit_cost_change'")["value"], -0.2)
    wage = results["counterfactual_price"].sel(node="labour")
    assert_allclose(wage, example["wage"] / example["wage"].sel(year=2020))
