"""Estimating responses and trends, on the bundled series and on a user's own."""

import numpy as np
import pandas as pd
import pytest

from nordagri import InputError, ModelWarning, kram
from nordagri.kram.base_year.estimation import bundled_responses
from nordagri.kram.inputs.schema import SCHEMA
from nordagri.kram.outputs.uncertainties import uncertainties

NONE = {
    "area": pd.DataFrame(columns=["region", "crop", "year", "value"]),
    "herd": pd.DataFrame(columns=["region", "item", "year", "value"]),
    "yield": pd.DataFrame(columns=["region", "activity", "year", "value"]),
}


def history(name):
    return pd.read_csv(SCHEMA.folder / "history" / f"{name}.csv", keep_default_na=False)


def cows(values, years=range(2010, 2021), region="DK"):
    return pd.DataFrame({"region": region, "item": "dairy_cows", "year": years, "value": values})


def test_the_command_gives_the_bundled_tables(cli, tmp_path):
    outcome = cli("kram", "estimate", "--out", tmp_path / "mine")
    assert outcome.status == 0 and "no change" in outcome.out
    assert SCHEMA.load(data=tmp_path / "mine").data_hash == SCHEMA.load().data_hash
    written = pd.read_csv(tmp_path / "mine" / "estimated" / "responses.csv", index_col=[0, 1])
    pd.testing.assert_frame_equal(written, bundled_responses())
    assert len(pd.read_csv(tmp_path / "mine" / "history" / "area.csv")) == len(history("area"))


def test_a_known_response_and_trend_are_found_in_a_users_series_and_reach_the_run(tmp_path):
    prices = history("real_price").pivot(index="year", columns="product", values="value")
    expected = np.log(prices[["milk", "feed"]].loc[2010:2020].ewm(alpha=0.1, adjust=False).mean())
    push = expected["milk"] - 0.3 * expected["feed"]
    herd = 500_000 * np.exp(0.7 * push - 0.02 * np.arange(11))
    found = kram.estimate(NONE | {"herd": cows(herd.to_numpy())})
    row = found.responses.loc["herd", "dairy_cows"]
    assert row[["elasticity", "trend"]].to_numpy() == pytest.approx([0.7, -0.02], rel=0.1)
    assert found.left_out["ratio"].item() < 0.3

    (response,) = (own for own in uncertainties(found.tables) if "dairy cows" in own.label)
    error = row["elasticity_error"] / row["elasticity"]
    assert response.high - 1 == pytest.approx(error, abs=0.005)

    tables = SCHEMA.load(data=found.tables)
    rise = row["elasticity"] / bundled_responses().loc["herd", "dairy_cows"]["elasticity"]
    key = "dairy_cows", "investment_elasticity"
    assert tables.table("animal_response")[key] == pytest.approx(
        rise * SCHEMA.load().table("animal_response")[key], rel=1e-3
    )
    with pytest.warns(ModelWarning, match="differ from the bundled"):
        herds = (
            kram.run(years=2, data=found.tables)["animals"].sel(animal="dairy_cows").sum("group")
        )
    assert (herds[1] / herds[0]).item() == pytest.approx(0.98, abs=0.005)

    # Saving beside one's own series leaves them alone, and replaces no other file unasked.
    (tmp_path / "history").mkdir()
    (tmp_path / "history" / "herd.xlsx").write_text("mine", encoding="utf-8")
    (tmp_path / "herd_trend.csv").write_text("mine", encoding="utf-8")
    with pytest.raises(InputError, match="herd_trend"):
        found.save(tmp_path)
    assert not (tmp_path / "animal_response.csv").exists()
    found.save(tmp_path, overwrite=True)
    assert not (tmp_path / "history" / "herd.csv").exists()


def test_a_series_that_ends_in_another_year_gives_no_gap():
    found = kram.estimate(NONE | {"herd": cows([9, 9, 9, 9, 9, 12], range(2012, 2018))})
    assert (
        not found.tables["herd_trend"]
        .query("animal == 'dairy_cows' and parameter == 'gap'")["value"]
        .any()
    )


@pytest.mark.parametrize(
    ("herd", "message"),
    [
        (cows(1.0, region="DK5"), "row 2, column 'region'.*did you mean 'DK"),
        (cows(-1.0), "row 2, column 'value'.*below the least"),
        (cows(1.0, [2019, 2020]), "dairy_cows: an estimate needs 4 whole years"),
        (cows(1.0, range(2020, 2030)), "dairy_cows: there are no expected prices for 2029"),
        (pd.concat([cows(1.0), cows(1.0, region="DK01")]), "by region or for DK, not both"),
        (cows(1.0).assign(item="hens"), "hens: the table 'prior' has no row"),
        (NONE["herd"], "the series have no rows"),
    ],
)
def test_a_bad_series_is_refused_with_its_cause(herd, message):
    with pytest.raises(InputError, match=message):
        kram.estimate(NONE | {"herd": herd})
