import numpy as np
import pytest

from nordagri import Change, Scenario, kram
from nordagri.kram.base_year.groups import form_groups
from nordagri.kram.inputs.assumptions import assemble
from nordagri.kram.inputs.schema import SCHEMA
from nordagri.kram.model import set_up
from nordagri.kram.outputs import validation
from nordagri.kram.outputs.dataset import dataset
from nordagri.kram.submodels import livestock


@pytest.mark.parametrize("count", [40, 84, 120])
def test_groups_meet_every_regional_total(count):
    inputs = SCHEMA.load(Scenario(Change("setting", {"setting": "groups"}, set=count)))
    groups = form_groups(assemble(inputs))
    assert len(set(groups.labels)) == count
    assert groups.in_region @ groups.area == pytest.approx(
        inputs.table("base_area").array(), rel=1e-8
    )
    herds = inputs.table("base_herd").series().unstack()
    by_species = (
        groups.in_region @ groups.herd @ inputs.sets["animal"].membership(inputs.sets["species"]).T
    )
    assert by_species == pytest.approx(herds[["cattle", "pigs", "poultry"]].to_numpy(), rel=1e-8)
    census = inputs.table("census").series().xs((2020, "holdings"), level=("year", "item"))
    assert groups.in_region @ groups.holdings == pytest.approx(
        census.groupby("region").sum().to_numpy()
    )


def test_the_summary_returns_the_published_statistics(base_run):
    rows = base_run.summary.set_index(["variable", "item", "region"])["value"]
    published = {
        ("area", "total", ""): 2_629_930,
        ("area", "wheat", "DK02"): 128_450,
        ("area", "maize", "DK03"): 92_750,
        ("animals", "dairy_cows", "DK05"): 134_000,
        ("animals", "pigs", "DK04"): 4_731_000,
        ("production", "milk", "DK03"): 2_204_000,
        ("price", "pork", ""): 13_239,
        ("land_rent", "average", "DK01"): 3_489,
    }
    assert {key: rows[key] for key in published} == pytest.approx(published, rel=1e-5)


@pytest.mark.parametrize("seed", [1, 2])
def test_a_disturbed_start_finds_the_base_again(setup, seed):
    step = validation.from_disturbed_start(setup, seed)
    assert step.loops[0].residuals[0] > 0.1
    assert validation.base_errors(setup, dataset(setup, [step])).to_numpy().max() < 0.01


def test_all_three_planning_years_repeat_the_base_with_no_limit_holding_them(setup, base_values):
    groups = setup.base.groups
    for year in range(3):
        assert base_values["area"][year] == pytest.approx(groups.area, rel=1e-4, abs=0.01)
        assert base_values["herd"][year] == pytest.approx(groups.herd, rel=1e-4, abs=0.01)
    assert (groups.herd <= 0.95 * setup.base.structure.housing).all()
    model = setup.programme.problem.model
    assert {x.bounds for family in (model.area, model.animals) for x in family.values()} == {
        (0, None)
    }


def test_values_and_emissions_are_near_the_accounts_and_the_inventory(base_run):
    error = validation.beside_accounts(base_run.data)["error, %"].abs()
    limits = {"cereals": 10, "milk": 10, "pigs": 10, "feed": 20, "fertiliser": 20}
    limits |= {"mineral": 10, "manure": 10, "leached": 10}
    limits |= dict.fromkeys(("digestion_co2e", "manure_co2e", "soils_co2e"), 10)
    limits |= dict.fromkeys(("dairy_farm_result", "pig_farm_result", "poultry_farm_result"), 30)
    assert {item: error[item] for item, limit in limits.items() if not error[item] <= limit} == {}


def test_the_milk_function_gives_its_worked_value(setup):
    assert livestock.daily_milk(7.0, 7100.0, 0.0, setup.base.norms.milk) == pytest.approx(
        23.19, abs=0.01
    )


@pytest.mark.parametrize(
    "product", ["wheat", "barley", "rape", "potatoes", "milk", "pork", "piglets"]
)
def test_a_dearer_product_expands(setup, product):
    found = validation.elasticity(setup, product)
    if validation.MAIN_PRODUCTS[product][0] == "area":
        assert found["year 1"] == pytest.approx(found["target"], rel=0.1)
    else:
        assert 0.4 * found["target"] < found["year 2"] < found["target"]


@pytest.mark.filterwarnings("ignore::nordagri.ModelWarning")
def test_howitts_method_also_returns_the_base_but_with_other_responses(setup):
    changes = [Change("setting", {"setting": "howitt_pmp"}, set=1)]
    results = kram.run(Scenario(changes), years=1)
    assert results["area"][0].to_numpy() == pytest.approx(setup.base.groups.area, rel=1e-3, abs=0.5)
    assert not np.allclose(results["land_rent"], setup.base.land_rent, rtol=0.05)


def test_no_assumed_figure_has_a_source():
    inputs = SCHEMA.load()
    rows = [row for name in inputs.table_names for row in inputs.table(name).rows.values()]
    assert all(bool(row.source) != (row.status == "assumed") for row in rows)


@pytest.mark.filterwarnings("ignore::nordagri.ModelWarning")
def test_yields_are_calibrated_where_nitrogen_is_very_dear():
    prices = kram.tables()["factor_price"]
    prices.loc[prices["factor"] == "nitrogen", "value"] = 24.5
    setup = set_up(SCHEMA.load(data={"factor_price": prices}), 1)
    found = next(setup.steps()).values["fields"].crop_yield[0]
    grown = setup.base.groups.area > 0
    assert found[grown] == pytest.approx(setup.base.flows.crop_yield[grown], rel=1e-3)
