import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from nordagri import InputError
from nordagri.methods.index_numbers import (
    chain,
    chained_price,
    price_index,
    price_links,
    quantity_index,
)

FORMULAS = ("laspeyres", "paasche", "fisher", "walsh", "tornqvist", "sato_vartia")
panels = arrays(float, (3, 4), elements=st.floats(0.1, 10))


@pytest.mark.parametrize("formula", FORMULAS)
def test_indexnumr_vectors(reference, formula):
    folder = reference / "index-numbers"
    data = pd.read_csv(folder / "indexnumr_CES_sigma_2.csv").pivot(index="prodID", columns="time")
    p, q = data["prices"].to_numpy(), data["quantities"].to_numpy()
    name = formula.replace("_", "")
    for kind, index in (("price", price_index), ("quantity", quantity_index)):
        expected = pd.read_csv(folder / f"indexnumr_expected_{kind}.csv")
        chained = index(p, q, formula=formula)
        direct = index(p, q, formula=formula, chained=False)
        np.testing.assert_allclose(chained, expected[f"{name}_chained"], rtol=2e-8)
        np.testing.assert_allclose(direct, expected[f"{name}_fixedbase"], rtol=2e-8)
        np.testing.assert_allclose(chained[1:] / chained[:-1], expected[f"{name}_pop"][1:], 2e-8)


@pytest.mark.parametrize("formula", FORMULAS)
def test_balk_table(reference, formula):
    folder = reference / "index-numbers"
    data = pd.read_csv(folder / "gpindex_balk_data.csv").pivot(index="product", columns="period")
    blocks = (
        pd.read_csv(folder / "gpindex_balk_expected.txt", sep=r"\s+", skiprows=n, nrows=5)
        for n in (0, 6)
    )
    expected = pd.concat(blocks, axis=1)[
        {"walsh": "walsh1", "sato_vartia": "vartia2"}.get(formula, formula)
    ]
    ours = price_index(data["price6"], data["quantity6"], formula=formula, chained=False)
    np.testing.assert_allclose(ours, expected, atol=5.1e-5, rtol=0)


def test_two_goods_by_hand():
    p, q = [[1, 2], [4, 3]], [[10, 5], [5, 10]]
    assert price_index(p, q)[1] == pytest.approx(40 / 45)
    assert quantity_index(p, q)[1] == pytest.approx(45 / 30)


@given(panels, panels)
def test_paasche_price_times_laspeyres_volume_is_value(p, q):
    value = (p * q).sum(axis=0)
    np.testing.assert_allclose(price_index(p, q) * quantity_index(p, q), value / value[0])


@given(panels, panels)
def test_previous_year_values_give_the_paasche_chain(p, q):
    previous = np.r_[np.nan, (p[:, :-1] * q[:, 1:]).sum(axis=0)]
    index = price_index(p, q)
    np.testing.assert_allclose(chained_price((p * q).sum(0), previous, base=2), index / index[2])


@given(panels, st.sampled_from([0.0, 0.5, 3.0]))
def test_sato_vartia_is_exact_for_ces(p, elasticity):
    cost = (p ** (1 - elasticity)).sum(axis=0) ** (1 / (1 - elasticity))
    index = price_index(p, p**-elasticity, formula="sato_vartia")
    np.testing.assert_allclose(index, cost / cost[0])


def test_a_missing_link_loses_only_what_lies_beyond_it():
    np.testing.assert_array_equal(chain([np.nan, 2, 4], base=2), [np.nan, 0.5, 1, 4])


def test_nothing_bought_has_no_index():
    p, q = [[1, 2]], [[1, 0]]
    assert np.isnan(price_links(p, q)).all()
    with pytest.raises(InputError, match="undefined"):
        price_index(p, q)


def test_unknown_formula():
    with pytest.raises(InputError, match="did you mean 'paasche'"):
        price_index([[1, 2]], [[1, 1]], formula="pasche")
