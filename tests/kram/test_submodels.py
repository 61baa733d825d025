"""Each submodel alone, and the two closed-form ones against a general NLP solver."""

import numpy as np
import pyomo.environ as pyo
import pytest

from nordagri import Change, InputError, Scenario, kram
from nordagri.kram.inputs.schema import SCHEMA
from nordagri.kram.inputs.schema.sets import INDICATORS
from nordagri.kram.model import graph, set_up
from nordagri.kram.submodels import crops, livestock
from nordagri.kram.submodels.sector import objective, profit, symbols
from nordagri.kram.submodels.sector.coefficients import coefficients


@pytest.fixture(scope="module")
def year():
    return kram.base_year()


@pytest.fixture(scope="module")
def stressed():
    """Away from the calibrated point: other prices, a cut quota, and broadcasting allowed."""
    changes = [
        Change("policy", {"instrument": "quota_cut"}, set=0.12),
        Change("factor_price", {"factor": "nitrogen"}, multiply=1.3),
        Change("spreading", {"technique": "broadcast", "parameter": "allowed"}, set=1),
    ]
    setup = set_up(SCHEMA.load(Scenario(changes)), 1)
    price = setup.before["expected_price"] * np.random.default_rng(5).uniform(
        0.8, 1.2, len(setup.base.layout.products)
    )
    before = {**setup.before, "expected_price": price}
    return setup, before, graph().solve(setup.given, before, year=2020, settings=setup.loop).values


@pytest.fixture(scope="module")
def stressed_by_taxes():
    changes = [
        Change("tax", {"indicator": ["livestock_co2e", "co2e"]}, set=300),
        Change("tax", {"indicator": ["ammonia", "phosphorus_surplus"]}, set=5),
        Change("policy", {"instrument": "livestock_deduction"}, set=0.6),
        Change("measure_policy", {"measure": "biogas", "instrument": "subsidy"}, set=200),
    ]
    return next(set_up(SCHEMA.load(Scenario(changes)), 1).steps()).values


def maximise(m):
    m.total = pyo.Objective(expr=sum(m.profit.values()), sense=pyo.maximize)
    pyo.assert_optimal_termination(pyo.SolverFactory("pounce").solve(m, options={"tol": 1e-10}))


def test_dairy_feeding_agrees_with_a_general_solver(stressed):
    setup, before, values = stressed
    base, norms = setup.base, values["conditions"].norms
    planned = before["expected_price"][0] * values["conditions"].news
    price = dict(zip(base.layout.products, planned, strict=True))
    grain = (
        0.45 * price["wheat"]
        + 0.43 * price["barley"]
        + 0.08 * price["rye"]
        + 0.03 * price["oats"]
        + 0.01 * price["other_cereals"]
    )
    concentrate = 0.45 * grain + 0.55 * price["protein_feed"] + norms.animal["feed_margin"][0]
    farms = np.flatnonzero(base.groups.herd[:, 0])[::3].tolist()
    m = pyo.ConcreteModel()
    m.k = pyo.Var(farms, bounds=(0, 20))
    m.profit = pyo.Expression(farms)
    milk, extra = {}, {}
    for g in farms:
        k, capacity = m.k[g], 1000 * base.groups.milk_yield[g]
        daily = (
            -16.5
            + 0.431 * 75
            + 2.99 * k
            - 0.0668 * k**2
            - 0.0196 * 75 * k
            + (capacity - 7100) / 279
        )
        milk[g] = 0.365 * (base.milk_fit.efficiency[g] + daily)
        extra[g] = 0.365 * (k - base.milk_fit.productive_concentrate[g]) / 0.87
        saved = norms.animal["roughage_saved"][0] * values["roughage_price"][1, g]
        m.profit[g] = price["milk"] * milk[g] - (concentrate - saved) * extra[g]
    maximise(m)
    rations = values["rations"]
    assert min(abs(pyo.value(extra[g])) for g in farms) > 0.01
    assert rations.main_output[1, farms, 0] == pytest.approx(
        [pyo.value(milk[g]) for g in farms], rel=1e-4
    )
    ours = rations.concentrate[1, farms, 0] - base.feeding.norm[farms, 0]
    assert ours == pytest.approx([pyo.value(extra[g]) for g in farms], abs=1e-3)


def test_fertilising_agrees_with_a_general_solver(stressed):
    setup, before, values = stressed
    base, conditions, area = setup.base, values["conditions"], values["area"]
    per_kg, leaching = 6.0, conditions.leaching
    tax = conditions.tax + per_kg * (np.array(list(INDICATORS)) == "leached_nitrogen")
    norms, crop, parameter = conditions.norms, conditions.norms.crop, conditions.norms.parameter
    manure = values["fields"].manure_spread.copy()
    manure[:, ::2] *= 2.5  # some farms get more than their ceilings hold
    plan = crops.CropPlan(
        conditions, before["structure"], area, area, values["straw_ploughed"], manure
    )
    price = np.broadcast_to(base.layout.harvested_as @ before["expected_price"][0], area.shape)
    fields = plan.fertilise(base.norm_yield, price, values["abatement"].charges(tax))

    farms = list(range(0, 84, 7))
    pairs = [tuple(pair) for pair in np.argwhere(norms.spreading["allowed"]).tolist()]
    grown = {
        g: np.flatnonzero((area[0, g] > 0) & (crop["nitrogen_norm"] > 0)).tolist() for g in farms
    }
    cells = [(g, c) for g in farms for c in grown[g]]
    m = pyo.ConcreteModel()
    m.mineral, m.dressing = pyo.Var(cells, bounds=(0, None)), pyo.Var(cells, bounds=(0, None))
    m.share = pyo.Var(farms, pairs, bounds=(0, 1))
    m.over, m.phased, m.full = (pyo.Var(farms, bounds=(0, None)) for _ in range(3))
    m.rows, m.profit, nitrogen = pyo.ConstraintList(), pyo.Expression(farms), {}
    for g in farms:
        part, dose = area[0, g] / area[0, g].sum(), manure[0, g] / area[0, g].sum()
        mean_norm, levy, profit = part @ crop["nitrogen_norm"], 10, 0
        for c in grown[g]:
            norm = crop["nitrogen_norm"][c]
            nitrogen[g, c] = (
                plan.credit[0, g, c]
                + m.mineral[g, c]
                + crop["manure_efficiency"][c] * m.dressing[g, c]
            )
            m.rows.add(nitrogen[g, c] <= norm)
            r = 1 - nitrogen[g, c] / norm
            harvest = base.norm_yield[g, c] * plan.yield_factor[0, g, c]
            harvest *= 1 - crop["response_linear"][c] * r - crop["response_quadratic"][c] * r**2
            cost = 7 * 1.3 * m.mineral[g, c] + parameter["dressing_cost"] * m.dressing[
                g, c
            ] ** 2 / (2 * norm)
            dose_c = nitrogen[g, c]
            cost += per_kg * (leaching.linear[g, c] + leaching.quadratic[g, c] * dose_c) * dose_c
            profit += part[c] * (price[0, g, c] * harvest - cost)
        for kind in range(5):
            m.rows.add(sum(m.share[g, i, k] for i, k in pairs if i == kind) == 1)
        for i, k in pairs:
            share = m.share[g, i, k]
            profit -= (
                dose[i]
                * share
                * (plan.spreading_cost[g, i, k] + parameter["technique_spread"] * share / 2)
            )
        utilised = sum(
            dose[i] * m.share[g, i, k] * norms.spreading["utilisation"][i, k] for i, k in pairs
        )
        m.rows.add(sum(part[c] * m.dressing[g, c] for c in grown[g]) + m.over[g] == utilised)
        quota = part @ plan.allowance[0, g] - dose @ norms.manure["required_utilisation"]
        m.rows.add(
            sum(part[c] * m.mineral[g, c] for c in grown[g]) <= quota + m.phased[g] + m.full[g]
        )
        profit -= levy * (m.full[g] + m.phased[g] ** 2 / (2 * parameter["levy_ramp"] * mean_norm))
        profit -= per_kg * leaching.overdressing[g] * m.over[g]
        m.profit[g] = profit - parameter["overdressing_cost"] * (
            m.over[g] + m.over[g] ** 2 / (2 * mean_norm)
        )
    maximise(m)

    assert fields.overdressing[0, farms].any()
    assert ((fields.quota_price[0, farms] > 0.1) & (fields.quota_price[0, farms] < 9.9)).any()
    for ours, theirs in (
        (fields.utilised_nitrogen, nitrogen),
        (fields.mineral_nitrogen, m.mineral),
        (fields.dressing, m.dressing),
    ):
        assert [ours[0][cell] for cell in cells] == pytest.approx(
            [pyo.value(theirs[cell]) for cell in cells], abs=0.05
        )
    used = [(g, i, k) for g in farms for i, k in pairs if manure[0, g, i] > 1000]
    assert [fields.technique_share[0][key] for key in used] == pytest.approx(
        [m.share[key].value for key in used], abs=1e-3
    )


def test_other_animals_feed_at_their_stated_elasticity(setup, base_values):
    finishers = setup.base.layout.animals.position("finishers")
    g = int(setup.base.groups.herd[:, finishers].argmax())
    price = setup.before["expected_price"].copy()
    price[:, setup.base.layout.products.position("pork")] /= 1.1
    names = (
        "conditions",
        "base",
        "abatement",
        "herd",
        "fresh_roughage",
        "roughage_price",
        "milk_quota_rent",
        "cap_price",
    )
    rations = livestock.solve(*(base_values[n] for n in names), price, setup.before["stocks"])[
        "rations"
    ]
    assert rations.concentrate[0, g, finishers] / 0.929 == pytest.approx(1 - 0.1 * 0.1)


def test_an_empty_store_limits_roughage_in_the_first_year_only(year):
    inputs = year.inputs("livestock")
    short = year.solve("livestock", last_stocks_store=0.9 * inputs["last_stocks_store"])
    cow = {"group": "DK03 dairy large", "animal": "dairy_cows"}
    first, second, _ = short["rations_roughage"].sel(cow).to_numpy()
    assert second == pytest.approx(4.6428)
    eaten = (short["rations_roughage"] * inputs["herd"]).sel(group=cow["group"], horizon=1).sum()
    store = inputs["last_stocks_store"].sel(
        group=cow["group"], product=["maize", "grass", "fodder_beet", "whole_crop"]
    )
    assert first < second
    assert eaten.item() == pytest.approx(
        (0.9 * store.sum() + inputs["fresh_roughage"].sel(group=cow["group"])).item()
    )


def test_last_years_crops_and_straw_affect_this_years_fields(year):
    inputs, normal = year.inputs("crops"), year.solve("crops")
    here = {"group": "DK02 crops large", "crop": "wheat", "horizon": 1}
    all_rape = 0 * inputs["last_stocks_area"]
    all_rape.loc[{"crop": "rape"}] = inputs["last_structure_land"]
    after_rape = year.solve("crops", last_stocks_area=all_rape).sel(here)
    no_straw = year.solve("crops", last_stocks_straw_ploughed=0).sel(here)
    assert after_rape["fields_crop_yield"] > 1.04 * normal["fields_crop_yield"].sel(here)
    assert after_rape["fields_mineral_nitrogen"] < normal["fields_mineral_nitrogen"].sel(here) - 5
    assert no_straw["fields_mineral_nitrogen"] > normal["fields_mineral_nitrogen"].sel(here) + 0.5


def test_a_group_with_more_animals_than_places_culls(year):
    housing = year.inputs("sector")["last_structure_housing"]
    plan = year.solve("sector", last_structure_housing=0.4 * housing).sel(horizon=1)
    assert (plan["herd"] <= 0.4 * housing + 0.01).all()
    assert plan["plan_culled"].sel(animal="dairy_cows").sum() > 100_000


def test_an_empty_store_is_met_by_emergency_purchases_at_the_premium(year):
    plan = year.solve("sector", last_stocks_store=0).sel(
        horizon=1, territory="DK03", product="maize"
    )
    assert plan["plan_emergency"] > 0
    assert plan["plan_market_price"].item() == pytest.approx(2 * 1050, rel=1e-5)


def test_the_market_price_follows_its_closed_form(year):
    production = year.inputs("market")["harvest_production"]
    price = year.solve("market", harvest_production=1.1 * production)["market_price_signal"]
    assert price.sel(product="milk").item() == pytest.approx(
        2811.7 * np.exp(-0.1 / (5 + 0.3 * 0.35))
    )


def test_expectations_correct_a_quarter_of_the_error(year):
    signal = year.inputs("expectations")["market_price_signal"]
    expected = year.solve("expectations", market_price_signal=1.2 * signal)["expected_price"]
    assert (expected / signal).to_numpy() == pytest.approx(1.05)


def test_structure_conserves_land_and_responds_to_profit(year):
    inputs, normal = year.inputs("structure"), year.solve("structure")
    price = inputs["expected_price"].copy()
    price.loc[{"product": "milk"}] *= 1.3
    rich = year.solve("structure", expected_price=price, plan_housing_return=3000)
    for after in (normal, rich):
        change = (after["structure_land"] - inputs["last_structure_land"]).groupby("region").sum()
        assert change.to_numpy() == pytest.approx(0, abs=1e-6)
        assert after["stocks_herd"].sum("group").to_numpy() == pytest.approx(
            inputs["herd"][0].sum("group").to_numpy()
        )
    dairy = {"group": normal["farm_type"] == "dairy"}
    assert rich["structure_holdings"][dairy].sum() > normal["structure_holdings"][dairy].sum()
    growth = rich["structure_housing"].sum("group") / normal["structure_housing"].sum("group")
    assert growth.sel(animal="dairy_cows") > 1.005


def test_the_graph_finds_the_papers_loop():
    stages = [[submodel.name for submodel in stage] for stage in graph().stages]
    assert [stage for stage in stages if len(stage) > 1] == [
        ["coastal_quotas", "abatement", "livestock", "crops", "sector", "coastal_outlook"]
    ]
    order = [name for stage in stages for name in stage]
    assert (
        order.index("sector")
        < order.index("market")
        < order.index("expectations")
        < order.index("structure")
    )


def test_a_wrong_input_name_or_shape_is_refused(year):
    with pytest.raises(InputError, match="did you mean 'roughage_price'"):
        year.solve("livestock", roughage_prize=1)
    with pytest.raises(InputError, match="needs a number for every horizon, group"):
        year.solve("livestock", roughage_price=[1, 2])


def test_every_symbol_is_declared_and_every_term_is_booked_or_explained(base_values):
    x = base_values["situation"]
    families = objective.variables(x)
    assert set(families) == set(symbols.VARIABLES)
    assert set(coefficients(x)) == set(symbols.PARAMETERS)
    assert {term for family in families.values() for term in family.terms} <= set(profit.TERMS)
    assert set(profit.BOOKED_AS_PLANNED) - set(profit.TAXES) < set(base_values["accounts"].money)


def test_a_cows_cash_terms_are_those_of_the_tables(base_values):
    x, tables = base_values["situation"], SCHEMA.load()
    cow = 0, x.base.groups.labels.index("DK03 dairy large"), x.base.layout.dairy_cows
    terms = profit.head(x, x.conditions.norms)
    price, animal = tables.table("world_price"), tables.table("animal_parameter")
    meat = animal["dairy_cows", "replacement"] * animal["dairy_cows", "cull_weight"]
    milk = x.base.groups.milk_yield[cow[1]]
    assert terms["sales"][cow] == pytest.approx(milk * price["milk"] + meat * price["beef"])


def test_with_no_surprises_the_accounts_book_what_the_plan_counted_on(stressed_by_taxes):
    x, plan, money = (stressed_by_taxes[n] for n in ("situation", "plan", "accounts"))
    planned = dict.fromkeys(profit.TERMS, 0.0)
    for variable, terms in profit.per_unit(x, x.conditions.norms).items():
        for term, rate in terms.items():
            planned[term] += (plan.levels[variable] * rate)[0].sum()
    booked = {entry: by_group.sum() for entry, by_group in money.money.items()}
    sold = money.ledger.sales.sum(axis=0) @ (x.price[0] * x.base.layout.is_market)
    assert planned["sales"] + planned["feed_ingredients"] == pytest.approx(sold, rel=1e-4)
    assert planned["measures"] == pytest.approx(
        booked["measures"] + booked["measure_support"], 1e-4
    )
    taxes = sum(planned[term] for term in ("emission_tax", *profit.TAXES))
    assert taxes - plan.levy_paid[0].sum() == pytest.approx(booked["taxes"], rel=1e-4)
