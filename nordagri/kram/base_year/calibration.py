"""Calibrating KRAM at its fixed point, so that the whole loop returns the base year."""

from dataclasses import replace
from typing import Any

import numpy as np

from nordagri.core.errors import Fault, InputError
from nordagri.kram.base_year import pmp_terms
from nordagri.kram.base_year.districts import form_farms
from nordagri.kram.base_year.fitted import Base
from nordagri.kram.base_year.flows import base_flows, ration_shares
from nordagri.kram.base_year.groups import Groups
from nordagri.kram.base_year.leaching import unscaled_leaching
from nordagri.kram.base_year.retention import calibrate_retention
from nordagri.kram.base_year.trends import Trends
from nordagri.kram.inputs.assumptions import Assumptions
from nordagri.kram.inputs.exogenous import Norms
from nordagri.kram.inputs.layout import HORIZON, over_horizon
from nordagri.kram.inputs.schema.sets import LIVESTOCK_CO2E
from nordagri.kram.submodels import abatement, harvest, livestock, references
from nordagri.kram.submodels.accounts import coast, income
from nordagri.kram.submodels.accounts.land_use import Retired, land_account
from nordagri.kram.submodels.conditions import Conditions
from nordagri.kram.submodels.crops import CropPlan
from nordagri.kram.submodels.exchanges import Fields, Market, Rations, Signals, Stocks, Structure
from nordagri.kram.submodels.sector.answer import read
from nordagri.kram.submodels.sector.coefficients import coefficients
from nordagri.kram.submodels.sector.land import left_behind
from nordagri.kram.submodels.sector.loads import animal_loads, leached
from nordagri.kram.submodels.sector.objective import variables
from nordagri.kram.submodels.sector.programme import Programme, programme_for
from nordagri.kram.submodels.sector.shape import Shape
from nordagri.kram.submodels.sector.situation import Situation
from nordagri.methods.balancing import ratio

_BASE_TOLERANCE = 0.005


def calibrate(
    assumptions: Assumptions, solver: str | None, *, shared: bool = True
) -> tuple[Base, Programme, dict[str, Any]]:
    """The fitted base, the sector programme, and the values of the year before the first.

    The base year is taken as a steady state: the year before it looked the same. A programme
    that is ``shared`` may serve other runs too, so nothing may be added to it.
    """
    layout, norms, observed = assumptions.layout, assumptions.before_policy, assumptions.observed
    groups, chain, half = form_farms(assumptions)
    years = [assumptions.settings.base_year] * HORIZON
    leaching, room = unscaled_leaching(assumptions, groups), observed.catch_crop_room
    retired = Retired.none(layout)
    land_use = land_account(norms.land_use, groups, groups.land, retired)
    conditions = Conditions(
        layout,
        groups,
        np.array(years),
        [norms] * HORIZON,
        norms,
        leaching,
        room,
        land_use,
        norms,
        groups.land / groups.holdings,
    )
    no_caps = np.zeros(conditions.cap.shape)
    measures = abatement.solve(conditions, no_caps, None)["abatement"]
    price, charge = norms.world_price, measures.charges(conditions.tax)
    crop_yield = observed.crop_yield[groups.region]
    ration_share = ration_shares(conditions, crop_yield)
    feeding, milk_fit, rations = livestock.calibrate(conditions, charge, ration_share @ price)
    flows = base_flows(conditions, rations, crop_yield, ration_share)
    structure = _base_structure(groups, norms, flows.milk)

    stored = norms.product["stored_share"] * ~layout.is_market
    ploughed = groups.area @ norms.crop["straw"] - flows.baled
    stocks = Stocks(groups.area, groups.herd, flows.made * stored, ploughed)
    area, herd = over_horizon(groups.area), over_horizon(groups.herd)
    manure = np.einsum("tga,tgam->tgm", herd, rations.manure) - flows.manure_sold
    at_harvest = price * (1 - stored + stored * norms.parameter["discount_factor"])
    crop_price, plan_of = (
        layout.harvested_as @ at_harvest,
        (area, area, over_horizon(ploughed), manure),
    )
    fit_to = crop_yield, crop_price, charge
    norm_yield, fields = CropPlan(conditions, structure, *plan_of).calibrate(*fit_to, crop_yield)
    leaching = leaching.times(_leaching_scale(conditions, rations, fields))
    conditions = replace(conditions, leaching=leaching)
    norm_yield, fields = CropPlan(conditions, structure, *plan_of).calibrate(*fit_to, norm_yield)

    emitted = (
        groups.herd * animal_loads(conditions, conditions.loads, rations)[0, ..., LIVESTOCK_CO2E]
    )
    outcome = harvest.outcome(
        conditions, rations, fields, area[0], herd[0], flows.baled, 0 * herd[0]
    )
    base = Base(
        year=assumptions.settings.base_year,
        settings=assumptions.settings,
        layout=layout,
        groups=groups,
        norms=norms,
        structure=structure,
        feeding=feeding,
        milk_fit=milk_fit,
        flows=flows,
        norm_yield=norm_yield,
        land_rent=observed.land_rent[groups.region],
        revenue_per_head=np.maximum(rations.net_output[0], 0) @ price,
        standard_emission=ratio(emitted.sum(axis=0), groups.herd.sum(axis=0)),
        hidden_costs={},
        production=outcome.production,
        feed_use=outcome.feed_use,
        leaching=leaching,
        trends=Trends(assumptions, groups),
        progress_gain={
            "area": crop_yield * crop_price,
            "animals": livestock.progress_gain(conditions, feeding),
        },
        stock_price=stocks,
        earnings=np.zeros(len(groups.labels)),
        chain=chain,
    )

    shape = Shape(base, list(assumptions.in_year.values()), room)
    make = programme_for if shared else Programme
    programme = make(shape, norms.parameter["discount_factor"], solver)
    expected = over_horizon(price)
    situation = Situation(
        conditions, base, measures, rations, fields, herd, no_caps, expected, structure, stocks
    )
    base = replace(pmp_terms.calibrate(situation, programme), stock_price=_stock_price(situation))
    situation = replace(situation, base=base)
    programme.load(variables(situation), coefficients(situation))
    signals, plan = read(situation, programme.solve())
    _refuse_a_base_that_moves(base, signals)

    if layout.catchments:
        by_group = plan.leached[0], coast.site_leaching(situation, plan)[0]
        base = replace(base, coast=calibrate_retention(assumptions, groups, half, *by_group))
        situation = replace(situation, base=base)

    none, one = np.zeros(len(price)), np.ones(len(price))
    market = Market(price, price, none, none, one, one, none, none)
    books = income.solve(situation, plan, outcome, market)
    base = replace(base, earnings=books["accounts"].ledger.earnings(price))
    before = signals._asdict() | {
        "situation": situation,
        "structure": structure,
        "stocks": stocks,
        "references": references.of_year(conditions, plan, books["accounts"]),
        "market": market,
        "retired": retired,
        "abatement": measures,
        "expected_price": expected,
        "lease_rent": base.land_rent,
    }
    return base, programme, before | coast.outlook(situation, plan)


def _base_structure(groups: Groups, norms: Norms, milk: np.ndarray) -> Structure:
    housing, none = groups.herd / norms.response["housing_use"], np.zeros(len(groups.labels))
    pattern, unmoved = groups.area / groups.land[:, None], 0 * housing
    return Structure(
        groups.holdings, groups.land, housing, milk, none, unmoved, none, pattern, unmoved
    )


def _leaching_scale(conditions: Conditions, rations: Rations, fields: Fields) -> float:
    """NLES5 gives the pattern. The level is the stated share of the nitrogen put on the land."""
    groups, norms = conditions.groups, conditions.norms
    grazed = rations.excreted[0] * (1 - norms.manure_share.sum(axis=1))
    on_crops = groups.area * (fields.mineral_nitrogen[0] + norms.crop["residue_nitrogen"])
    applied = on_crops.sum() + fields.manure_spread[0].sum() + (groups.herd * grazed).sum()
    found = leached(conditions, rations, fields, groups.area, groups.herd, 0.0)[0].sum()
    return float(ratio(norms.emission["leaching"] * applied, found))


def _stock_price(x: Situation) -> Stocks:
    """What a unit of each stock is worth at the start of a year."""
    layout, norms, (crops, straw) = x.base.layout, x.base.norms, left_behind(x)
    entrant = layout.replaced_by @ norms.world_price + norms.animal["entry_cost"]
    herd = layout.is_breeding * (1 - norms.animal["replacement"]) * entrant
    return Stocks(crops[0], herd, norms.world_price, straw[0])


def _refuse_a_base_that_moves(base: Base, signals: Signals) -> None:
    """A rule in the data that the observed plan breaks cannot be calibrated away."""
    for planned, observed, labels in (
        (signals.area[0], base.groups.area, base.layout.crops.labels),
        (signals.herd[0], base.groups.herd, base.layout.animals.labels),
    ):
        error = np.abs(planned - observed) / np.maximum(observed, observed.mean(axis=0) + 1)
        g, i = np.unravel_index(error.argmax(), error.shape)
        if error[g, i] > _BASE_TOLERANCE:
            cause = (
                f"the base year cannot be calibrated: {labels[i]} in {base.groups.labels[g]} moves "
                f"from {observed[g, i]:,.0f} to {planned[g, i]:,.0f}. The tables hold a rotation, "
                "quota, cap or policy that the observed plan breaks; put new rules in a scenario"
            )
            raise InputError(Fault(cause))
