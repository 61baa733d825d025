"""Responses that a policy may be meant to bring, and that the farms of 2024 do not have."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import numpy as np

from nordagri.core.changes import selected
from nordagri.core.inputs import Inputs
from nordagri.core.language import message
from nordagri.core.page import Slack
from nordagri.core.scenario import Change
from nordagri.jordmod.graphs import given, graph
from nordagri.jordmod.inputs.sets import HARVESTS
from nordagri.jordmod.outputs.caveats import words

_POOR_GRASS = 0.9  # of the usual yield
_DEAR = 1.25  # times the base year's price
_HORTICULTURE = ("vegetables", "fruit", "berries")
_BY_SIZE = (
    *("small_dairy_rate", "dairy_operating_rate", "suckler_operating_rate"),
    *("support_by_size", "support_limit"),
)


def changed_rows(inputs: Inputs, name: str) -> list[Any]:
    """The keys of a table's rows that the scenario has changed, added or removed."""
    now, before = dict(inputs.table(name).items()), dict(inputs.unchanged(name).items())
    return [key for key in before | now if now.get(key) != before.get(key)]


def rows_of(inputs: Inputs, name: str, changes: Iterable[Change]) -> set[Any]:
    """The keys that changes select in a table, even if they leave them as in 2024."""
    own = (change for change in changes if change.table.casefold() == name)
    return {key for change in own for key in selected(inputs.table(name), change)}


def left_out(
    inputs: Inputs, values: Mapping[str, Any], held: Mapping[str, Any] | None
) -> Iterator[Slack]:
    """For the rows that the scenario has changed. ``held`` is its first year, if it has one."""
    yield from _by_size(inputs, values)
    yield from _payments_and_taxes(inputs)
    yield from _yields(inputs, held or values)
    yield from _size_limits(inputs, values)
    if not values["first_year"]:
        yield from _long_run(inputs, values)
    elif changed_rows(inputs, "emission_tax"):
        text = message(
            "Herds and feeding are held in the first year, so the tax cuts no emissions."
        )
        yield Slack("emission_tax", {}, text)


def _payments_and_taxes(inputs: Inputs) -> Iterator[Slack]:
    crops = {key[1] for key in changed_rows(inputs, "area_rate")}
    crops |= set(changed_rows(inputs, "landscape_rate"))
    if "pulses" in crops and "grain" not in crops:
        text = message(
            "The model has no crop of peas or beans. Their payment goes to a fixed share of all "
            "grain land, so it brings no more pulses and replaces no soya, and its cost is too low."
        )
        yield Slack(("area_rate", "landscape_rate"), {}, text)
    if crops & set(_HORTICULTURE) and "roughage" not in crops and crops - set(_HORTICULTURE):
        text = message("Vegetables, fruit and berries are outside the model, and so is their cost.")
        yield Slack(("area_rate", "landscape_rate"), {}, text)
    if changed_rows(inputs, "food_tax"):
        text = message(
            "Buyers respond as if they paid wholesale prices. In the shops the same kroner are a "
            "smaller share of the price, so the change in what is eaten is on the high side."
        )
        yield Slack("food_tax", {}, text)
    grazing = ("pasture_rate", "outfield_rate")
    if any(change.table.casefold() in grazing for change in _aimed(inputs)):
        text = message(
            "The share of animals that graze is fixed, so grazing payments act as payments by head."
        )
        yield Slack(grazing, {}, text)


def _aimed(inputs: Inputs) -> list[Change]:
    """The changes that are more than a part of moving all support alike."""
    changes = inputs.scenario.changes
    return [change for change in changes if not (change.lever or "").startswith("all_support")]


def support_from(changes: list[Change], inputs: Inputs, values: Mapping[str, Any]) -> np.ndarray:
    """NOK a farm that these changes add to what the rest of the scenario pays."""
    rest = inputs.with_only(change for change in inputs.scenario.changes if change not in changes)
    without = graph(inputs.edition, "farms").solve(given(rest)).values if changes else values
    now, before = (x["schemes"].total + x["rates"].total for x in (values, without))
    return now - before


def _turns_on_size(change: Change) -> bool:
    table = change.table.casefold()
    is_limit = table == "payment_limit" and change.lever in (None, "support_ceiling")
    return is_limit or table in _BY_SIZE or table.endswith("_tier") or "tier" in change.where


def _by_size(inputs: Inputs, values: Mapping[str, Any]) -> Iterator[Slack]:
    """What a rule that turns on size does to each size, in the farm type that it moves most."""
    sized = [change for change in _aimed(inputs) if _turns_on_size(change)]
    layout, number = values["layout"], values["base_year"].farms
    moved = support_from(sized, inputs, values) * number / 1000
    if not moved.any():
        return
    kind = int(np.argmax(layout.total("farm_type", np.abs(moved))))
    more, farms = (
        layout.total("size", x * (layout.of["farm_type"] == kind)) for x in (moved, number)
    )
    sizes = zip(layout.labels("size"), more, farms, strict=True)
    text = message(
        "The rules that depend on size change support most for the type {kind}. In thousand NOK a "
        "farm, from the smallest size to the largest: {sizes}.",
        kind=words(layout.labels("farm_type")[kind]),
        sizes=words(*(f"{size} ({round(x / n)})" for size, x, n in sizes if n)),
    )
    yield Slack(tuple(change.table.casefold() for change in sized), {}, text)


def _long_run(inputs: Inputs, values: Mapping[str, Any]) -> Iterator[Slack]:
    layout, land = values["layout"], ("land", "usable_land")
    classes = {key[1] for key in changed_rows(inputs, "land")} | set(
        changed_rows(inputs, "usable_land")
    )
    if classes == {"food_grain"}:
        text = message(
            "Each farm keeps its mix of crops. So less wheat land closes farms that would really "
            "turn to feed grain, and more of it does nothing."
        )
        yield Slack(land, {}, text)
    elif classes:
        text = message(
            "Some land lies idle today, and is farmed if rents rise. So the land in use moves by "
            "less than the land there is. The sum for society values neither the land's other use "
            "nor food security, so subsidised farming counts only as a cost."
        )
        yield Slack(land, {}, text)
    if "interest_rate" in changed_rows(inputs, "factor_price"):
        text = message(
            "Farm income bears the rate on all capital, and income per person-year only on debt. "
            "In the long run prices follow the cost of all capital, as far as imports let them, "
            "which offsets some of that."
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
    if (inputs.table("farm_output").array() < inputs.unchanged("farm_output").array()).any():
        text = message(
            "A loss saves its concentrates, even for animals that die, and no other cost in the "
            "first year. Culling and compensation are left out. Where a shortage raises prices, "
            "farms as a whole can gain by it."
        )
        yield Slack("farm_output", {}, text)
    grass = HARVESTS.index("roughage")
    now, before = (
        read("crop_yield").array()[:, grass] for read in (inputs.table, inputs.unchanged)
    )
    if (now > before).any():
        text = message(
            "More grass replaces up to {pct:.0f} % of a herd's concentrates. The rest has few "
            "buyers, and counts at {paid:.0f} % of the price of fodder. Both shares are assumed.",
            pct=100 * values["response"]["grass_for_concentrates"],
            paid=100 * values["response"]["surplus_grass"],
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
            "Farms above the limit shrink and lose scale. New farms take over, and draw the first "
            "tiers of support again. Farm income counts their pay too, so it can rise all the same."
        )
        yield Slack(("herd_limit", "quota_ceiling"), {}, text)
    now, before = inputs.table("herd_limit"), inputs.unchanged("herd_limit")
    for animal in changed_rows(inputs, "herd_limit"):
        if animal in before and (animal not in now or now[animal] > before[animal]):
            text = message(
                "The model has no pig or poultry farms larger than today's, so it cannot say what "
                "a higher limit would do."
            )
            yield Slack("herd_limit", {"animal": animal}, text)
