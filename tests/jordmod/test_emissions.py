import numpy as np
import pytest

from nordagri import Change, InfeasibleError, InputError, Scenario, jordmod
from nordagri.jordmod.inputs.schema import SCHEMA

pytestmark = pytest.mark.filterwarnings("ignore::nordagri.ModelWarning")


def tax(rate, indicator="co2e", **where):
    return "emission_tax", {"indicator": indicator, **where}, {"set": rate}


def cap(level, indicator="co2e", group="total"):
    return "emission_cap", {"group": group, "indicator": indicator}, {"set": level}


def test_a_farms_tax_by_hand():
    """18 sows and no land, with the fifth report's potentials."""
    feed, nitrogen = 18 * 5.893, 18 * 95
    methane = feed * (1.9 + 160 * 0.45 * 0.1 * 0.67)
    spread = nitrogen * 0.85
    lost = nitrogen * 0.004 + spread * (0.01 + 0.24 * 0.0075)
    lost += (nitrogen * 0.15 + spread * 0.2) * 0.01
    tonnes = (28 * methane + 265 * lost * 44 / 28) / 1000

    scenario = Scenario([Change("emission_tax", {"indicator": "co2e"}, set=500)])
    taxed = jordmod.farm_account("pig", "s", "west", scenario=scenario)["value"]
    untaxed = jordmod.farm_account("pig", "s", "west")["value"]
    assert taxed["tax", "emissions"] == pytest.approx(500 * tonnes)
    assert untaxed["result", "total"] - taxed["result", "total"] == pytest.approx(500 * tonnes)


@pytest.mark.parametrize(("report", "methane", "nitrous_oxide"), [(4, 25, 298), (5, 28, 265)])
def test_the_sources_add_up_with_the_chosen_potentials(
    report, methane, nitrous_oxide, changed, figures
):
    results = changed(("emission_factor", {"coefficient": "warming_report"}, {"set": report}))
    d = results.data
    assert (d.methane.sum(["farm_type", "region"]) > 0).all()
    assert (d.nitrous_oxide.sum(["farm_type", "region"]) > 0).all()
    by_gas = methane * d.methane.sum("methane_source")
    by_gas += nitrous_oxide * d.nitrous_oxide.sum("nitrous_oxide_source")
    np.testing.assert_allclose(d.co2e, by_gas / 1000)
    assert figures(results)["emissions", "co2e"] == pytest.approx(d.co2e.sum().item())


@pytest.mark.parametrize("name", ["base", "fixed_support", "observed_base"])
def test_emissions_fall_as_the_tax_rises_and_welfare_adds_up(
    name, changed, figures, check_equilibrium
):
    emitted = []
    for rate in (0, 100, 400, 1000):
        results = changed(tax(rate), extends=name)
        check_equilibrium(results)
        found = figures(results)
        emitted.append(found["emissions", "co2e"])
        assert 1000 * found["welfare", "emission_tax_revenue"] == pytest.approx(rate * emitted[-1])
    assert np.diff(emitted).max() < -0.001


@pytest.mark.parametrize(
    ("indicator", "group", "where", "name"),
    [
        ("co2e", "total", {}, "co2e_cap"),
        ("livestock_co2e", "total", {}, "livestock_co2e_cap"),
        ("co2e", "rural", {"location": "rural"}, "rural_co2e_cap"),
    ],
)
def test_a_cap_at_a_tax_runs_emissions_has_that_tax_as_its_shadow_price(
    indicator, group, where, name, changed, figures, check_equilibrium
):
    taxed = changed(tax(400, indicator, **where))
    level = taxed[indicator].sum("farm_type").groupby("location").sum().sel(where).sum().item()
    capped = changed(cap(level, indicator, group))
    check_equilibrium(capped)
    ours, theirs = figures(capped), figures(taxed)
    assert ours["shadow_price", name] == pytest.approx(400, rel=1e-4)
    for variable in ("price", "welfare", "support"):
        np.testing.assert_allclose(ours[variable], theirs[variable], rtol=1e-4)


def test_a_cap_that_the_floors_forbid_is_named(changed):
    with pytest.raises(InfeasibleError, match=r"emission_cap\[total, ?co2e\]"):
        changed(cap(0.5))


def test_an_unknown_report_is_refused(changed):
    with pytest.raises(InputError, match="warming_report"):
        changed(("emission_factor", {"coefficient": "warming_report"}, {"set": 7}))


@pytest.mark.parametrize("name", ["herd_emission", "crop_emission", "emission_factor"])
def test_the_factors_are_marked_as_assumptions(name):
    assert {row[1:3] for row in SCHEMA.load().table(name).rows.values()} == {("assumed", "")}
