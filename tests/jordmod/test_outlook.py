"""The chain of farm sizes, and the outlook that it moves."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from nordagri import jordmod
from nordagri.core.errors import InputError
from nordagri.core.scenario import Change, Scenario
from nordagri.jordmod.base_year.structure import FOLDER, read_moves
from nordagri.jordmod.outputs.validation_structure import errors

pytestmark = pytest.mark.filterwarnings("ignore::nordagri.ModelWarning")
OUTLOOK, BASE = "outlook_2035", "base_2024"
NO_GROWTH, NO_MOVES = Change("growth", set=0), Change("outlook", {"setting": "moves"}, set=0)
NO_RULES = Change("decided_phosphorus_limit", remove=True)


def run(*changes, **levers):
    return jordmod.run(Scenario(changes, extends=OUTLOOK), levers=levers)


def in_year(year):
    return Change("outlook", {"setting": "year"}, set=year)


def figures(results):
    rows = results.summary.query("variable not in ('first_year', 'price_swing')")
    return rows.set_index(["variable", "item"])["value"]


@pytest.mark.parametrize(
    ("known", "no_change", "trial"), [(2019, 18.1, 14.0), (2022, 13.0, 9.5)], ids=str
)
def test_the_chain_beats_no_change_and_a_trend_on_years_left_out(known, no_change, trial):
    found = errors(read_moves(), known).loc["all"]
    assert found["no change"] == no_change  # as an independent trial found
    assert found["chain"] < min(trial + 1, found["trend"], no_change)


def test_the_command_gives_tables_that_a_run_takes(cli, tmp_path, bundled):
    outcome = cli("jordmod", "structure", "--until", "2019", "--out", str(tmp_path / "chain"))
    assert outcome.status == 0 and "forecast from 2022" in outcome.out
    assert "2013 to 2019" in (tmp_path / "chain" / "size_move.csv").read_text(encoding="utf-8")
    older = jordmod.run(OUTLOOK, data=tmp_path / "chain")
    assert 0 < abs(figures(older) / figures(bundled(OUTLOOK)) - 1)["farms", "total"] < 0.1


@pytest.mark.parametrize(
    ("column", "cell", "cause"),
    [
        ("region", "jaren", "jaeren"),
        ("from_size", "exit", "where a size class starts, or 'entry'"),
        ("farms", "-3", "a whole number, 0 or more"),
        ("year_to", "1990", "after year_from"),
    ],
)
def test_a_wrong_move_is_refused_by_row_and_column(tmp_path, column, cell, cause):
    moves = pd.read_csv(FOLDER / "moves.csv", dtype=str, nrows=5)
    moves.loc[2, column] = cell
    moves.to_csv(tmp_path / "moves.csv", index=False)
    with pytest.raises(InputError, match=f"row 4.*{column}.*{cause}"):
        jordmod.estimate_structure(tmp_path / "moves.csv")


@pytest.mark.parametrize("changes", [(NO_GROWTH, NO_MOVES, NO_RULES), (in_year(2024),)])
def test_with_no_growth_and_no_moves_the_outlook_is_the_base_year(bundled, changes):
    expected = figures(bundled(BASE))
    assert figures(run(*changes)).to_numpy() == pytest.approx(expected.to_numpy(), 1e-6, 1e-6, True)


def test_farms_get_fewer_and_larger_and_the_market_sets_output(bundled):
    then, now = bundled(BASE).data, bundled(OUTLOOK).data
    farms = now["farms"].sum(["size", "region"]) / then["farms"].sum(["size", "region"])
    assert farms.sel(farm_type=["dairy", "grain"]).max() < 0.9
    by_size = (now["farms"].sum("region") / then["farms"].sum("region")).sel(farm_type="dairy")
    assert (by_size.diff("size") > 0).all()
    people = 5_749_712 / 5_550_203 * (6_146_321 / 5_749_712) ** (5 / 20)
    milk = figures(bundled(OUTLOOK)) / figures(bundled(BASE))
    assert milk["production", "cow_milk"] == pytest.approx(people, abs=0.01)
    assert milk["price", "cow_milk"] == pytest.approx(1, abs=0.03)


def test_a_year_between_lies_between(bundled):
    dairy = [
        x["farms"].sel(farm_type="dairy").sum()
        for x in (bundled(BASE), run(in_year(2030)), bundled(OUTLOOK))
    ]
    assert (np.diff(dairy) < 0).all()


def test_a_lever_can_repeal_a_rule_that_is_decided(bundled):
    assert bundled(OUTLOOK)["spreading_rent"].sel(region="jaeren") > 0
    in_rogaland = replace(NO_RULES, where={"region": ["jaeren", "rogaland_agder"]})
    assert run(phosphorus_limit_rogaland=3.5)["welfare"].values == pytest.approx(
        run(in_rogaland)["welfare"].values
    )
    # The national lever only tightens, since the regions' rules differ.
    with pytest.raises(InputError, match=r"goes from 1\.5 to 2\.7"):
        run(phosphorus_limit=3.5)


def test_a_cut_in_quotas_bites_as_hard_in_the_outlook(bundled):
    key = "production", "cow_milk"
    today = figures(jordmod.run(BASE, levers={"milk_quota": -5})) / figures(bundled(BASE))
    later = figures(run(milk_quota=-5)) / figures(bundled(OUTLOOK))
    assert later[key] == pytest.approx(today[key], abs=0.005)


def test_the_outlook_has_no_first_year(bundled):
    assert "first_year" not in set(bundled(OUTLOOK).summary["variable"])
    with pytest.raises(InputError, match="a first year starts from the farms of the base year"):
        run(Change("horizon", set=1))
