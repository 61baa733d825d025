"""Responses that a policy may be meant to bring, and that the farms of 2024 do not have."""

from collections.abc import Iterator, Mapping
from typing import Any

from nordagri.core.inputs import Inputs
from nordagri.core.language import message
from nordagri.core.page import Slack
from nordagri.jordmod.inputs.sets import HARVESTS

_POOR_GRASS = 0.9  # of the usual yield
_DEAR = 1.25  # times the base year's price
_HORTICULTURE = ("vegetables", "fruit", "berries")


def changed_rows(inputs: Inputs, name: str) -> list[Any]:
    """The keys of a table's rows that the scenario has changed, added or removed."""
    now, before = dict(inputs.table(name).items()), dict(inputs.unchanged(name).items())
    return [key for key in before | now if now.get(key) != before.get(key)]


def left_out(inputs: Inputs, values: Mapping[str, Any]) -> Iterator[Slack]:
    """For the rows that the scenario has changed."""
    yield from _payments_and_taxes(inputs)
    yield from _yields(inputs, values)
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
    is_all_support = changed_rows(inputs, "other_support")
    if any(changed_rows(inputs, name) for name in grazing) and not is_all_support:
        text = message(
            "The share of animals that graze is fixed, so this acts as a payment for each head."
        )
        yield Slack(grazing, {}, text)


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
            "less than the land there is, and owners get other rents on the rest."
        )
        yield Slack(land, {}, text)
    if "interest_rate" in changed_rows(inputs, "factor_price"):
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
            "Farms above the limit shrink and lose scale, while new farms take over the "
            "rest. Farm income counts the new families' pay too, so it can rise all the same."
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
