"""Calibrating KRAM at its fixed point, so that the whole loop returns the base year."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from nordagri.core.errors import Fault, InputError
from nordagri.core.inputs import Inputs
from nordagri.kram import accounts, harvest, livestock
from nordagri.kram.base import Base
from nordagri.kram.base_flows import base_flows, ration_shares
from nordagri.kram.chain import group_chain
from nordagri.kram.conditions import Conditions
from nordagri.kram.crops import CropPlan
from nordagri.kram.exchanges import Market, Signals, Stocks, Structure
from nordagri.kram.groups import Groups, form_groups
from nordagri.kram.layout import HORIZON, Layout, over_horizon
from nordagri.kram.norms import Norms
from nordagri.kram.refusals import refuse_idle_changes
from nordagri.kram.sector import anchors
from nordagri.kram.sector.answer import read
from nordagri.kram.sector.coefficients import coefficients
from nordagri.kram.sector.loads import animal_loads
from nordagri.kram.sector.objective import LIVESTOCK_CO2E, variables
from nordagri.kram.sector.programme import Programme, programme_for
from nordagri.kram.sector.shape import Shape
from nordagri.kram.sector.situation import Situation
from nordagri.methods.balancing import ratio

_BASE_TOLERANCE = 0.005


def calibrate(
    inputs: Inputs, planned: Sequence[Norms], solver: str | None
) -> tuple[Base, Programme, dict[str, Any]]:
    """The fitted base, the sector programme, and the values of the year before the first.

    The base year is taken as a steady state: the year before it looked the same.
    """
    layout, norms = Layout(inputs.sets), Norms.before_policy(inputs)
    refuse_idle_changes(inputs, layout, norms, planned)
    groups = form_groups(inputs, layout)
    conditions = Conditions(layout, groups, [norms] * HORIZON)
    price = norms.world_price
    crop_yield = inputs.table("base_yield").array()[groups.region]
    ration_share = ration_shares(conditions, crop_yield)
    feeding, milk_fit, rations = livestock.calibrate(conditions, ration_share @ price)
    flows = base_flows(conditions, rations, crop_yield, ration_share)
    structure = _base_structure(groups, norms, flows.milk)

    stored = norms.product["stored_share"] * ~layout.is_market
    ploughed = groups.area @ norms.crop["straw"] - flows.baled
    stocks = Stocks(groups.area, groups.herd, flows.made * stored, ploughed)
    area, herd = over_horizon(groups.area), over_horizon(groups.herd)
    manure = np.einsum("tga,tgam->tgm", herd, rations.manure) - flows.manure_sold
    crop_plan = CropPlan(conditions, structure, area, area, over_horizon(ploughed), manure)
    at_harvest = price * (1 - stored + stored * norms.parameter["discount_factor"])
    norm_yield, fields = crop_plan.calibrate(crop_yield, layout.harvested_as @ at_harvest)

    emitted = groups.herd * animal_loads(conditions, rations)[0, ..., LIVESTOCK_CO2E]
    outcome = harvest.outcome(
        conditions, rations, fields, area[0], herd[0], flows.baled, 0 * herd[0]
    )
    settings = dict(inputs.table("setting").items())
    base = Base(
        year=int(settings["base_year"]),
        settings=settings,
        layout=layout,
        groups=groups,
        norms=norms,
        structure=structure,
        feeding=feeding,
        milk_fit=milk_fit,
        flows=flows,
        norm_yield=norm_yield,
        land_rent=inputs.table("base_land_rent").array()[groups.region],
        revenue_per_head=np.maximum(rations.net_output[0], 0) @ price,
        standard_emission=ratio(emitted.sum(axis=0), groups.herd.sum(axis=0)),
        anchors={},
        production=outcome.production.sum(axis=0),
        feed_use=outcome.feed_use.sum(axis=0),
        profitability=np.zeros(len(groups.labels)),
        chain=group_chain(inputs, layout, groups),
    )

    programme = programme_for(Shape(base, planned), norms.parameter["discount_factor"], solver)
    no_caps, expected = np.zeros(conditions.cap.shape), over_horizon(price)
    situation = Situation(
        conditions, base, rations, fields, herd, no_caps, expected, structure, stocks
    )
    base = replace(
        base,
        anchors=anchors.calibrate(situation, programme, inputs.table("crop_elasticity").array()),
    )
    situation = replace(situation, base=base)
    programme.load(variables(situation), coefficients(situation))
    signals, plan = read(situation, programme.solve())
    _refuse_a_base_that_moves(base, signals)

    market = Market(price, price, 0 * price, 0 * price)
    books = accounts.solve(
        conditions, base, rations, fields, plan, outcome, market, area, herd, signals.manure_bought
    )
    base = replace(base, profitability=books["accounts"].ledger.profitability(price))
    before = signals._asdict() | {
        "structure": structure,
        "stocks": stocks,
        "expected_price": expected,
    }
    return base, programme, before


def _base_structure(groups: Groups, norms: Norms, milk: np.ndarray) -> Structure:
    housing, none = groups.herd / norms.response["housing_use"], np.zeros(len(groups.labels))
    return Structure(groups.holdings, groups.land, housing, milk, none, 0 * housing, none)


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
