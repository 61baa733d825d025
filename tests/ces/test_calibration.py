"""The equations, on accounts whose true parameters are known."""

import numpy as np
import pytest
import xarray as xr
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from nordagri import Change, InputError, Scenario, SolveError, ces_calib, load_run
from nordagri.ces_calib.inputs.example import generate
from nordagri.ces_calib.inputs.schema import SCHEMA
from nordagri.ces_calib.inputs.tree import Tree
from nordagri.ces_calib.submodels import demand

FARM = {"industry": "010000"}
FARM_GOODS = "supplier == '010000' and user == '100030'"
pytestmark = pytest.mark.filterwarnings("error")


def parameter(name, value, **when):
    return Change("parameter", {"parameter": name}, set=value, **when)


def test_known_paths_are_recovered(example):
    truth = generate().truth
    for name in ("markup", "depreciation", "output_price"):
        assert_allclose(example[name], truth[name], atol=1e-9)
    for node in ("capital", "labour", "domestic:REST", "domestic:010000", "imported:100030"):
        known = truth[node.partition(":")[0]]
        assert_allclose(example["productivity"].sel(node=node), known, rtol=1e-9)


def test_a_wrong_elasticity_does_not_recover_them(run):
    wrong = run(Change("elasticity", {"node": "capital_labour"}, set=0.8))
    assert np.abs(wrong["productivity"].sel(node="labour") - generate().truth["labour"]).max() > 0.1


@pytest.mark.parametrize(("fisher", "tolerance"), [(0, 1e-3), (1, 2e-5)])
def test_tfp_is_the_cost_weighted_growth_of_the_true_productivities(run, fisher, tolerance):
    results = run(fisher_index=fisher)
    cost = results["cost"] / results["cost"].sel(node="output")
    expected = 0
    for name, path in list(generate().truth.items())[:4]:
        kind = cost["node"].str.match(rf"{name}(:|$)")
        share = cost.sel(node=kind).sum("node").values
        expected += (share[:, 1:] + share[:, :-1]) / 2 * np.diff(np.log(path))
    assert_allclose(np.diff(np.log(results["tfp"])), expected, atol=tolerance)
    parts = results["growth_contribution"].sum("source")[:, 1:]
    assert_allclose(parts, results["output_growth"][:, 1:], atol=1e-14)


@settings(max_examples=6)
@given(st.lists(st.sampled_from([0, 0.3, 1, 1 + 1e-9, 1.001, 6]), min_size=4, max_size=4))
def test_any_elasticities_return_the_inputs_and_the_same_tfp(example, values):
    nests = ("output", "materials", "goods", "capital_labour")
    changes = [Change("elasticity", {"node": n}, set=v) for n, v in zip(nests, values, strict=True)]
    results = ces_calib.calibrate(Scenario(changes))
    solved = ces_calib.solve_demand(results)
    assert_allclose(solved["quantity"], example["quantity"], rtol=1e-10)
    assert_allclose(solved["price"], example["price"], rtol=1e-10)
    assert_allclose(results["tfp"], example["tfp"])


def test_the_forward_check_can_fail(example):
    tree = Tree(tuple(example.data["node"].values), tuple(example.data["parent"].values))
    names = ("elasticity", "share", "scale", "price", "quantity")
    arrays = {name: example[name].values for name in names}
    arrays["share"][0, -1, 3] *= 1.0001
    with pytest.raises(SolveError, match="misses an observed input"):
        demand.replicate(tree, **arrays)


def test_leontief_productivity_is_output_per_unit_of_input(run):
    results = run(Change("elasticity", set=0))
    per_hour = results["output"] / results["hours"]
    assert_allclose(results["productivity"].sel(node="labour"), per_hour / per_hour.sel(year=2020))


def test_cobb_douglas_has_no_productivity_and_says_so(run):
    results = run(Change("elasticity", {"node": "capital_labour"}, set=1))
    for name in ("theta", "productivity", "productivity_trend"):
        assert results[name].sel(node=["capital", "labour"]).isnull().all()
        assert results[name].sel(node="materials").notnull().all()
    assert "elasticity of 1: capital_labour" in str(results)
    assert "labour_productivity" not in set(results.summary["variable"])
    assert results.summary["value"].notna().all()
    # Cost shares stay, so unit cost in the nest rises by the wage to the power of its share.
    dearer = ces_calib.solve_demand(results, price={"labour": 2})["price"] / results["price"]
    share = results["cost"].sel(node="labour") / results["cost"].sel(node="capital_labour")
    assert_allclose(dearer.sel(node="capital_labour"), 2**share)


def test_an_index_that_overflows_is_missing_and_explained(run):
    results = run(Change("elasticity", {"node": "capital_labour"}, set=1.00002))
    assert not np.isinf(results["productivity"]).any()
    assert "too near 1" in str(results)


def test_sensitivity_equals_calibrating_again(example, run):
    again = run(Change("elasticity", {"node": "output"}, set=0.8))["productivity_trend"]
    assert_allclose(
        example["trend_sensitivity"].sel(nest="output", case="moderate"), again, atol=1e-13
    )


@pytest.mark.parametrize("cell_prices", [0, 1])
@pytest.mark.parametrize("origins", ["origin != 'domestic'", "origin != ''"])
def test_zero_flows(folder, run, origins, cell_prices):
    folder.drop("io", f"{FARM_GOODS} and {origins} and year == 2019")
    results = run(data=folder.write(), cell_prices=cell_prices)
    gone = {"industry": "100030", "node": "imported:010000", "year": 2019}
    assert results["share"].sel(gone) == 0
    assert results["productivity"].sel(gone).isnull()
    assert "does not use" in str(results)
    for name in ("price", "quantity", "tfp", "markup", "materials_price"):
        assert np.isfinite(results[name]).all()
    assert_allclose(ces_calib.solve_demand(results)["quantity"], results["quantity"], rtol=1e-12)


def test_negative_user_cost_is_refused_or_floored(run):
    negative = parameter("interest_rate", -0.2, from_year=2015, to_year=2016)
    with pytest.raises(InputError, match=r"010000 in 2015–2016: the user cost of capital is not"):
        run(negative)
    floored = run(negative, user_cost_floor=0.01)
    assert_allclose((floored["user_cost"] / floored["investment_price"]).sel(year=2015), 0.01)
    assert "raised to its floor" in str(floored)
    assert run(negative, first_year=2017).record["system_years"] == [2017, 2022]


def test_user_cost_makes_an_investment_break_even(run):
    rate, tax, debt, written_off, wear = 0.05, 0.22, 0.6, 0.15, 0.06
    results = run(tax_adjusted=1)
    rent = (results["user_cost"] / results["investment_price"]).sel(**FARM, year=2020).item()
    age = np.arange(2000)
    income = (1 - tax) * rent * (1 - wear) ** age + tax * written_off * (1 - written_off) ** age
    assert (income / (1 + rate * (1 - tax * debt)) ** (age + 1)).sum() == pytest.approx(1)


def test_expected_inflation_and_the_market_rate(run):
    results = run(expected_inflation=1, market_interest=1).data.sel(FARM)
    price = results["investment_price"].values
    gains = (0.03 + 0.02 + 0.06 - results["user_cost"].values / price) / (1 - 0.06)
    assert_allclose(gains[1:], 0.6 * gains[:-1] + 0.4 * (price[1:] / price[:-1] - 1), atol=1e-10)


def test_production_subsidies_raise_the_markup(example, run):
    markup = run(production_taxes=1)["markup"].sel(FARM)
    assert_allclose(1 + markup, 1.06 * (1 + example["markup"].sel(FARM)))


def test_land_is_a_cost_of_agriculture_alone(example, run):
    results = run(land=1)
    added = (results["cost"].sel(node="output") - example["cost"].sel(node="output")).sel(year=2020)
    assert_allclose(added, [0.05 * 110_000 * 2.4, 0, 0, 0, 0], atol=1e-6)
    assert results["price"].sel(node="land")["parent"] == "primary"
    # Moving the subsidy from the wedge to the rent leaves profit as it was.
    runs = [run(parameter("area_subsidy_share", s), land=1, production_taxes=1) for s in (0, 1)]
    assert_allclose(*(r["markup"] * r["cost"].sel(node="output") for r in runs))
    assert (runs[0]["cost"] - runs[1]["cost"]).sel(**FARM, node="land")[0] == pytest.approx(4500)


def test_a_land_rent_of_zero_is_refused_or_floored(run):
    free = parameter("interest_rate", 0)
    with pytest.raises(InputError, match="the user cost of land is not positive"):
        run(free, land=1)
    floored = run(free, land=1, user_cost_floor=0.01)
    assert_allclose(floored["cost"].sel(**FARM, node="land", year=2020), 0.01 * 110_000 * 2.4)
    assert "land is raised to its floor for 010000" in str(floored)


def test_unpaid_own_labour(example, run):
    unpaid = run(parameter("self_employed_wage", 0))
    assert_allclose((unpaid["wage"] / example["wage"]).sel(FARM), 1 - 0.45)


def test_closing_stock_as_the_input(run):
    results = run(opening_capital=0)
    assert_allclose(
        results["cost"].sel(node="capital"), results["user_cost"] * results["capital_stock"]
    )


def test_tax_allocation_keeps_the_total(example, run):
    at_home = run(tax_imports=0)
    assert_allclose(at_home["import_tax_rate"], at_home["duty_rate"], atol=1e-15)
    assert_allclose(*(r["cost"].sel(node="materials") for r in (at_home, example)))
    assert example["domestic_tax_rate"].sel(**FARM, year=2020)[0] == pytest.approx(0.02)


def test_duty_before_it_is_published(example, run):
    early = {"supplier": "100010", "year": 2012}
    assert_allclose(example["duty_rate"].sel(early), 0.02)
    assert_allclose(run(hold_duty_rate=0)["duty_rate"].sel(early), 0)


def test_another_tree_is_another_file(tmp_path, example, run):
    nodes = (SCHEMA.folder / "node.csv").read_text(encoding="utf-8")
    flat = nodes.replace("\nlabour,capital_labour", "\nlabour,output")
    (tmp_path / "node.csv").write_text(flat, encoding="utf-8")
    results = run(data=tmp_path)
    assert set(results.data["parent"].sel(node=["capital", "labour"]).values) == {"output"}
    # Paasche chains add up the same way whatever the nesting.
    assert_allclose(results["tfp"], example["tfp"])


def test_counterfactual_by_closed_form(example, run, tmp_path):
    wage = Change("factor_price", {"factor": "labour"}, multiply=1.2, from_year=2020)
    results = run(wage, Change("output", {"sector": "food"}, set=2))
    change = results["counterfactual_quantity"] / results["quantity"]
    intensity = change.sel(node="capital") / change.sel(node="labour")
    assert_allclose(intensity.sel(year=[2019, 2020]), [[1, 1.2**0.4]] * 5)
    assert_allclose(change.sel(year=2019, node="materials"), [1, 2, 2, 2, 1])
    assert_allclose(results["share"], example["share"])

    saved = load_run(example.save(tmp_path / "run"))
    in_2021 = xr.DataArray([1.2], {"year": [2021]})
    solved = ces_calib.solve_demand(saved, price={"labour": in_2021})["quantity"].sel(FARM)
    assert_allclose(
        solved.sel(year=2021), results["counterfactual_quantity"].sel(**FARM, year=2021)
    )
    assert_allclose(solved.sel(year=2022), example["quantity"].sel(**FARM, year=2022))


def test_neutral_progress_lowers_every_input_and_unit_cost(example, run):
    results = run(Change("efficiency", set=1.25))
    assert_allclose(results["counterfactual_price"][:, 0], example["optimisation_price"] / 1.25)
    bought = {"node": ["labour", "capital", "imported:REST"]}
    assert_allclose(
        results["counterfactual_quantity"].sel(bought), example["quantity"].sel(bought) / 1.25
    )


def test_a_supplier_shock_falls_on_that_supplier(example):
    results = ces_calib.calibrate("dearer_farm_goods")
    ratio = results["counterfactual_price"] / example["price"]
    assert_allclose(ratio.sel(node="domestic:010000"), 1.1)
    assert_allclose(ratio.sel(node=["domestic:100010", "imported:010000"]), 1)


@pytest.mark.parametrize(
    ("change", "remedy", "cause"),
    [
        (parameter("corporate_tax", 0.3), "tax_adjusted", "needs the option tax_adjusted = 1"),
        (parameter("risk_premium", 0.05), "market_interest", "option market_interest = 1"),
        (Change("elasticity", {"node": "primary"}, set=0.5), "land", "'primary' has too few"),
        (Change("factor_price", {"factor": "land"}, set=2), "land", "'agriculture' uses no land"),
        (Change("output", set=2, from_year=2030), None, "reads that table for 2010–2022"),
    ],
)
def test_a_change_that_moves_nothing_is_pointed_out(example, run, change, remedy, cause):
    idle = run(change)
    assert idle.summary.equals(example.summary)
    assert cause in str(idle)
    if remedy:
        active = run(change, **{remedy: 1})
        assert not active.summary.equals(run(**{remedy: 1}).summary)
        assert "no effect" not in str(active)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"price": {"labor": 2}}, "did you mean 'labour'"),
        ({"price": {"labour": 0}}, "must be above zero"),
        ({"output": [1, 2]}, "a number or an xarray"),
        ({"output": xr.DataArray([2], {"year": [1900]})}, "unknown year"),
        ({"output": xr.DataArray([2], dims="node")}, "industry and year only"),
    ],
)
def test_bad_ratios(example, arguments, message):
    with pytest.raises(InputError, match=message):
        ces_calib.solve_demand(example, **arguments)
