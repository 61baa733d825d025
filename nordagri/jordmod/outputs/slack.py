"""Why a change did little or nothing: a tariff or rule that does not bind, and by how much.

Also why it did more or less than would be expected: a dear target, or markets that meet a limit.
"""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from nordagri.core.inputs import Inputs
from nordagri.core.language import message
from nordagri.core.page import Slack
from nordagri.jordmod.inputs import payments
from nordagri.jordmod.inputs.sets import HARVESTS
from nordagri.jordmod.submodels.accounts import SectorAccounts
from nordagri.jordmod.submodels.equations import TARGET_UNITS

_MISSED = 0.02  # of an agreed change in a price
_TRACE = 0.01  # million kg or litres


def slack(inputs: Inputs, values: Mapping[str, Any]) -> Iterator[Slack]:
    """For the rows that the scenario has changed."""
    accounts = values["accounts"]
    yield from _tariffs(inputs, accounts)
    yield from _targets(accounts)
    if "base_year" in values:
        yield from _dear_targets(inputs, values)
        if values["first_year"]:
            yield from _first_year_markets(inputs, values)
        yield from _payments(inputs, values)
        yield from _milk(inputs, values)
        yield from _yields(inputs, values)
        yield from _concessions(inputs)
        yield from _manure(inputs, accounts)
        yield from _agreed_prices(inputs, values)
        yield from _measures(inputs, values)


def _changed(inputs: Inputs, name: str) -> list[Any]:
    now, before = dict(inputs.table(name).items()), dict(inputs.unchanged(name).items())
    return [key for key in before | now if now.get(key) != before.get(key)]


def _words(label: str) -> str:
    return label.replace("_", " ")


def _tariffs(inputs: Inputs, run: SectorAccounts) -> Iterator[Slack]:
    """Those nearest to letting imports in come first."""
    layout, trade = run.sector.layout, run.sector.trade
    price, landed = run.price[layout.port], trade.world_price + trade.tariff
    changed = [layout.at("product", name) for name in _changed(inputs, "tariff")]
    for p in sorted(changed, key=lambda p: landed[p] / price[p] if price[p] > 0 else np.inf):
        product, bound = layout.labels("product")[p], inputs.table("tariff")
        if product in inputs.table("threshold_price") and trade.tariff[p] < bound.get(product):
            text = message(
                "The tariff on {product} is only a limit. What is charged is the {charged:.2f} NOK "
                "that holds the Norwegian price.",
                product=_words(product),
                charged=max(trade.tariff[p], 0),
            )
        elif trade.traded[p] and not run.equilibrium.imports[p] and landed[p] > price[p] > 0:
            if trade.world_price[p] >= price[p]:
                continue  # it is the world price that keeps imports out, whatever the tariff
            text = message(
                "The tariff still shuts {product} out. Imports would cost {landed:.2f} NOK, "
                "{gap:.0f} % above the Norwegian price. They start at a tariff below {tariff:.2f} "
                "NOK, and sooner if the world price is below the {world:.2f} NOK taken here.",
                product=_words(product),
                landed=landed[p],
                gap=100 * (landed[p] / price[p] - 1),
                tariff=max(price[p] - trade.world_price[p], 0),
                world=trade.world_price[p],
            )
        else:
            continue
        yield Slack("tariff", {"product": product}, text)


def _targets(run: SectorAccounts) -> Iterator[Slack]:
    solved = run.equilibrium
    for target, dual in zip(run.sector.targets, solved.target_dual, strict=True):
        if dual or target.kind in ("process_ceiling", "diet_ceiling"):
            continue
        level = target.farms @ solved.farms + target.imports @ run.imports
        level += target.processes @ solved.national("processing")
        level += np.sum(target.consumed * solved.consumption)
        text = message(
            "The {target} does not bind: the result is {gap:.3g} {unit} clear of it.",
            unit=TARGET_UNITS[target.kind],
            target=_words(target.name),
            gap=abs(level - target.bound),
        )
        yield Slack(target.kind, {}, text)


def _dear_targets(inputs: Inputs, values: Mapping[str, Any]) -> Iterator[Slack]:
    """A shadow price above what the thing itself costs today shows only that the model is stiff.

    That is a hired worker's wage, a product's price, or all farms' costs by the decare or tonne.
    """
    run, base = values["accounts"], values["base_year"]
    today, layout = base.sector, run.sector.layout
    costs = base.farms @ today.costs.total / 1000
    for target in run.sector.targets:
        if target.kind == "employment_floor":
            hours = inputs.unchanged("farm_norm")["person_year"]
            yardstick = inputs.unchanged("factor_price")["hired_wage"] * hours
        elif target.kind in ("production_floor", "production_ceiling", "import_ceiling"):
            yardstick = base.price[layout.at("product", target.product)]
        elif target.kind in ("land_use_floor", "emission_cap"):
            is_land = target.kind == "land_use_floor"
            each = today.farms.total_area if is_land else today.emissions.indicators["co2e"]
            yardstick = costs / (base.farms @ each / 1000)
        else:
            continue
        price, unit = run.shadow_prices[target.name]
        if price > yardstick > 0:
            text = message(
                "Do not rely on this cost. The {target} takes {price:,.0f} {unit}, while today's "
                "whole cost in the same unit is about {yardstick:,.0f}. Each kind of farm has "
                "fixed methods here, and real farms would find cheaper ways to meet it.",
                target=_words(target.kind),
                price=price,
                unit=unit,
                yardstick=yardstick,
            )
            yield Slack(target.kind, {}, text)


def _first_year_markets(inputs: Inputs, values: Mapping[str, Any]) -> Iterator[Slack]:
    """Where a market changes its way of clearing, the parts of a package do not add up."""
    run, layout, changes = values["accounts"], values["layout"], inputs.scenario.changes
    own = [change for change in changes if change.table.casefold() != "horizon"]
    tables = tuple(dict.fromkeys(change.table.casefold() for change in own))
    if not np.array_equal(run.sector.demand.markup, values["demand"].markup):
        text = message(
            "The change in deliveries of milk meets the rest of the policy in the market, and "
            "never takes the price past the agreed one. So the effect is not the sum of the parts."
        )
        yield Slack(tables, {}, text)
    solved, is_grain = run.equilibrium, inputs.table("threshold_price").array() > 0
    if (stored := solved.exports @ is_grain) > _TRACE:
        text = message(
            "Mills cannot use {stored:,.0f} million kg of grain. It is stored at the target price, "
            "and shows as exports. The cost of storing it is left out.",
            stored=stored,
        )
        yield Slack(tables, {}, text)
    if len({change.lever or change.table for change in own}) > 1:
        moved = np.abs(run.price[layout.port] / values["base_year"].price - 1) > _MISSED
        at_border = moved & (solved.imports + solved.exports > _TRACE)
        if names := [layout.labels("product")[p] for p in layout.final if at_border[p]]:
            text = message(
                "Foreign trade now limits the change in the price of {products}, so the effect "
                "need not be the sum of the parts.",
                products=_words(", ".join(names)),
            )
            yield Slack(tables, {}, text)


def _payments(inputs: Inputs, values: Mapping[str, Any]) -> Iterator[Slack]:
    tables = tuple(spec.name for spec in payments.TABLES if _changed(inputs, spec.name))
    before = values["base_year"].sector.schemes.total
    if not tables or not np.allclose(values["schemes"].total, before, rtol=1e-12):
        return
    if "support_ceiling" in _changed(inputs, "payment_limit"):
        text = message(
            "No model farm reaches the ceiling: the largest get about {most:,.0f} NOK. A few real "
            "farms get more. `nordagri jordmod payments` applies it to every real farm.",
            most=round(values["payments"].total.max() * (1 + values["holdings"].spread), -4),
        )
    else:
        text = message(
            "This alters no payment to a model farm. These are their groups' means, and have no "
            "horticulture, horses, deer, bees or turkeys. `nordagri jordmod payments` applies the "
            "rules to every real farm."
        )
    yield Slack(tables, {}, text)


def _milk(inputs: Inputs, values: Mapping[str, Any]) -> Iterator[Slack]:
    layout, observed = values["layout"], values["observed"].output
    for output, ceiling in inputs.table("quota_ceiling").items():
        most = observed[:, layout.at("output", output)].max() * (1 + values["holdings"].spread)
        if most <= ceiling:
            text = message(
                "No model farm reaches the ceiling: the largest sell about {most:,.0f} litres.",
                most=round(most, -4),
            )
            yield Slack("quota_ceiling", {"output": output}, text)
    if _changed(inputs, "milk_quota") and not values["equilibrium"].quota_rent.any():
        text = message("The quotas no longer bind in any region, so more would add no milk.")
        yield Slack("milk_quota", {}, text)


def _yields(inputs: Inputs, values: Mapping[str, Any]) -> Iterator[Slack]:
    """Why better cows add nothing in the first year, and why better grass may add too much."""
    milk = values["layout"].at("output", "cow_milk")
    could, did, does = (values[x].output[:, milk] for x in ("observed", "unchanged", "livestock"))
    if values["first_year"] and ((could > did) & (does < could)).any():
        text = message(
            "The quotas hold deliveries of milk, and herds cannot shrink in the first year. The "
            "gain from fewer cows comes in the long run."
        )
        yield Slack("farm_output", {"output": "cow_milk"}, text)
    now, before = inputs.table("crop_yield"), inputs.unchanged("crop_yield")
    if (now.array() > before.array())[:, HARVESTS.index("roughage")].any():
        text = message(
            "More grass costs only its fertiliser, and replaces concentrates with no limit on "
            "what animals can eat. So the gain is at most this."
        )
        yield Slack("crop_yield", {"harvest": "roughage"}, text)


def _concessions(inputs: Inputs) -> Iterator[Slack]:
    now, before = inputs.table("herd_limit"), inputs.unchanged("herd_limit")
    for animal in _changed(inputs, "herd_limit"):
        if animal in before and (animal not in now or now[animal] > before[animal]):
            text = message(
                "The model has no pig or poultry farms larger than today's, so it cannot say what "
                "a higher limit would do."
            )
            yield Slack("herd_limit", {"animal": animal}, text)


def _manure(inputs: Inputs, run: SectorAccounts) -> Iterator[Slack]:
    layout, solved = run.sector.layout, run.equilibrium
    regions = [layout.at("region", name) for name in _changed(inputs, "phosphorus_limit")]
    if regions and not solved.spreading_rent[regions].any():
        spare, area = (
            layout.total("region", solved.farms * decares)[regions]
            for decares in (run.sector.manure.spare_area, run.sector.farms.total_area)
        )
        text = message(
            "These regions have room for their manure, with at least {share:.0f} % of the land to "
            "spare. The only cost is that of hauling it to neighbours.",
            share=100 * np.min(spare[area > 0] / area[area > 0], initial=1),
        )
        yield Slack("phosphorus_limit", {}, text)


def _measures(inputs: Inputs, values: Mapping[str, Any]) -> Iterator[Slack]:
    policy, effect = inputs.table("measure_policy"), inputs.table("measure_effect")
    changed = _changed(inputs, "measure_policy")
    offered = dict.fromkeys(key[0] for key in changed if key[1] != "ban" and policy.get(key))
    treated = values["emissions"].treated
    if any(treated[name].amount.any() for name in offered):
        return
    for name in offered:
        if policy.get((name, "ban")) or not effect.get((name, "ceiling")):
            text = message("The measure {measure} is switched off.", measure=_words(name))
        elif values["first_year"]:
            text = message("In the first year, farms take up a measure only if it is required.")
        else:
            text = message(
                "No farm takes up {measure}, since even the cheapest pays {cost:.3g} NOK for each "
                "head, kg of nitrogen or decare that it treats.",
                measure=_words(name),
                cost=effect[name, "cost"] * (1 - effect[name, "cost_spread"]),
            )
        yield Slack("measure_policy", {"climate_measure": name}, text)


def _agreed_prices(inputs: Inputs, values: Mapping[str, Any]) -> Iterator[Slack]:
    layout, run = values["layout"], values["accounts"]
    moved = run.price[layout.port] - values["base_year"].price
    for product, agreed in inputs.table("agreed_price").items():
        reached = moved[layout.at("product", product)]
        if agreed and reached / agreed < 1 - _MISSED:
            text = message(
                "The price of {product} moves by {reached:.2f} NOK of the agreed {agreed:.2f}, "
                "since trade or the rest of the policy holds it back.",
                product=_words(product),
                reached=reached,
                agreed=agreed,
            )
            yield Slack("agreed_price", {"product": product}, text)
