"""Three textbook market models against their published answers, on every adapter."""

import json

import numpy as np
import pyomo.environ as pyo
import pytest

from nordagri.core.solvers import Problem

pytestmark = pytest.mark.parametrize("solver", ["piqp", "clarabel", "highs", "pounce"])


def case(reference, name):
    return json.loads((reference / "market-cases" / f"{name}.json").read_text(encoding="utf-8"))


def spatial_market(demand, supply, transport):
    """Inverse demand and supply are (intercept, slope) pairs, one for each region."""
    regions = range(len(transport))
    routes = [(i, j) for i in regions for j in regions if i != j]
    m = pyo.ConcreteModel()
    m.demand = pyo.Var(regions, bounds=(0, None))
    m.supply = pyo.Var(regions, bounds=(0, None))
    m.flow = pyo.Var(routes, bounds=(0, None))
    m.balance = pyo.Constraint(
        regions,
        rule=lambda m, r: (
            m.demand[r] - m.supply[r] + sum(m.flow[r, j] - m.flow[j, r] for j in regions if j != r)
            <= 0
        ),
    )
    m.surplus = pyo.Objective(
        expr=sum(a * m.demand[r] + b / 2 * m.demand[r] ** 2 for r, (a, b) in enumerate(demand))
        - sum(a * m.supply[r] + b / 2 * m.supply[r] ** 2 for r, (a, b) in enumerate(supply))
        - sum(transport[i][j] * m.flow[i, j] for i, j in routes),
        sense=pyo.maximize,
    )
    return m


def test_miranda_and_fackler(reference, solver):
    data = case(reference, "miranda_fackler")
    m = spatial_market(
        [(a, -b) for a, b in zip(data["a_d"], data["b_d"], strict=True)],
        list(zip(data["a_s"], data["b_s"], strict=True)),
        data["transport_from_to"],
    )
    problem, expected = Problem(m), data["expected"]
    trade = problem.solve(solver)
    assert trade.dual(m.balance) == pytest.approx(expected["prices"], abs=1e-4)
    net_exports = trade.value(m.supply) - trade.value(m.demand)
    assert net_exports == pytest.approx(expected["net_exports"], abs=1e-4)
    m.flow.fix(0)
    autarky = problem.solve(solver)
    assert autarky.dual(m.balance) == pytest.approx(expected["autarky_prices"], abs=1e-4)
    assert autarky.value(m.supply) == pytest.approx(expected["autarky_quantities"], abs=1e-4)


def test_takayama_and_judge(reference, solver):
    data = case(reference, "spatequ")
    transport_cost = 0
    for good in data["commodities"].values():
        demand, supply = (
            [
                (-a / b, 1 / b)
                for a, b in zip(good[f"{s}_intercept"], good[f"{s}_slope"], strict=True)
            ]
            for s in ("demand", "supply")
        )
        m = spatial_market(demand, supply, good["transport"])
        solution, expected = Problem(m).solve(solver), good["expected"]
        assert solution.dual(m.balance) == pytest.approx(expected["P"], abs=1e-4)
        assert solution.value(m.demand) == pytest.approx(expected["Qd"], abs=1e-3)
        assert solution.value(m.supply) == pytest.approx(expected["Qs"], abs=1e-3)
        flows = [expected["flows_from_to"][i][j] for i, j in m.flow]
        assert solution.value(m.flow) == pytest.approx(flows, abs=1e-3)
        transport_cost += np.dot(
            solution.value(m.flow), [good["transport"][i][j] for i, j in m.flow]
        )
    assert transport_cost == pytest.approx(data["total_transport_cost"], abs=1e-3)


def test_kutcher_meeraus_and_omara(reference, solver):
    data = case(reference, "qdemo7")
    s, demand, recipes = data["scalars"], data["demand"], data["recipes"]
    months, seasons = list(data["labour"]), ["summer", "winter"]
    m = pyo.ConcreteModel()
    m.area = pyo.Var(list(data["yields"]), bounds=(0, None))
    m.animals = pyo.Var(list(recipes["clover"]), bounds=(0, None))
    m.family = pyo.Var(months, bounds=(0, s["famlab"] * s["fnum"]))
    m.hired = pyo.Var(months, bounds=(0, None))
    m.tractor = pyo.Var(seasons, bounds=(0, None))
    m.eaten = pyo.Var(list(demand), bounds=(0, None))
    m.imports = pyo.Var(
        list(demand), bounds=lambda _, c: (0, None if demand[c].get("imp-p") else 0)
    )
    m.exports = pyo.Var(
        list(demand), bounds=lambda _, c: (0, None if demand[c].get("exp-p") else 0)
    )
    herd = sum(m.animals.values())
    m.rows = pyo.ConstraintList()
    for t in months:
        m.rows.add(
            sum(a * m.area[c] for c, a in data["land_use"][t].items()) <= s["land"] * s["fnum"]
        )
        work = sum(a * m.area[c] for c, a in data["labour"][t].items()) + s["llab"] * herd
        m.rows.add(work <= m.family[t] + m.hired[t])
    for season in seasons:
        ploughed = sum(m.area[c] for when, c in data["season_crops"] if when == season)
        m.rows.add(ploughed <= s["hpa"] * herd + m.tractor[season])
    grown = {
        "clover": data["yields"]["clover"] * m.area["clover"],
        "straw": s["straw"] * m.area["wheat"],
    }
    for feed, supply in grown.items():
        m.rows.add(sum(a * m.animals[r] for r, a in recipes[feed].items()) <= supply)
    surplus = 0
    for c, d in demand.items():
        m.rows.add(m.eaten[c] == data["yields"][c] * m.area[c] + m.imports[c] - m.exports[c])
        slope = d["ref-p"] / d["ref-q"] / d["elas"]
        surplus += (d["ref-p"] - slope * d["ref-q"]) * m.eaten[c] + slope / 2 * m.eaten[c] ** 2
        surplus += (d.get("exp-p") or 0) * m.exports[c] - (d.get("imp-p") or 0) * m.imports[c]
    m.surplus = pyo.Objective(
        expr=surplus
        - sum(cost * m.area[c] for c, cost in data["misc_cost"].items())
        - sum(s["rwage"] * m.family[t] + s["twage"] * m.hired[t] for t in months)
        - s["trent"] * sum(m.tractor.values()),
        sense=pyo.maximize,
    )
    assert Problem(m).solve(solver).objective == pytest.approx(data["expected_objective"], abs=0.01)
