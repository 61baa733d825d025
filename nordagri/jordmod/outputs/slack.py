"""Why a change did little or nothing: a tariff or rule that does not bind, and by how much.

Also why it did more or less than would be expected, as a dear target does.
"""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from nordagri.core.inputs import Inputs
from nordagri.core.language import message
from nordagri.core.page import Slack
from nordagri.core.scenario import Change
from nordagri.jordmod.base_year.group_calibration import BaseYear
from nordagri.jordmod.base_year.outlook import GROWN, years_ahead
from nordagri.jordmod.inputs import payments
from nordagri.jordmod.outputs.caveats import words
from nordagri.jordmod.outputs.left_out import changed_rows, left_out, rows_of, support_from
from nordagri.jordmod.outputs.market_limits import market_limits
from nordagri.jordmod.submodels.accounts import SectorAccounts
from nordagri.jordmod.submodels.equations import TARGET_UNITS
from nordagri.jordmod.submodels.limits import Target

_MISSED = 0.05  # of an agreed change in a price


def slack(
    inputs: Inputs, values: Mapping[str, Any], held: Mapping[str, Any] | None
) -> Iterator[Slack]:
    """For the rows that the scenario has changed. ``held`` is its first year, if it has one."""
    accounts = values["accounts"]
    yield from _targets(accounts)
    if "base_year" in values:
        yield from _dear_targets(inputs, values)
        yield from _set_after_growth(inputs)
        yield from _payments(inputs, values)
        yield from left_out(inputs, values, held)
        yield from _milk(inputs, values)
        yield from _manure(inputs, accounts, values["base_year"])
        yield from _agreed_prices(inputs, values)
        yield from _measures(inputs, values)
        tables = tuple({change.table.casefold(): 0 for change in inputs.scenario.changes})
        yield from (Slack(tables, {}, text) for text in market_limits(values, held))
    yield from _tariffs(inputs, values)


def _rounded(value: float) -> float:
    return float(f"{value:.3g}")


def _tariffs(inputs: Inputs, values: Mapping[str, Any]) -> Iterator[Slack]:
    """Of the tariffs that shut imports out, the one nearest to letting them in."""
    run, layout, trade = values["accounts"], values["layout"], values["trade"]
    price, landed = run.price[layout.port], trade.world_price + trade.tariff
    bound, held, shut = inputs.table("tariff"), inputs.table("threshold_price"), {}
    changed = changed_rows(inputs, "tariff")
    for product in changed:
        p = layout.at("product", product)
        if not trade.traded[p]:
            text = message(
                "The model has no trade in {product}, so its tariff does nothing.",
                product=words(product),
            )
            yield Slack("tariff", {"product": product}, text)
        elif product in held and trade.tariff[p] < bound.get(product):
            if set(changed) <= set(dict(held.items())):
                text = message(
                    "The tariff on {product} is only a limit. What is charged is the {charged:.2f} "
                    "NOK that holds the Norwegian price.",
                    product=words(product),
                    charged=max(trade.tariff[p], 0),
                )
                yield Slack("tariff", {"product": product}, text)
        elif not run.equilibrium.imports[p] and landed[p] > price[p] > trade.world_price[p] > 0:
            shut[product] = p
        elif len(changed) > 1 and p not in layout.final and product not in held:
            text = message(
                "The change includes the duty on {product}, which livestock farms pay.",
                product=words(product),
            )
            yield Slack("tariff", {"product": product}, text)
    if not shut:
        return
    if len(shut) > 1:
        text = message(
            "The tariffs still shut out imports beyond the quotas for {products}.",
            products=words(*shut),
        )
        yield Slack("tariff", {"product": list(shut)}, text)
    product = min(shut, key=lambda name: landed[shut[name]] / price[shut[name]])
    p = shut[product]
    text = message(
        "The tariff still shuts {product} out. Imports would cost {landed:.2f} NOK, "
        "{gap:.0f} % above the Norwegian price. They start at a tariff below {tariff:.2f} "
        "NOK, and sooner if the world price is below the {world:.2f} NOK taken here.",
        product=words(product),
        landed=landed[p],
        gap=100 * (landed[p] / price[p] - 1),
        tariff=price[p] - trade.world_price[p],
        world=trade.world_price[p],
    )
    yield Slack("tariff", {"product": product}, text)


def _targets(run: SectorAccounts) -> Iterator[Slack]:
    solved, products = run.equilibrium, ("", *run.sector.layout.labels("product"))
    for target, dual in zip(run.sector.targets, solved.target_dual, strict=True):
        if target.kind in ("process_ceiling", "diet_ceiling"):
            continue
        if dual:
            yield from _cost_of(target, dual, run)
            continue
        level = target.farms @ solved.farms + target.imports @ run.imports
        level += target.processes @ solved.national("processing")
        level += np.sum(target.consumed * solved.consumption)
        text = message(
            "The {target} does not bind: the result is {gap:.3g} {unit} clear of it.",
            unit=TARGET_UNITS[target.kind],
            target=words(target.name if target.product in products else target.kind),
            gap=abs(level - target.bound),
        )
        yield Slack(target.kind, {}, text)


def _cost_of(target: Target, dual: float, run: SectorAccounts) -> Iterator[Slack]:
    """The subsidy or levy behind a target, which is most of who gains and who pays."""
    price, unit = run.shadow_prices[target.name]
    said = {"nok": _rounded(price), "unit": unit, "mnok": abs(dual * target.bound)}
    if target.kind == "emission_cap":
        text = message(
            "Farms buy permits for all that they emit, at {nok:,.0f} {unit}, and so pay the "
            "state {mnok:,.0f} million NOK.",
            **said,
        )
    elif target.kind == "self_sufficiency_floor":
        text = message(
            "The floor is met at least cost: by a levy on imported food and feed, and a subsidy "
            "on food in the shops. Prices are those before the subsidy."
        )
    elif target.payer == "sector" or not target.bound:
        return
    elif dual > 0:
        text = message(
            "The floor takes a subsidy of {nok:,.9g} {unit}, which is paid on all of it: "
            "{mnok:,.0f} million NOK.",
            **said,
        )
    else:
        text = message(
            "The ceiling acts as a levy of {nok:,.9g} {unit}, which brings the state "
            "{mnok:,.0f} million NOK. Under a quota, its holders would keep that.",
            **said,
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
                "Do not rely on this cost. The {target} takes {nok:,.9g} {unit}, while today's "
                "whole cost in the same unit is about {yardstick:,.9g}. Each kind of farm has "
                "fixed methods here, and real farms would find cheaper ways to meet it.",
                target=words(target.kind),
                nok=_rounded(price),
                unit=unit,
                yardstick=_rounded(yardstick),
            )
            yield Slack(target.kind, {}, text)


def _set_after_growth(inputs: Inputs) -> Iterator[Slack]:
    setting = [change for change in inputs.scenario.changes if change.set is not None]
    if years_ahead(inputs):
        text = message(
            "The value that is set is that of the later year, and replaces the growth until then. "
            "So the change is not that from the table of 2024: for that, use `multiply` or `add`."
        )
        for table, where in GROWN:
            grown = rows_of(inputs, table, [Change(table, where, add=0)])
            if grown & rows_of(inputs, table, setting):
                yield Slack(table, where, text)


def _payments(inputs: Inputs, values: Mapping[str, Any]) -> Iterator[Slack]:
    tables = tuple(spec.name for spec in payments.TABLES if changed_rows(inputs, spec.name))
    changes = [change for change in inputs.scenario.changes if change.table.casefold() in tables]
    if not changes or not np.allclose(support_from(changes, inputs, values), 0):
        return
    if "support_ceiling" in changed_rows(inputs, "payment_limit"):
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
    now, before = (read("milk_quota").array(np.inf) for read in (inputs.table, inputs.unchanged))
    if (now < before).any() and not (now > before).any():
        text = message(
            "In the long run no target price holds milk, so less of it sells for more behind the "
            "tariffs. At an unchanged price, a cut in quotas would lower farm income."
        )
        milk = layout.at("product", "cow_milk")
        is_dearer = values["accounts"].price[layout.port, milk] > values["base_year"].price[milk]
        if is_dearer and values["equilibrium"].quota_rent.any() and not values["first_year"]:
            yield Slack("milk_quota", {}, text)
    elif (now > before).any() and not values["equilibrium"].quota_rent.any():
        text = message("The quotas no longer bind in any region, so more would add no milk.")
        yield Slack("milk_quota", {}, text)
    elif (now > before).any() and np.isfinite(now).all():
        text = message(
            "Many farms cannot use more quota without building. So deliveries are taken to follow "
            "at most {pct:.0f} % of a rise in quotas, before prices respond.",
            pct=100 * values["response"]["quota_rise"],
        )
        yield Slack("milk_quota", {}, text)


def _manure(inputs: Inputs, run: SectorAccounts, base: BaseYear) -> Iterator[Slack]:
    layout, solved = run.sector.layout, run.equilibrium
    rows = rows_of(inputs, "phosphorus_limit", inputs.scenario.changes)
    regions = sorted(layout.at("region", name) for (name,) in rows)
    if regions and not solved.spreading_rent[regions].any():
        spare, area = (
            layout.total("region", solved.farms * decares)[regions]
            for decares in (run.sector.manure.spare_area, run.sector.farms.total_area)
        )
        text = message(
            "These regions have room for their manure, with at least {pct:.0f} % of the land to "
            "spare. So the limit only changes what is hauled to neighbours.",
            pct=100 * np.min(spare[area > 0] / area[area > 0], initial=1),
        )
        yield Slack("phosphorus_limit", {}, text)
    had_room = layout.total("region", base.farms * base.sector.manure.spare_area) > 0
    is_full = ~had_room & (solved.spreading_rent > 0)
    if full := [layout.labels("region")[r] for r in regions if is_full[r]]:
        text = message(
            "Room to spread manure is short in {regions} either way, and farms pay for "
            "it. So the effect there follows a farm's land more than its manure.",
            regions=words(*full),
        )
        yield Slack("phosphorus_limit", {}, text)


def _measures(inputs: Inputs, values: Mapping[str, Any]) -> Iterator[Slack]:
    policy, effect = inputs.table("measure_policy"), inputs.table("measure_effect")
    changed = changed_rows(inputs, "measure_policy")
    used = {name for name, treated in values["emissions"].treated.items() if treated.amount.any()}
    # A subsidy for each tonne is meant to pass the dearer measures by.
    quiet = ("ban", "subsidy") if used else ("ban",)
    offered = dict.fromkeys(key[0] for key in changed if key[1] not in quiet and policy.get(key))
    for name in (name for name in offered if name not in used):
        if policy.get((name, "ban")) or not effect.get((name, "ceiling")):
            text = message("The measure {measure} is switched off.", measure=words(name))
        elif values["first_year"]:
            text = message("In the first year, farms take up a measure only if it is required.")
        else:
            text = message(
                "No farm takes up {measure}, since even the cheapest pays {cost:.3g} NOK for each "
                "head, kg of nitrogen or decare that it treats.",
                measure=words(name),
                cost=effect[name, "cost"] * (1 - effect[name, "cost_spread"]),
            )
        yield Slack("measure_policy", {"climate_measure": name}, text)


def _agreed_prices(inputs: Inputs, values: Mapping[str, Any]) -> Iterator[Slack]:
    layout, run = values["layout"], values["accounts"]
    moved = run.price[layout.port] - values["base_year"].price
    for product, agreed in inputs.table("agreed_price").items():
        reached = moved[layout.at("product", product)]
        if agreed and abs(reached / agreed - 1) > _MISSED:
            text = message(
                "The price of {product} moves by {reached:.2f} NOK and not by the agreed "
                "{agreed:.2f}, because of trade or the rest of the policy.",
                product=words(product),
                reached=reached,
                agreed=agreed,
            )
            yield Slack("agreed_price", {"product": product}, text)
