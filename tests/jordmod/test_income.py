"""Income per family person-year, and the costs that it rests on."""

import numpy as np
import pytest

from nordagri import jordmod
from nordagri.core.scenario import Change, Scenario
from nordagri.jordmod import model
from nordagri.jordmod.inputs.schema import SCHEMA
from nordagri.jordmod.outputs import validation_2024
from nordagri.jordmod.outputs.income import farm_of_size

TABLES = SCHEMA.load("base_2024")


def solved(*changes):
    return model.solve(SCHEMA.load(Scenario(changes, extends="base_2024")))["accounts"]


@pytest.fixture(scope="module")
def accounts():
    return solved()


@pytest.fixture(scope="module")
def results():
    return jordmod.run("base_2024")


def incomes(results):
    rows = results.summary.query("variable == 'income_per_person_year' and region == ''")
    return rows.set_index("item")["value"]


def test_the_annual_result_of_a_dairy_farm_by_hand(accounts):
    sector, farm = accounts.sector, ("dairy", "l", "west")
    f, finance = sector.layout.farms.index(farm), TABLES.table("farm_finance")
    rent = {limit: TABLES.table("observed_rent")["west", limit] for limit in ("all", "milk_quota")}
    land, milk = sector.farms.area[f].sum(), TABLES.table("farm_output")[*farm, "cow_milk"]
    buildings_and_machinery = sum(
        sector.costs.depreciation[f, k] * TABLES.table("asset_life")[asset] / 2
        for k, asset in enumerate(TABLES.table("asset_life").labels("asset"))
        if asset in ("buildings", "machinery")
    )
    allowance = sector.factors.labour[f] * TABLES.table("other_support")["person_year"]
    expected = (
        accounts.farm_income[f]
        + 0.03 * sector.factors.capital[f].sum()
        - 0.0566 * finance["debt_share"] * buildings_and_machinery
        - 0.47 * land * rent["all"]
        - 0.2 * milk * rent["milk_quota"]
        + allowance * (47_200 * 31_050 / 921.3e6 - 1)
    )
    assert accounts.annual_result[f] == pytest.approx(expected, rel=2e-4)


def test_the_summary_weighs_each_farm_by_its_family_labour(results):
    found, data = incomes(results), results.data
    worked = data["farms"] * data["family_labour"]
    earned = worked * data["income_per_person_year"]
    for item, where in (
        ("total", {}),
        ("sheep", {"farm_type": "sheep"}),
        ("dairy_s", {"farm_type": "dairy", "size": "s"}),
    ):
        assert found[item] == pytest.approx(earned.sel(where).sum() / worked.sel(where).sum())
    by_region = earned.sum(["farm_type", "size"]) / worked.sum(["farm_type", "size"])
    np.testing.assert_allclose(data["regional_income_per_person_year"], by_region)


def test_the_sector_and_the_reference_farms_are_met(accounts):
    errors = validation_2024.incomes(accounts)["error, %"].abs()
    assert errors["the sector"] < 10
    assert len(errors) == 10
    assert errors.max() < 20


def test_dairy_earns_alike_in_all_regions(results):
    # The largest class has groups of six to ten farms, whose pigs and poultry decide their income.
    assert validation_2024.dairy_by_region(results.data)["factor"].drop("xxl").max() < 1.6


def test_a_decare_of_grass_costs_more_to_work_than_any_region_pays_in_rent():
    use = TABLES.table("factor_use")
    spent = use["roughage", "machine_costs", "scale"] + use["roughage", "area_costs", "scale"]
    assert spent > TABLES.table("observed_rent").series().xs("all", level="limit").max()


def test_dearer_loans_move_the_result_and_no_farm(accounts):
    dearer = solved(Change("farm_finance", where={"figure": "loan_premium"}, add=0.01))
    np.testing.assert_allclose(dearer.equilibrium.farms, accounts.equilibrium.farms, atol=1e-6)
    lost = accounts.total(accounts.annual_result - dearer.annual_result)
    assert lost == pytest.approx(accounts.total(accounts.sector.finance.interest_paid) / 5.66)
    assert 550 < lost < 712  # the whole sector owes 71 billion


@pytest.mark.parametrize("size", [12, 35, 90])
def test_a_farm_of_a_given_size_has_that_size(accounts, size):
    sector = accounts.sector
    weights = farm_of_size(
        sector.layout, accounts.equilibrium.farms, sector.farms.scale, "dairy", size
    )
    assert weights.sum() == pytest.approx(1)
    assert weights @ sector.farms.scale == pytest.approx(size)


def test_1998_has_no_such_measure():
    assert incomes(jordmod.run("base")).empty
