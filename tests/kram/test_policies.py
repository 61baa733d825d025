"""Each rule, tax and cap, switched on in the base year."""

from itertools import pairwise

import numpy as np
import pytest

from nordagri import Change, Scenario, kram
from nordagri.kram.inputs.schema import SCHEMA

REGIONS = ["DK01", "DK02", "DK03", "DK04", "DK05"]
FEW_GROUPS = Change("setting", {"setting": "groups"}, set=40)


def solved(*changes, years=1):
    return kram.run(Scenario(changes, extends="frozen"), years=years).data.isel(year=-1)


def policy(instrument, value):
    return Change("policy", {"instrument": instrument}, set=value)


def per_crop(data, parameter):
    table = SCHEMA.load().table("crop_parameter")
    return data["area"].to_numpy() @ [
        table.get((crop, parameter)) for crop in data["crop"].to_numpy()
    ]


def assert_binds(slack):
    """The rule holds for every group, and is what limits at least one."""
    assert np.min(slack) == pytest.approx(0, abs=1e-4)


@pytest.mark.filterwarnings("ignore::nordagri.ModelWarning")
def test_the_rules_of_the_1990s_hold_when_switched_on(base_run):
    beet = Change("quota", {"region": REGIONS, "product": "sugar_beet"}, set=0.8)
    data = solved(
        policy("green_cover", 0.65), policy("set_aside", 0.1), policy("manure_limit", 120), beet
    )
    land = data["area"].sum("crop").to_numpy()
    # Catch crops count beyond the base area, which is a fixed share of the room that crops leave.
    room = SCHEMA.load().table("catch_crop_room").array()[:, 0]
    kept = base_run["catch_crop"][0, :, 0].to_numpy() / (base_run["area"][0].to_numpy() @ room)
    added = data["catch_crop"].sel(cover="stubble").to_numpy() - kept * (
        data["area"].to_numpy() @ room
    )
    assert_binds((per_crop(data, "green") + added) / land - 0.65)
    assert_binds(data["area"].sel(crop="fallow").to_numpy() / per_crop(data, "arable") - 0.1)
    assert_binds(1 - data["manure_spread"].sum(["manure", "technique"]).to_numpy() / land / 120)
    grown = (
        data["production"].sel(product="sugar_beet").sum()
        / base_run["production"].sel(product="sugar_beet").sum()
    )
    assert grown.item() == pytest.approx(0.8, rel=1e-4)
    assert data["manure_bought"].groupby("region").sum().to_numpy() == pytest.approx(0, abs=1)


def test_rotation_counts_last_years_area(base_run):
    data = solved(Change("crop_parameter", {"crop": "wheat", "parameter": "rotation_years"}, set=4))
    two_years = data["area"].sel(crop="wheat") + base_run["area"][0].sel(crop="wheat")
    assert_binds(0.5 - (two_years / data["area"].sum("crop")).to_numpy())


@pytest.mark.filterwarnings("ignore::nordagri.ModelWarning")
def test_a_cut_quota_is_kept_or_paid_for():
    data = solved(policy("quota_cut", 0.25), policy("quota_levy", 14))
    over = ((data["area"] * data["mineral_nitrogen"]).sum("crop") - data["nitrogen_quota"]) / data[
        "area"
    ].sum("crop")
    price = data["nitrogen_quota_price"]
    assert price.max().item() == pytest.approx(14)
    assert price.min() < 13
    assert (over.where(price < 13.99).fillna(0) < 0.02 * 200).all()
    assert (data["account"].sel(entry="taxes").where(over > 0.1).fillna(-1) < 0).all()


def test_emissions_fall_with_the_tax_through_herds_feeding_and_fertilising(base_run):
    runs = [
        base_run.data.isel(year=0),
        *(solved(Change("tax", {"indicator": "co2e"}, set=t)) for t in (400, 1200)),
    ]
    dairy = {"group": "DK03 dairy large"}
    for lower, higher in pairwise(runs):
        assert higher["co2e"].sum() < 0.99 * lower["co2e"].sum()
        assert higher["animals"].sel(dairy).sum() < lower["animals"].sel(dairy).sum()
        assert (
            higher["concentrate"].sel(animal="finishers").mean()
            < lower["concentrate"].sel(animal="finishers").mean()
        )
        assert (
            higher["utilised_nitrogen"].sel(crop="wheat").mean()
            < lower["utilised_nitrogen"].sel(crop="wheat").mean()
        )


def test_an_ammonia_tax_moves_slurry_to_injection(base_run):
    def injected(data):
        return (
            data["manure_spread"].sel(technique="injection").sum() / data["manure_spread"].sum()
        ).item()

    assert (
        injected(solved(Change("tax", {"indicator": "ammonia"}, set=20)))
        > injected(base_run.data) + 0.1
    )


@pytest.mark.parametrize(
    ("indicator", "rate", "emitted"),
    [
        ("co2e", 600, lambda data: data["co2e"]),
        ("leached_nitrogen", 20, lambda data: data["nitrogen"].sel(nitrogen_flow="leached")),
    ],
)
def test_a_cap_at_a_tax_runs_emissions_has_that_tax_as_its_shadow_price(indicator, rate, emitted):
    tax = Change("tax", {"indicator": indicator}, set=rate, from_year=2021)
    taxed = kram.run(Scenario([FEW_GROUPS, tax], extends="frozen"), years=4).data
    path = emitted(taxed).sum("group").to_series()
    caps = [
        Change("national_cap", {"indicator": indicator}, set=path[y], from_year=y)
        for y in (2021, 2022, 2023)
    ]
    capped = solved(FEW_GROUPS, *caps, years=2)
    assert emitted(capped).sum().item() == pytest.approx(path[2021], rel=1e-4)
    price = capped["cap_price"].sel(territory="the country", indicator=indicator)
    assert price.item() == pytest.approx(rate, rel=0.01)


def test_the_bundled_regional_cap_binds_there_alone():
    data = kram.run(Scenario(FEW_GROUPS, extends="nitrogen_cap"), years=4).data.sel(year=2023)
    leached = data["nitrogen"].sel(nitrogen_flow="leached").groupby("region").sum()
    assert leached.sel(region="DK05").item() == pytest.approx(27, rel=1e-4)
    prices = data["cap_price"].sel(indicator="leached_nitrogen").to_series()
    assert list(prices[prices > 0].index) == ["DK05"]


def test_the_deduction_spares_herds_but_not_feeding(base_run):
    tax = Change("tax", {"indicator": "livestock_co2e"}, set=750)
    off = [Change(f"{on}_measure", remove=True) for on in ("animal", "manure")]
    full, deducted = solved(tax, *off), solved(tax, *off, policy("livestock_deduction", 0.6))
    base = base_run.data.isel(year=0)

    def fall(data, name):
        return (base[name] - data[name]).sel(animal="finishers").sum().item()

    assert fall(deducted, "animals") / fall(full, "animals") == pytest.approx(0.4, abs=0.03)
    assert fall(deducted, "concentrate") == pytest.approx(fall(full, "concentrate"))
    paid = -deducted["account"].sel(entry="taxes").sum() / deducted["livestock_co2e"].sum()
    assert paid.item() == pytest.approx(300, rel=0.03)


def test_warming_potentials_are_selectable_and_the_account_adds_up(base_run):
    fourth = solved(Change("emission_factor", {"parameter": "warming_report"}, set=4))
    for data, (methane, nitrous_oxide) in ((base_run.data, (28, 265)), (fourth, (25, 298))):
        total = methane * data["methane"].sum() + nitrous_oxide * data["nitrous_oxide"].sum()
        assert data["co2e"].sum().item() == pytest.approx(total.item() / 1000)
