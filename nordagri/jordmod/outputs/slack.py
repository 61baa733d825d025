"""Why a change did little or nothing: a tariff or rule that does not bind, and by how much.

Also why it did more or less than would be expected, as a dear target does.
"""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from nordagri.core.inputs import Inputs
from nordagri.core.language import message
from nordagri.core.page import Slack
from nordagri.jordmod.inputs import payments
from nordagri.jordmod.inputs.sets import HARVESTS
from nordagri.jordmod.outputs.market_limits import market_limits
from nordagri.jordmod.submodels.accounts import SectorAccounts
from nordagri.jordmod.submodels.equations import TARGET_UNITS
from nordagri.jordmod.submodels.limits import Target

_MISSED = 0.02  # of an agreed change in a price
_POOR_GRASS = 0.9  # of the usual yield
_DEAR = 1.25  # times the base year's price
_HORTICULTURE = ("vegetables", "fruit", "berries")


def slack(
    inputs: Inputs, values: Mapping[str, Any], held: Mapping[str, Any] | None
) -> Iterator[Slack]:
    """For the rows that the scenario has changed. ``held`` is its first year, if it has one."""
    accounts = values["accounts"]
    yield from _targets(accounts)
    if "base_year" in values:
        yield from _dear_targets(inputs, values)
        yield from _payments(inputs, values)
        yield from _left_out(inputs, values)
        yield from _milk(inputs, values)
        yield from _yields(inputs, values)
        yield from _size_limits(inputs, values)
        yield from _manure(inputs, accounts)
        yield from _agreed_prices(inputs, values)
        yield from _measures(inputs, values)
        tables = tuple({change.table.casefold(): 0 for change in inputs.scenario.changes})
        yield from (Slack(tables, {}, text) for text in market_limits(values, held))
    yield from _tariffs(inputs, values)


def _changed(inputs: Inputs, name: str) -> list[Any]:
    now, before = dict(inputs.table(name).items()), dict(inputs.unchanged(name).items())
    return [key for key in before | now if now.get(key) != before.get(key)]


def _words(label: str) -> str:
    return label.replace("_", " ")


def _tariffs(inputs: Inputs, values: Mapping[str, Any]) -> Iterator[Slack]:
    """Of the tariffs that shut imports out, the one nearest to letting them in."""
    run, layout, trade = values["accounts"], values["layout"], values["trade"]
    price, landed = run.price[layout.port], trade.world_price + trade.tariff
    bound, held, shut = inputs.table("tariff"), inputs.table("threshold_price"), {}
    changed = _changed(inputs, "tariff")
    for product in changed:
        p = layout.at("product", product)
        if not trade.traded[p]:
            text = message(
                "The model has no trade in {product}, so its tariff does nothing.",
                product=_words(product),
            )
            yield Slack("tariff", {"product": product}, text)
        elif product in held and trade.tariff[p] < bound.get(product):
            if set(changed) <= set(dict(held.items())):
                text = message(
                    "The tariff on {product} is only a limit. What is charged is the {charged:.2f} "
                    "NOK that holds the Norwegian price.",
                    product=_words(product),
                    charged=max(trade.tariff[p], 0),
                )
                yield Slack("tariff", {"product": product}, text)
        elif not run.equilibrium.imports[p] and landed[p] > price[p] > trade.world_price[p] > 0:
            shut[product] = p
    if not shut:
        return
    if len(shut) > 1:
        text = message(
            "The tariffs still shut out imports beyond the quotas for {products}.",
            products=_words(", ".join(shut)),
        )
        yield Slack("tariff", {"product": list(shut)}, text)
    product = min(shut, key=lambda name: landed[shut[name]] / price[shut[name]])
    p = shut[product]
    text = message(
        "The tariff still shuts {product} out. Imports would cost {landed:.2f} NOK, "
        "{gap:.0f} % above the Norwegian price. They start at a tariff below {tariff:.2f} "
        "NOK, and sooner if the world price is below the {world:.2f} NOK taken here.",
        product=_words(product),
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
            target=_words(target.name if target.product in products else target.kind),
            gap=abs(level - target.bound),
        )
        yield Slack(target.kind, {}, text)


def _cost_of(target: Target, dual: float, run: SectorAccounts) -> Iterator[Slack]:
    """The subsidy or levy behind a target, which is most of who gains and who pays."""
    price, unit = run.shadow_prices[target.name]
    said = {"nok": float(f"{price:.3g}"), "unit": unit, "mnok": abs(dual * target.bound)}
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
                "Do not rely on this cost. The {target} takes {price:,.0f} {unit}, while today's "
                "whole cost in the same unit is about {yardstick:,.0f}. Each kind of farm has "
                "fixed methods here, and real farms would find cheaper ways to meet it.",
                target=_words(target.kind),
                price=price,
                unit=unit,
                yardstick=yardstick,
            )
            yield Slack(target.kind, {}, text)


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


def _left_out(inputs: Inputs, values: Mapping[str, Any]) -> Iterator[Slack]:
    """Responses that a policy may be meant to bring, and that the model does not have."""
    crops = {key[1] for key in _changed(inputs, "area_rate")}
    crops |= set(_changed(inputs, "landscape_rate"))
    if "pulses" in crops and "grain" not in crops:
        text = message(
            "The model has no crop of peas or beans. Their payment goes to a fixed share of all "
            "grain land, so it brings no more pulses and replaces no soya, and its cost is too low."
        )
        yield Slack(("area_rate", "landscape_rate"), {}, text)
    if crops & set(_HORTICULTURE) and "roughage" not in crops and crops - set(_HORTICULTURE):
        text = message("Vegetables, fruit and berries are outside the model, and so is their cost.")
        yield Slack(("area_rate", "landscape_rate"), {}, text)
    if _changed(inputs, "food_tax"):
        text = message(
            "Buyers respond as if they paid wholesale prices. In the shops the same kroner are a "
            "smaller share of the price, so the change in what is eaten is on the high side."
        )
        yield Slack("food_tax", {}, text)
    grazing = ("pasture_rate", "outfield_rate")
    if any(_changed(inputs, name) for name in grazing) and not _changed(inputs, "headage_rate"):
        text = message(
            "The share of animals that graze is fixed, so this acts as a payment for each head."
        )
        yield Slack(grazing, {}, text)
    if values["first_year"]:
        text = message(
            "Herds and feeding are held in the first year, so the tax cuts no emissions."
        )
        if _changed(inputs, "emission_tax"):
            yield Slack("emission_tax", {}, text)
        return
    layout, land = values["layout"], ("land", "usable_land")
    classes = {key[1] for key in _changed(inputs, "land")} | set(_changed(inputs, "usable_land"))
    if classes == {"food_grain"}:
        text = message(
            "Each farm keeps its mix of crops. So less wheat land closes farms that would really "
            "turn to feed grain, and more of it does nothing."
        )
        yield Slack(land, {}, text)
    elif classes:
        text = message(
            "Some land lies idle today, and is farmed if rents rise. So the land "
            "in use moves by less than the land there is, and owners get other rents on the rest."
        )
        yield Slack(land, {}, text)
    if "interest_rate" in _changed(inputs, "factor_price"):
        text = message(
            "Farm income bears the rate on all capital, and income per person-year only on debt. "
            "In the long run prices move to pay the rate on own capital too, which makes up for "
            "most of that."
        )
        yield Slack("factor_price", {"price": "interest_rate"}, text)
    for protein in {product for (product, _), _ in inputs.table("feed_substitute").items()}:
        p = layout.at("product", protein)
        if values["accounts"].price[layout.port, p] > _DEAR * values["base_year"].price[p]:
            text = message(
                "All protein feed is imported here, and only grain can replace it. Norwegian peas, "
                "beans and rapeseed would expand, which would add to self-sufficiency."
            )
            yield Slack(("tariff", "world_price", "import_ceiling"), {"product": protein}, text)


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
    elif (inputs.table("milk_quota").array() > inputs.unchanged("milk_quota").array()).any():
        text = message(
            "Many farms cannot use more quota without building. So deliveries are taken to follow "
            "only {pct:.0f} % of a rise in quotas, before prices respond.",
            pct=100 * values["response"]["quota_rise"],
        )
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
    grass = HARVESTS.index("roughage")
    now, before = (
        read("crop_yield").array()[:, grass] for read in (inputs.table, inputs.unchanged)
    )
    if (now > before).any():
        text = message(
            "More grass costs only its fertiliser. It replaces up to {pct:.0f} % of a herd's "
            "concentrates, and the rest is counted at the price of fodder. No land is given up.",
            pct=100 * values["response"]["grass_for_concentrates"],
        )
        yield Slack("crop_yield", {"harvest": "roughage"}, text)
    if (now < _POOR_GRASS * before).any():
        text = message(
            "Missing grass is made up with concentrates alone. Real herds need the fibre, so farms "
            "would also buy fodder, farm more land or keep fewer animals."
        )
        yield Slack("crop_yield", {"harvest": "roughage"}, text)


def _size_limits(inputs: Inputs, values: Mapping[str, Any]) -> Iterator[Slack]:
    if not values["first_year"] and (values["livestock"].output < values["observed"].output).any():
        text = message(
            "Farms above the limit shrink and each earns less, while new farms take over the "
            "rest. Farm income counts the new families' pay too, so it can rise all the same."
        )
        yield Slack(("herd_limit", "quota_ceiling"), {}, text)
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
