from functools import cache

import numpy as np
import pytest

from nordagri import Change, Scenario, jordmod
from nordagri.jordmod.inputs.schema import SCHEMA


@pytest.fixture(scope="session")
def bundled():
    """A bundled scenario's results, solved once."""
    return cache(jordmod.run)


@pytest.fixture(scope="session")
def changed():
    """Run changes, each given as (table, where, operation)."""

    def run(*changes, extends="base", **options):
        made = [Change(table, where, **operation) for table, where, operation in changes]
        return jordmod.run(Scenario(made, extends=extends), **options)

    return run


@pytest.fixture(scope="session")
def figures():
    """A run's summary by variable and item."""
    return lambda results: results.summary.set_index(["variable", "item"])["value"].sort_index()


@pytest.fixture(scope="session")
def check_equilibrium():
    return _check_equilibrium


def _check_equilibrium(results):
    """The conditions of an equilibrium, from the published variables alone."""
    d, tables = (
        results.data,
        SCHEMA.load(Scenario(edition=results.record["scenario"].get("edition"))),
    )
    areas = tables.sets["region"].membership(tables.sets["demand_area"])
    recipe = tables.table("processing").array()
    on_farms = (d.farm_production - d.farm_purchases).sum("farm_type").values
    hauled = (d.shipments.sum("origin").values - d.shipments.sum("destination").values).T
    excess = areas @ on_farms + d.processing.values @ recipe + hauled - d.consumption.values
    excess += d.feed_saved.values
    excess[d.indexes["demand_area"].get_loc("east")] += (d.imports - d.exports).values
    assert excess.min() > -1e-5
    # Only a good that is worth nothing is thrown away; the dairy may dump to hold its prices.
    is_dairy = np.isin(d["product"], tables.sets["product"].where("sector", "dairy"))
    is_raw_milk = np.isin(d["product"], tables.sets["product"].where("sector", "raw_milk"))
    wasted = np.nan_to_num(excess * d.price.values)
    assert np.abs(wasted[:, ~(is_dairy | is_raw_milk)]).max() < 1e-3

    assert d.farm_profit.count() == d.farms.count() == len(tables.table("family_wage"))
    # Farms that are held keep a profit or a loss. In a group of a few farms the cost is so steep
    # that the solver's last digit is worth some NOK, of a margin of about a million.
    if results.record.get("variant") != "first_year":
        assert d.farm_profit.where(d.farm_allowed == 1, 0).max() < 10
        assert abs(d.farm_profit.where(d.farms > 0.5, 0)).max() < 10
    assert d.farms.where(d.farm_allowed == 0, 0).max() == 0

    surplus, consumers, producers, tariffs, taxes = d.welfare.values
    assert surplus == pytest.approx(
        consumers + producers + tariffs + taxes - d.budget_support.sum().item(), abs=0.05
    )
    return excess
