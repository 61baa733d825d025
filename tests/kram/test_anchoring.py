"""The anchored projection, and anchoring to a user's own levels."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from nordagri import Change, InputError, ModelWarning, Scenario, kram
from nordagri.kram.api import LAST_RUN
from nordagri.kram.inputs.assumptions import assemble
from nordagri.kram.inputs.schema import SCHEMA
from nordagri.kram.model import LAST_FIT
from nordagri.kram.outputs.forecasts import errors_after
from nordagri.kram.submodels.soil_reserves import drawn_on

pytestmark = pytest.mark.filterwarnings("ignore:.*differ from the bundled:nordagri.ModelWarning")
KEYS = ["region", "item", "year", "variable"]
SMALL = Change("setting", {"setting": "groups"}, set=40)
ANCHOR = Change("setting", {"setting": "anchor"}, set=1)
TAX = Change("tax", {"indicator": "livestock_co2e"}, set=500, from_year=2021)
COWS = "animals", "dairy_cows"


def levels(*rows):
    return {"observed_level": pd.DataFrame(rows, columns=[*KEYS, "value"])}


OUTLOOK = levels(
    ("DK", "dairy_cows", 2022, "animals", 500_000), ("DK", "cereal", 2021, "area", 1_300_000)
)


@pytest.fixture(scope="module")
def projection():
    return kram.run("projection", years=8)


def test_the_projection_returns_every_observed_level(projection):
    ours = projection.summary.replace({"region": {"": "DK"}}).set_index(KEYS)["value"]
    farms = projection["farms"].to_dataframe().reset_index()
    farms["item"] = farms["farm_type"].map(SCHEMA.load().sets["farm_type"].columns["farm_class"])
    by_class = farms.assign(variable="farms").groupby(KEYS)["farms"].sum()
    observed = kram.tables()["observed_level"].set_index(KEYS)["value"]
    errors = by_class.combine_first(ours)[observed.index] / observed - 1
    assert len(errors) > 300 and errors.abs().max() < 0.01
    assert not projection.warnings

    prices = kram.tables()["observed_price"].query("year > 2020")
    found = projection["price"].to_series()[
        list(zip(prices["year"], prices["product"], strict=True))
    ]
    assert found.to_numpy() == pytest.approx(prices["value"].to_numpy(), rel=1e-3)


def test_there_is_no_cliff_after_the_last_observation(projection, country):
    totals = country(projection).loc[["animals", "production"]]
    assert (totals[2026] / totals[2025] - 1).abs().max() < 0.04
    real = projection["real_price"].to_pandas()
    assert (real.loc[2026] / real.loc[2025] - 1).abs().max() < 0.1
    assert 2812 < real.loc[2027, "milk"] < real.loc[2026, "milk"] < real.loc[2025, "milk"]


def test_twice_the_price_of_fertiliser_cuts_its_use_at_once(projection, country):
    case = kram.run(Path(__file__).parent / "cases" / "from_2027" / "dear_fertiliser.toml", years=8)
    change = country(case) / country(projection) - 1
    assert change.loc[:, :2026].abs().max().max() == 0
    # At 2.7 times the real price in 2022, when grain was dear too, use fell 16 % and 32 %.
    assert -0.2 < change.loc[("nitrogen", "mineral"), 2027] < -0.1
    assert -0.5 < change.loc[("phosphorus", "mineral"), 2027] < -0.25
    assert abs(change.loc[COWS, 2027]) < 0.005


def test_the_sectors_result_and_wages_agree_with_the_accounts(projection):
    base = projection.data.sel(year=2020).sum("group")
    assert base["operating_result"].item() == pytest.approx(10_097, rel=0.15)
    assert base["hired_labour"].item() / 1665 == pytest.approx(31_720, rel=0.05)


def test_errors_are_measured_from_the_origin(projection):
    errors = errors_after(projection.summary, 2023)
    assert errors["model"].abs().max() < 1
    assert errors.loc[("animals", "pigs", 2025), "no change"] == pytest.approx(-7.38, abs=0.01)


def test_an_outlook_is_reached_evenly_and_a_policy_still_responds(country):
    base = country(kram.run([SMALL, ANCHOR], years=4, data=OUTLOOK))
    evenly = [565_000, np.sqrt(565_000 * 500_000), 500_000, 500_000]
    assert base.loc[COWS].to_numpy() == pytest.approx(evenly, rel=0.01)
    cereals = base.loc["area"].loc[["wheat", "barley", "rye", "oats", "other_cereals"]].sum()
    assert cereals[2021] == pytest.approx(1_300_000, rel=0.005)
    assert base.loc[("area", "total")].to_numpy() == pytest.approx(2_629_930, rel=1e-4)

    def effect(*changes, data=None):
        without, taxed = (
            country(kram.run([*changes, *tax], years=3, data=data)) for tax in ([], [TAX])
        )
        return taxed.loc[COWS, 2022] / without.loc[COWS, 2022] - 1

    anchored = effect(SMALL, ANCHOR, data=OUTLOOK)
    assert anchored < -0.01 and anchored == pytest.approx(effect(SMALL), rel=0.15)


def test_a_change_before_the_anchor_is_history_whatever_ran_before(country):
    def run():
        return kram.run([SMALL, TAX, ANCHOR], years=3, data=OUTLOOK)

    after_others = run()
    assert country(after_others).loc[COWS, 2022] == pytest.approx(500_000, rel=0.005)
    LAST_RUN.forget()
    LAST_FIT.forget()
    pd.testing.assert_frame_equal(run().summary, after_others.summary, check_exact=True)


def test_levels_that_contradict_each_other_are_named():
    data = levels(
        ("DK", "sugar_beet", 2021, "area", 25_000),
        ("DK02", "sugar_beet", 2021, "area", 33_000),
        ("DK03", "sugar_beet", 2021, "area", 900),
    )
    with pytest.warns(ModelWarning, match="misses the level given for sugar beet in DK0. in 2021"):
        results = kram.run([SMALL, ANCHOR], years=2, data=data)
    assert results["area"].sel(crop="sugar_beet", year=2021).sum() == pytest.approx(
        25_000, rel=0.01
    )


@pytest.mark.parametrize(
    ("row", "message"),
    [
        (("DK", "dairy_cows", 2021, "animals", 560), "560 head in 2021, too far .* check its unit"),
        (("DK04", "sugar_beet", 2021, "area", 100), "too far from the model's 0 in 2020"),
        (("DK", "wheat", 2021, "animals", 1), "item of animals: 'wheat'"),
        (("DK01", "mineral", 2021, "nitrogen", 9), "for the whole country only"),
        (("DK", "dairy_cow", 2021, "animals", 1), "column 'item'.*did you mean 'dairy_cows'"),
    ],
)
def test_a_level_that_cannot_be_meant_is_refused(row, message):
    with pytest.raises(InputError, match=message):
        kram.run([SMALL, ANCHOR], years=2, data=levels(row))


def milk_prices(*changes, data=None):
    assumptions = assemble(SCHEMA.load(Scenario(changes, extends="projection"), data))
    milk = assumptions.layout.milk
    return {year: norms.world_price[milk] for year, norms in assumptions.in_year.items()}


def test_prices_glide_from_the_last_year_given_and_a_set_price_holds_as_stated():
    normal, last = 2811.7, 4460.4 / 1.1717
    assert milk_prices()[2028] == pytest.approx(normal * (last / normal) ** 0.85**3)
    milk = "world_price", {"product": "milk"}
    assert milk_prices(Change(*milk, set=2500, from_year=2027))[2028] == 2500
    cheaper = milk_prices(Change(*milk, multiply=0.8, from_year=2027))
    assert cheaper[2028] == pytest.approx(0.8 * milk_prices()[2028])

    tables = kram.tables()
    rows = {"observed_price": {"product": "pork", "value": 12_000}, "price_level": {"value": 1.2}}
    data = {
        name: pd.concat([tables[name], pd.DataFrame([row | {"year": 2026}])]).fillna("")
        for name, row in rows.items()
    }
    assert milk_prices(data=data) == pytest.approx(milk_prices())
    assert assemble(SCHEMA.load("projection", data)).in_year[2026].price_level == 1.2


def test_a_passing_boom_builds_no_cow_houses_but_a_lasting_rise_does(country):
    def places(**years):
        rise = Change("world_price", {"product": "milk"}, multiply=1.3, from_year=2021, **years)
        return country(kram.run([SMALL, rise], years=4)).loc[("housing", "dairy_cows"), 2023]

    usual = country(kram.run([SMALL], years=4)).loc[("housing", "dairy_cows"), 2023]
    assert places(to_year=2022) == pytest.approx(usual, rel=0.004)
    assert places() > 1.015 * usual


def test_a_tax_on_phosphorus_saves_what_the_same_price_would_at_the_cost_of_its_demand_curve(setup):
    base = setup.base.norms
    dear = base.but(factor_price=base.factor_price | {"phosphorus": 24})
    share, hidden = (part[0] for part in drawn_on(dear, base, np.zeros(())))
    assert drawn_on(base, base, np.array(12.0)).bought_share[0] == pytest.approx(share)
    prices = np.linspace(12, 24, 2001)
    under_the_curve = ((prices / 12) ** -base.parameter["nutrient_elasticity"]).mean() * 12
    assert share * (24 + hidden) - 12 == pytest.approx(under_the_curve, rel=1e-4)
