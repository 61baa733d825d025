"""Markov chains, partial adjustment, balancing and root finding."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from nordagri import InputError
from nordagri.methods import adjustment, markov
from nordagri.methods.balancing import ras
from nordagri.methods.roots import rising_root

TRUE = markov.Chain(
    np.array([[0.90, 0.04, 0.0], [0.01, 0.93, 0.04], [0.0, 0.02, 0.97]]), np.array([0.008, 0, 0])
)
VAGUE = markov.Chain(
    np.array([[0.8, 0.1, 0.0], [0.05, 0.8, 0.05], [0.0, 0.1, 0.8]]), np.array([0.02, 0, 0])
)


def test_a_chain_is_recovered_from_simulated_farms_counted_at_uneven_intervals():
    rng = np.random.default_rng(7)
    odds = np.column_stack([TRUE.moves, TRUE.exit])
    history = [rng.integers(2_000, 200_000, (40, 3))]
    for _ in range(10):
        moved = rng.multinomial(history[-1], odds).sum(axis=1)[:, :3]
        history.append(moved + rng.poisson(history[-1].sum(axis=1)[:, None] * TRUE.entry))
    years = [0, 3, 6, 10]
    counts = np.stack([history[year] for year in years], axis=1)
    fitted = markov.estimate(counts, years, VAGUE, prior_spread=3, noise=0)
    assert fitted.moves == pytest.approx(TRUE.moves, abs=0.002)
    assert fitted.entry == pytest.approx(TRUE.entry, abs=0.001)


def test_a_tight_prior_prevails():
    counts = [[100, 100, 100], TRUE.project([100, 100, 100], 3)]
    fitted = markov.estimate(counts, [2010, 2013], VAGUE, prior_spread=1e-4)
    assert fitted.moves == pytest.approx(VAGUE.moves, abs=1e-4)


def test_profit_shifts_the_odds_against_exit():
    richer = TRUE.responding([np.log(2), 0, 0])
    assert richer.moves[0, 0] / richer.exit[0] == pytest.approx(2 * 0.90 / 0.06)
    assert TRUE.responding(np.zeros(3)).moves == pytest.approx(TRUE.moves)


def test_partial_adjustment_is_recovered_from_a_short_panel_with_farm_effects():
    rng = np.random.default_rng(3)
    true = adjustment.PartialAdjustment(speed=0.25, elasticity=0.8)
    size, gap, frames = rng.normal(4, 0.5, 4000), rng.normal(0, 0.3, 4000), []
    for year in range(2010, 2016):
        returns = rng.normal(0, 0.3, 4000)
        stock = np.exp(size + gap)
        frames.append(
            pd.DataFrame(
                {"farm": range(4000), "year": year, "stock": stock, "expected_return": returns}
            )
        )
        gap = true.step(gap, returns) + rng.normal(0, 0.03, 4000)
    fitted = adjustment.estimate(pd.concat(frames).sample(frac=0.9, random_state=1))
    assert fitted.speed == pytest.approx(0.25, abs=0.02)
    assert fitted.elasticity == pytest.approx(0.8, abs=0.05)


@given(st.integers(0, 10_000))
def test_ras_finds_the_one_biproportional_table(seed):
    rng = np.random.default_rng(seed)
    prior = rng.uniform(0.1, 5, (4, 6))
    prior[0, 0] = 0
    table = prior * rng.uniform(0.2, 5, (4, 1)) * rng.uniform(0.2, 5, 6)
    assert ras(prior, table.sum(axis=1), table.sum(axis=0)) == pytest.approx(table, rel=1e-6)


def test_ras_refuses_totals_that_its_zeros_rule_out():
    with pytest.raises(InputError, match="pattern of zeros"):
        ras(np.eye(2), [1, 2], [2, 1])


@given(st.lists(st.floats(-8, 8), min_size=1, max_size=5))
def test_roots_match_the_closed_form(values):
    target = np.array(values)
    ends = np.full(len(target), 3.0)
    root = rising_root(lambda x: x**3 + np.maximum(x, 0) ** 3 - target, -ends, ends, 1e-13)
    assert root == pytest.approx(np.cbrt(np.where(target > 0, target / 2, target)), abs=1e-4)


@pytest.mark.parametrize("gain", [-2.0, -0.1, 0.1, 2.0])
def test_a_loss_raises_no_count_and_a_gain_lowers_none(gain):
    counts = np.array([100.0, 50.0, 20.0])
    moves, entry = TRUE.retaining([gain, 0, 0])
    change = counts @ moves + entry * counts.sum() - TRUE.project(counts)
    assert change[0] * gain > 0
    assert change[1:] == pytest.approx(0)


def test_counted_moves_are_drawn_toward_those_of_all_samples():
    # One state: each sample's farms that stay and exit, and then those that enter.
    moves = [[[90, 10], [5, 0]], [[60, 40], [15, 0]]]
    first, second = markov.from_moves(moves, weight=100)
    assert first.moves == pytest.approx((90 + 100 * 0.75) / 200)
    assert second.exit == pytest.approx((40 + 100 * 0.25) / 200)
    assert first.entry == pytest.approx((5 + 100 * 0.1) / 200)
