import numpy as np
import pandas as pd
import pytest

from nordagri import InputError, jordmod


@pytest.fixture
def accounts():
    """Goat farms whose building costs are 20,000 + 0.4 a litre, and 3,000 more in the north."""
    rng = np.random.default_rng(1)
    frame = pd.DataFrame(
        {"farm": np.repeat(range(200), 3), "year": np.tile([1996, 1997, 1998], 200)}
    )
    frame["region"] = np.where(frame["farm"] % 2, "north_norway", "east_valleys")
    frame["goat_milk"] = rng.uniform(1e4, 7e4, 600)
    frame["berries"] = frame["goat_milk"] / 100 + rng.uniform(0, 300, 600)
    noise = np.repeat(rng.normal(0, 300, 200), 3) + rng.normal(0, 300, 600)
    real = 20_000 + 0.4 * frame["goat_milk"] + 3000 * (frame["farm"] % 2) + 9 * frame["berries"]
    frame["building_costs"] = (real + noise) * 1.05 ** (frame["year"] - 1998)
    # Book values lag behind prices that rise by 5 % a year.
    age = np.arange(1, 10)
    book_share = np.average(1.05 ** (1 - age), weights=10 - age)
    frame["machinery"] = 5 * frame["goat_milk"] * book_share * 1.05 ** (frame["year"] - 1998)
    return frame.drop(rng.choice(600, 80, replace=False))


@pytest.mark.parametrize("estimator", ["fgls", "fgls_own_rho", "white"])
def test_estimates_end_in_the_models_farms(estimator, accounts, cli, tmp_path):
    accounts.to_csv(tmp_path / "accounts.csv", index=False)
    index = 1.05 ** np.arange(20)
    prices = pd.DataFrame({"year": range(1979, 1999), "machinery": index, "building_costs": index})
    prices.to_csv(tmp_path / "prices.csv", index=False)
    outcome = cli(
        *("jordmod", "estimate", tmp_path / "accounts.csv", "goat", "--control", "berries"),
        *("--estimator", estimator, "--price-indices", tmp_path / "prices.csv"),
        *("--out", tmp_path / "mine"),
    )
    assert outcome.status == 0, outcome.err
    farm = jordmod.farm_account("goat", "s", "north_norway", data=tmp_path / "mine")
    litres = 71 * 538
    costs = farm.loc[("other_inputs", "building_costs"), "value"]
    assert costs == pytest.approx(23_000 + 0.4 * litres, rel=0.01)
    assert farm.loc[("capital", "machinery"), "quantity"] == pytest.approx(5 * litres)
    assert "calibrated" not in (tmp_path / "mine" / "factor_use.csv").read_text(encoding="utf-8")
    other = ("dairy", "s", "west")
    assert jordmod.farm_account(*other, data=tmp_path / "mine").equals(jordmod.farm_account(*other))


@pytest.mark.parametrize(
    ("column", "value", "message"),
    [
        ("region", "nowhere", "row 3, column 'region'"),
        ("goat_milk", "much", "row 3, column 'goat_milk'"),
        ("year", "97", "row 3, column 'year'"),
    ],
)
def test_a_bad_cell_is_named(column, value, message, accounts, tmp_path):
    frame = accounts.drop(columns="berries").astype({column: object})
    frame.iloc[1, frame.columns.get_loc(column)] = value
    frame.to_csv(tmp_path / "accounts.csv", index=False)
    with pytest.raises(InputError, match=message):
        jordmod.estimate(tmp_path / "accounts.csv", "goat")


def test_what_cannot_be_estimated_is_refused(accounts, tmp_path):
    file = tmp_path / "accounts.csv"
    accounts.assign(scale=accounts["goat_milk"] / 538).to_csv(file, index=False)
    with pytest.raises(InputError, match="'goat_milk' follows from"):
        jordmod.estimate(file, "goat", controls=["berries"])
    with pytest.raises(InputError, match="rests on the table farm_budget"):
        jordmod.estimate(file, "broiler")
