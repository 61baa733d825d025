"""NLES5 as the submodels use it, and catch crops."""

import numpy as np
import pytest

from nordagri import Change, InputError, Scenario, kram
from nordagri.kram.base_year.leaching import unscaled_leaching


def catch_crops(country, parameter, value):
    change = Change("catch_crop", {"parameter": parameter}, set=value)
    results = kram.run(Scenario(change, extends="frozen"), years=1)
    return results, country(results)[2020]


@pytest.mark.parametrize("dose", [40, 120, 170])
def test_the_parabola_follows_the_reports_formula(setup, dose):
    """Maize in North Denmark, worked from the published coefficients."""
    g, c = (
        setup.base.groups.labels.index("DK05 dairy large"),
        setup.base.layout.crops.position("maize"),
    )
    nitrogen = 1.205144 * (0.456793 * 4.4 + 0.04957 * dose + 0.026499 * 150)
    sand, loam = np.array([1194, 1107, 856]), np.array([798, 745, 638])
    d = 1e-6 * (0.65 * sand + 0.35 * loam) * 380 * np.array([0.1, 0.9, 0.9])
    water = (1 - np.exp(-d[0] - d[1])) * np.exp(-d[2] - 0.001849 * 7.8)
    load = 23.51 + nitrogen + 3.534 - 0.456 + 2.847 - 1.572
    ours = unscaled_leaching(setup.assumptions, setup.base.groups).at(dose)[g, c]
    assert ours == pytest.approx(-0.1108 * 29 + 1.085 * load**1.5 * water, rel=1e-3)


def test_leaching_differs_by_crop_and_region_and_its_margin_is_as_in_trials(base_run, base_values):
    year = base_run.data.isel(year=0)
    by_crop = (
        (year["leaching"] * year["area"]).sum("group") / year["area"].sum("group")
    ).to_series()
    assert by_crop[
        ["fallow", "permanent_grass", "rotation_grass", "wheat", "maize"]
    ].is_monotonic_increasing
    regions = year[["nitrogen", "area"]].groupby("region").sum()
    per_hectare = regions["nitrogen"].sel(nitrogen_flow="leached") / regions["area"].sum("crop")
    assert per_hectare.sel(region="DK05") > 1.7 * per_hectare.sel(region="DK02")
    dose = base_values["fields"].utilised_nitrogen[0]
    slope = base_values["conditions"].leaching.slope(dose)
    marginal = np.average(slope, weights=dose * base_values["area"][0])
    assert marginal == pytest.approx(0.18, abs=0.03)


def test_the_base_area_is_kept_by_rule_and_costs_what_the_table_says(country, base_run):
    base = country(base_run)[2020]
    assert base["catch_crops", "total"] == pytest.approx(505_000)
    change = catch_crops(country, "base_area", 0)[1] - base
    assert change["catch_crops", "total"] == pytest.approx(-505_000)
    assert change["welfare", "producer_surplus"] == pytest.approx(0.505 * 346, rel=0.02)
    assert 18 < 1e6 * change["nitrogen", "leached"] / 505_000 < 38


def test_a_requirement_is_met_by_every_group_on_the_land_that_has_room(country, setup):
    results, _ = catch_crops(country, "requirement", 0.3)
    liable = results["area"][..., setup.assumptions.observed.catch_crop_room.any(axis=1)]
    share = results["catch_crop"].sum("cover") / liable.sum("crop")
    assert share.min().item() == pytest.approx(0.3, abs=0.005)
    assert "permanent_grass" not in liable["crop"]


def test_a_payment_above_the_cost_fills_the_open_land_but_displaces_no_winter_crop(country):
    _, paid = catch_crops(country, "payment", 600)
    assert paid["catch_crops", "total"] > 800_000
    assert paid["catch_crops", "displacing"] == pytest.approx(0, abs=1)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (Change("nles5_class", {"crop": "maize", "class": "W1"}, set=0.5), "W1-W8 that sum to 1.5"),
        (Change("catch_crop_room", {"crop": "wheat"}, multiply=2), "wheat has shares that sum"),
    ],
)
def test_shares_that_do_not_fit_the_land_are_refused(change, message):
    with pytest.raises(InputError, match=message):
        kram.run([change], years=1)
