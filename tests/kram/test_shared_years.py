"""Warm starts and shared years save time, and must not change an answer."""

import pandas as pd
import pytest

from nordagri import Change, effect, kram
from nordagri.core.graph import Graph
from nordagri.kram.api import LAST_RUN
from nordagri.studies import sweep

FEW_GROUPS = Change("setting", {"setting": "groups"}, set=40)
TAX = Change("tax", {"indicator": "co2e"}, set=300, from_year=2024)
CAP = Change("national_cap", {"indicator": "co2e"}, set=11, from_year=2024)


@pytest.fixture
def solved(monkeypatch):
    """The years that are really solved, starting with none remembered."""
    years, solve = [], Graph.solve

    def counted(self, *arguments, year=None, **options):
        years.append(year)
        return solve(self, *arguments, year=year, **options)

    monkeypatch.setattr(Graph, "solve", counted)
    LAST_RUN.forget()
    return years


def assert_identical(one, other):
    assert one.data.identical(other.data) and one.summary.equals(other.summary)
    assert all(one.record[part] == other.record[part] for part in ("solver", "convergence"))


@pytest.mark.parametrize("policy", [TAX, CAP], ids=["tax", "cap"])
def test_a_run_resumed_from_its_bases_years_equals_the_same_run_made_alone(policy, solved):
    alone = kram.run([FEW_GROUPS, policy], years=4)
    LAST_RUN.forget()
    base = kram.run([FEW_GROUPS], years=3)
    solved.clear()
    told = []
    resumed = kram.run([FEW_GROUPS, policy], years=4, progress=lambda *step: told.append(step[:2]))
    assert solved == [2022, 2023]
    assert told == [(1, 4), (2, 4), (3, 4), (4, 4)]
    assert_identical(resumed, alone)
    assert_identical(kram.run([FEW_GROUPS], years=3), base)
    moved = abs(resumed["planned_animals"] - base["planned_animals"]).max(
        ["horizon", "group", "animal"]
    )
    assert moved.sel(year=2021) == 0 and moved.sel(year=2022) > 100


def test_an_effect_solves_the_years_before_the_news_once(solved):
    effect([FEW_GROUPS, TAX], model="kram", base=[FEW_GROUPS], years=3)
    assert solved == [2020, 2021, 2022, 2022]


def test_nothing_is_shared_with_a_run_that_is_set_up_otherwise_or_watched(solved):
    first = kram.run([FEW_GROUPS], years=1)
    seen = []
    assert_identical(kram.run([FEW_GROUPS], years=1, on_iteration=seen.append), first)
    assert len(seen) == first["residual"].count()
    dearer = kram.run([FEW_GROUPS, Change("base_land_rent", multiply=1.1)], years=1)
    assert dearer["land_rent"].mean() / first["land_rent"].mean() == pytest.approx(1.1, rel=1e-3)
    assert solved == [2020] * 3


def test_warm_and_cold_runs_agree():
    changes = [FEW_GROUPS, Change("national_cap", {"indicator": "co2e"}, set=11, from_year=2021)]
    warm, cold = (kram.run(changes, years=2, solver=name) for name in (None, "piqp"))
    assert "warm" in warm.record["solver"]["solves"]
    assert list(cold.record["solver"]["solves"]) == ["piqp"]
    ours, theirs = (run.summary.query("variable != 'loop'") for run in (warm, cold))
    assert ours.query("variable == 'shadow_price'")["value"].max() > 10
    pd.testing.assert_frame_equal(ours, theirs, rtol=1e-5, atol=1e-5)


def test_serial_and_parallel_sweeps_are_identical(solved):
    tax = {"table": "tax", "where": {"indicator": "co2e"}, "set": [100, 300], "from_year": 2024}
    definition = {"model": "kram", "change": [FEW_GROUPS.as_dict()], "vary": [{"name": "t"} | tax]}
    serial, parallel = (sweep.run(definition, years=3, workers=count) for count in (0, 2))
    assert solved == [2020, 2021, 2022, 2022]
    assert serial.data.identical(parallel.data)
