"""Single equations of the block, against arithmetic on the bundled tables."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from nordagri import Change, Scenario, adam_harvest

FITTED = adam_harvest.tables()["fitted"].set_index("parameter")["value"]
NO_PRICE_RESPONSE = Change("fitted", {"parameter": ["ekpfxa", "elpfxa"]}, set=0)


def frames(*changes, extends=None):
    data = adam_harvest.run(Scenario(changes, extends=extends)).data
    return {name: array.to_pandas().T for name, array in data.items()}


@pytest.fixture(scope="module")
def revised():
    return frames(NO_PRICE_RESPONSE, extends="revised")


def test_baseline_unit_costs_are_the_inputs_at_their_prices(revised):
    baseline, prices = revised["baseline"], 1.02 ** np.arange(5)
    labour, goods = 218 * 0.001242, 1.39 * (0.677 + 0.0684)
    capital, subsidy = 0.06 * 1.648 + 0.18 * 0.7, 0.0955
    assert_allclose(baseline["pwavl"], labour * prices)
    assert_allclose(baseline["pwavv"], goods * prices)
    assert_allclose(baseline["pwaw"], (labour + goods + capital - subsidy) * prices)
    assert_allclose(baseline["Xa_il"] / baseline["fIla"], FITTED["pxa"] * prices)


def test_only_labour_is_saved_over_time(revised):
    growth = revised["baseline"][["Hqa", "fVea", "fVma", "fKnba", "fKnma"]].pct_change().iloc[-1]
    assert_allclose(growth, [0, 0.015, 0.015, 0.015, 0.015], atol=1e-10)


def test_before_the_revision_a_harvest_spreads_all_costs_over_more_output():
    percent = frames(NO_PRICE_RESPONSE, extends="original")["multiplier_percent"].loc[2022]
    assert_allclose(percent[["pwav", "pwavv", "pwavl", "pwaw"]], -100 * 350 / (74_900 + 350))


def test_at_constant_unit_cost_output_answers_the_price_by_ekpfxa():
    percent = frames(
        Change("shock", {"variable": "pne01"}, set=10, from_year=2022),
        Change("adjustment", {"coefficient": "first_year"}, set=1),
        Change("fitted", {"parameter": "material_price_response"}, set=0),
    )["multiplier_percent"]
    assert_allclose(percent.loc[2022, "fXa"], 100 * (1.1 ** FITTED["ekpfxa"] - 1))


def test_buildings_close_a_tenth_of_their_gap_each_year(revised):
    logs = np.log1p(revised["multiplier_percent"] / 100)
    output = np.log1p(350 / 74_900) * np.array([0.85, 0.85**2])
    first = 0.1 * output[0]
    second = first + 0.1 * (output[1] - output[0]) + 0.1 * (output[0] - first)
    assert_allclose(logs.loc[2023:2024, "fKnba"], [first, second], rtol=1e-6)
