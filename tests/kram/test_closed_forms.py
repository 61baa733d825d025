"""Small entries of the accounts and of investment, each against a figure worked by hand."""

from functools import cache

import numpy as np
import pandas as pd
import pytest

from nordagri import Change, Scenario, kram
from nordagri.core.edits import far_off
from nordagri.kram.inputs.schema import SCHEMA
from nordagri.kram.submodels.accounts import welfare
from nordagri.kram.submodels.sector.land import in_the_fields
from nordagri.kram.submodels.sector.situation import Situation
from nordagri.methods import abatement as uptake

pytestmark = pytest.mark.filterwarnings("ignore::nordagri.ModelWarning")
FEW_GROUPS = Change("setting", {"setting": "groups"}, set=40)
LAND, FOREST = 2_629_930, 60_000


def solved(*changes, years):
    return kram.run(Scenario([FEW_GROUPS, *changes], extends="frozen"), years=years).data


@cache
def planted():
    """A forest that is grown in a year, and leaches 100 kg a hectare more in its second."""
    return solved(
        Change("land_target", {"use": "forest"}, set=FOREST),
        Change("land_factor", {"parameter": "forest_ramp"}, set=1),
        Change("retired_land", {"use": "forest", "parameter": "leaching"}, add=100, from_year=2022),
        years=3,
    ).sum("group")


def test_the_state_pays_for_retired_land_and_its_owner_still_pays_land_tax():
    year = planted().sel(year=2021)
    price = year["land_target_price"].sel(territory="the country", use="forest").item()
    paid = -year["budget"] - year["account"].sel(entry=["payments", "taxes"]).sum()
    assert price > 0 and 1e6 * paid.item() == pytest.approx(price * FOREST)
    assert 1e6 * year["capital_cost"].sel(capital_entry="land_tax") == pytest.approx(403 * LAND)


def test_a_grown_forest_takes_up_no_more_each_year_and_its_leaching_counts():
    taken_up = -1e6 * planted()["land_emissions"].sel(land_flow="forest")
    assert taken_up.to_numpy() == pytest.approx([0, 9.6 * FOREST, 9.6 * FOREST])
    leached = 1e6 * planted()["nitrogen"].sel(nitrogen_flow="leached").diff("year")
    assert leached.sel(year=2022).item() == pytest.approx(100 * FOREST, rel=0.05)


@pytest.mark.parametrize(
    ("indicator", "cap"), [("leached_nitrogen", 140), ("mineral_nitrogen", 180)]
)
def test_free_permits_do_not_raise_the_operating_result(indicator, cap):
    """A hectare is let with its permits, so its rent does not fall by their value."""
    run = solved(Change("national_cap", {"indicator": indicator}, set=cap, from_year=2021), years=2)
    change = run.sel(year=2021, drop=True) - run.sel(year=2020, drop=True)
    assert abs(change["land_rent"].mean()) < 400
    assert change["operating_result"].sum() < 0
    rent_paid = change["capital_cost"].sel(capital_entry="rent").sum()
    assert abs(rent_paid) < 0.3 * -change["producer_surplus"].sum()


def test_a_grant_of_half_the_cost_doubles_what_a_measure_may_cost(setup):
    measures, names = setup.base.norms.measures, list(SCHEMA.load().sets["measure"])
    at = names.index("feed_additive"), setup.base.layout.dairy_cows
    worth = np.zeros(measures.cut.shape)
    worth[(*at, 0)] = 200 / 0.3  # the additive earns 200 DKK a cow
    none = np.zeros(len(names))
    found = uptake.best_uptake(
        measures, worth, {"grant": none + 0.5, "requirement": none, "ban": none}
    )
    assert found[at] == pytest.approx(0.85 * (400 - 0.6 * 503) / (0.8 * 503))


def test_houses_are_renewed_by_their_extra_return_and_cost_half_of_it(setup):
    """Nine cows in ten places earn a tenth of their revenue more; 5 % of houses wear out."""
    year, cows = kram.base_year(), {"group": "DK03 dairy large", "animal": "dairy_cows"}
    after = year.solve(
        "structure",
        plan_housing_return=0.1 * 0.9 * setup.base.revenue_per_head,
        last_structure_renewal_cost=0.02,
    ).sel(cows)
    built = 0.05 * 2.6 * 0.1
    assert np.exp(after["structure_housing_expansion"].item()) == pytest.approx(1 + built)
    assert after["structure_renewal_cost"].item() == pytest.approx(0.95 * 0.02 + built * 0.1 / 2)


def test_producer_surplus_bears_the_cost_of_renewal(setup, base_values):
    this_year = ("conditions", "base", "rations", "plan", "harvest", "market", "accounts", "area")
    found = welfare.solve(
        *(base_values[name] for name in (*this_year, "herd", "straw_ploughed")),
        setup.before["expected_price"],
        setup.before["structure"]._replace(renewal_cost=0.02),
        setup.before["stocks"],
    )["welfare"]
    revenue = (setup.base.groups.herd * setup.base.revenue_per_head).sum(axis=1)
    assert found.producer_surplus["house_renewal"] == pytest.approx(-0.02 * revenue)


def test_a_new_hectare_saves_levy_where_that_is_phasing_in(setup, base_values):
    v, before = base_values, setup.before
    levy, ramp = v["conditions"].policy["quota_levy"], v["fields"].levy_ramp
    land, halfway = before["structure"].land, v["fields"]._replace(quota_price=levy / 2)
    x = Situation(
        *(v[name] for name in ("conditions", "base", "abatement", "rations")),
        halfway,
        v["herd"],
        v["cap_price"],
        *(before[name] for name in ("expected_price", "structure", "stocks")),
    )

    def paid(hectares):
        return levy * (ramp / 2) ** 2 / (2 * ramp * hectares / land)

    saved = paid(land - 0.5) - paid(land + 0.5)
    assert saved.min() > 0
    assert in_the_fields(x, 0 * v["area"], 0 * land) == pytest.approx(saved, rel=1e-4)


def test_an_estimate_keeps_a_users_other_responses_and_an_assumption_stays_one():
    own = kram.tables()["animal_response"].copy()
    own.loc[(own["animal"] == "hens") & (own["parameter"] == "herd_elasticity"), "value"] = 0.9
    herd = {"region": "DK", "item": "suckler_cows", "year": range(2010, 2021), "value": 9e4}
    series = {
        "area": pd.DataFrame(columns=["region", "crop", "year", "value"]),
        "herd": pd.DataFrame(herd),
        "yield": pd.DataFrame(columns=["region", "activity", "year", "value"]),
    }
    found = kram.estimate(series, data={"animal_response": own}).tables["animal_response"]
    rows = found.query("parameter == 'herd_elasticity'").set_index("animal")
    assert rows.loc["hens", "value"] == 0.9
    assert rows.loc["suckler_cows", "value"] < 0.75
    assert rows.loc["suckler_cows", "status"] == "assumed"


@pytest.mark.parametrize(("trend", "warnings"), [(-0.02, 0), (0.25, 1)])
def test_an_ordinary_trend_in_place_of_one_near_zero_is_no_wrong_unit(trend, warnings):
    own = kram.tables()["herd_trend"].copy()
    own.loc[own["value"].abs().replace(0, 1).idxmin(), "value"] = trend
    edits = SCHEMA.load(data={"herd_trend": own}).edits
    assert edits and len(far_off(edits)) == warnings


def test_a_cap_on_phosphorus_draws_on_the_soil_as_a_tax_does():
    where = {"indicator": "phosphorus_surplus"}
    taxed = solved(Change("tax", where, set=6, from_year=2021), years=2).sel(year=2021)
    surplus = taxed["phosphorus"].sel(phosphorus_flow="surplus").sum().item()
    capped = solved(Change("national_cap", where, set=surplus, from_year=2021), years=2)
    price = capped["cap_price"].sel(year=2021, **where).max()
    assert price.item() == pytest.approx(6, rel=0.02)
