"""Reasons to doubt a run: a floor that holds the answer, a corner, or a number out of all scale.

In 1998 the first two are judged against the bundled scenario that the run starts from. A run of
2024 moves gradually, and is judged by how far it has moved from what was observed.
"""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from nordagri.core.errors import Caveat
from nordagri.core.inputs import Inputs
from nordagri.core.language import message
from nordagri.jordmod.base_year.first_year import DEMAND, RULES_ON_FARMS, needs_time
from nordagri.jordmod.base_year.group_calibration import BaseYear
from nordagri.jordmod.inputs.groups import RESPONSES
from nordagri.jordmod.submodels.accounts import SectorAccounts
from nordagri.jordmod.submodels.limits import Target
from nordagri.methods.balancing import ratio

_MOVED = 0.05  # of a shadow price
_WIPED_OUT = 0.05  # of the starting level
_BOOM = 0.1  # of starting production
_FAR = 0.5  # of the observed level
_DEAR = 2.0  # times the base year's price
_TAKEN = 0.1  # of a market
_MORE_FARMS = 0.1
_HUGE = 1e7

OTHER_DEMAND = message(
    "Demand has shifted, so consumer surplus and economic surplus are measured for other people or "
    "other tastes than in the base. Their change is no gain or loss."
)
_FARMING = ("farms", "employment", "land_use", "capital", "farm_income")


def against_start(run: SectorAccounts, start: SectorAccounts) -> list[Caveat]:
    """What holds the answer, or makes it jump."""
    checks = (_inherited_floors, _unlimited_exports, _lost_products, _emptied_regions)
    return [caveat for check in checks for caveat in check(run, start)]


def _inherited_floors(run: SectorAccounts, start: SectorAccounts) -> Iterator[Caveat]:
    bounds = {target.name: target.bound for target in start.sector.targets}
    held: dict[str, list[Target]] = {}
    for target in run.sector.targets:
        if target.kind.endswith("floor") and bounds.get(target.name) == target.bound:
            now, was = run.shadow_prices[target.name][0], start.shadow_prices[target.name][0]
            if now and abs(now - was) > _MOVED * was:
                held.setdefault(target.kind, []).append(target)
    for table, floors in held.items():
        names = " and ".join(f.name.removesuffix("_floor").replace("_", " ") for f in floors)
        key = "product" if floors[0].product else "group"
        labels = ", ".join(f'"{floor.product or floor.group}"' for floor in floors)
        advice = f'table = "{table}", where = {{ {key} = [{labels}] }}, remove = true'
        text = message(
            "An inherited floor binds on {names}, which cannot fall. To lift it, add a change "
            "with `{advice}`.",
            names=names,
            advice=advice,
        )
        yield Caveat(text, (table.removesuffix("_floor"), "farm_income", "emissions"))


def words(*labels: str) -> str:
    """Labels as a list in a message."""
    return ", ".join(labels).replace("_", " ")


def _by_product(run: SectorAccounts, values: np.ndarray) -> dict[str, float]:
    return dict(zip(run.sector.layout.labels("product"), values.tolist(), strict=True))


def _unlimited_exports(run: SectorAccounts, start: SectorAccounts) -> Iterator[Caveat]:
    unlimited = np.isinf(run.sector.trade.export_limit)
    made = _by_product(start, start.production.sum(axis=0))
    was = _by_product(start, start.equilibrium.exports)
    booms = [
        f"{words(product)} ({was[product]:,.0f} to {sold:,.0f} million)"
        for product, sold in _by_product(run, run.equilibrium.exports * unlimited).items()
        if product in was and sold - was[product] > _BOOM * made[product] + 1e-3
    ]
    if booms:
        yield Caveat(
            message(
                "Exports jump for {products}. Exports are unlimited at the world price, so they "
                "grow until land or feed runs out: the run is on a corner. Set `export_limit` to "
                "what the market abroad would take.",
                products=", ".join(booms),
            ),
            ("production", "net_import", "farm_income", "welfare"),
        )


def _farmed(run: SectorAccounts) -> dict[str, float]:
    return _by_product(run, run.equilibrium.farms @ run.sector.farms.production)


def _by_region(run: SectorAccounts, per_farm: np.ndarray) -> dict[str, float]:
    layout = run.sector.layout
    totals = layout.total("region", run.equilibrium.farms * per_farm)
    return dict(zip(layout.labels("region"), totals.tolist(), strict=True))


def _wiped_out(now: dict[str, float], was: dict[str, float]) -> list[str]:
    return [k for k in now if was.get(k, 0) > 1 and now[k] < _WIPED_OUT * was[k]]


def _lost_products(run: SectorAccounts, start: SectorAccounts) -> Iterator[Caveat]:
    if lost := _wiped_out(_farmed(run), _farmed(start)):
        yield Caveat(
            message(
                "The run is on a corner: farms all but stop producing {products}. Farms of a kind "
                "have the same costs, so they go together, where a real decline would be gradual.",
                products=words(*lost),
            ),
            ("production", "net_import"),
        )


def _emptied_regions(run: SectorAccounts, start: SectorAccounts) -> Iterator[Caveat]:
    land = (_by_region(x, x.sector.farms.total_area) for x in (run, start))
    income = (_by_region(x, x.farm_income) for x in (run, start))
    if lost := ", ".join(dict.fromkeys(_wiped_out(*land) + _wiped_out(*income))):
        yield Caveat(
            message(
                "The run is on a corner: nearly all land use or farm income is lost in {regions}. "
                "A small difference in costs moves a whole production, so the regional pattern is "
                "not robust.",
                regions=lost,
            ),
            _FARMING,
        )


def of_groups(inputs: Inputs, values: Mapping[str, Any]) -> Iterator[Caveat]:
    """What a run of 2024 cannot be trusted on."""
    run, base = values["accounts"], values["base_year"]
    touched = {change.table.casefold() for change in inputs.scenario.changes}
    if values["first_year"]:
        yield from _out_of_time(values["targets"], touched)
    else:
        yield from _far_from_base(run, base)
    yield from _losing_types(run, values["first_year"])
    yield from _dear_products(run, base)
    yield from _lost_markets(run, inputs, values["trade"].tariff)
    if touched & DEMAND:
        yield Caveat(OTHER_DEMAND, ("welfare",))
    if touched and touched <= set(RESPONSES):
        yield Caveat(
            message(
                "The changed assumptions only shape the response to a policy, and the scenario has "
                "none, so this run returns the base year."
            )
        )


def _out_of_time(targets: Sequence[Target], touched: set[str]) -> Iterator[Caveat]:
    rules = {target.kind for target in targets if needs_time(target)}
    if rules := rules - {"process_ceiling", "diet_ceiling"} | (touched & RULES_ON_FARMS):
        yield Caveat(
            message(
                "Farms, land and herds are held in the first year, so these rules do not act: "
                "{rules}. Ask `base_2024` for their effect.",
                rules=words(*sorted(rules)),
            )
        )


def _far_from_base(run: SectorAccounts, base: BaseYear) -> Iterator[Caveat]:
    was = _by_product(run, base.farms @ base.sector.farms.production)
    if far := [k for k, now in _farmed(run).items() if abs(now - was[k]) > _FAR * was[k] > 0]:
        text = message(
            "Farms' output of {products} moves by over half. So far from the base year the "
            "direction holds, but the size rests on the assumed responses.",
            products=words(*far),
        )
        yield Caveat(text, ("production", "net_import", "welfare", *_FARMING))
    if (rise := run.equilibrium.farms.sum() / base.farms.sum() - 1) > _MORE_FARMS:
        text = message(
            "The number of farms rises by {percent:.0f} %. That rests on an assumed response: the "
            "large rises in support of 2022 to 2024 did not measurably slow the exits.",
            percent=100 * rise,
        )
        yield Caveat(text, ("support", *_FARMING))


def _losing_types(run: SectorAccounts, first_year: bool) -> Iterator[Caveat]:
    layout = run.sector.layout
    income = layout.total("farm_type", run.equilibrium.farms * run.farm_income) / 1000
    losing = [k for k, x in zip(layout.labels("farm_type"), income, strict=True) if x < -1]
    if losing and first_year:
        text = message(
            "Farm income is below zero for the types {types}. They are held as they are, but many "
            "would cut back or close within the year.",
            types=words(*losing),
        )
        yield Caveat(text, ("farm_income",))
    elif losing:
        text = message(
            "Farm income is below zero for the types {types}. How large a loss farms will bear "
            "before they close is assumed.",
            types=words(*losing),
        )
        yield Caveat(text, ("farm_income",))


def _lost_markets(run: SectorAccounts, inputs: Inputs, tariff: np.ndarray) -> Iterator[Caveat]:
    """Imports that a lowered tariff lets in to meet a shortage take nothing from farms."""
    layout, imports = run.sector.layout, run.imports * (run.sector.trade.tariff >= tariff)
    # The base year imports what the quotas let in.
    quota, eaten = (inputs.unchanged(name).array() for name in ("import_quota", "consumption"))
    now = ratio(imports[layout.final], run.equilibrium.consumption.sum(axis=0))
    taken = layout.final[now - ratio(quota, eaten)[layout.final] > _TAKEN]
    if len(taken):
        text = message(
            "Imports take a much larger share of the market for {products}. Buyers are taken to "
            "switch as soon as imports are cheaper, so a preference for Norwegian goods would "
            "leave farms more of it.",
            products=words(*(layout.labels("product")[p] for p in taken)),
        )
        yield Caveat(text, ("production", "net_import", "farm_income"))


def _dear_products(run: SectorAccounts, base: BaseYear) -> Iterator[Caveat]:
    rise = _by_product(run, ratio(run.price[run.sector.layout.port], base.price))
    if dear := [product for product, factor in rise.items() if factor > _DEAR]:
        text = message(
            "Prices more than double for {products}. Each kind of farm keeps its methods, so "
            "the model has fewer ways to adapt than Norway would.",
            products=words(*dear),
        )
        yield Caveat(text, ("price", "production", "support", "welfare", *_FARMING))


def huge_numbers(inputs: Inputs, *, only_prices: bool = False) -> list[str]:
    """Changed or edited values far beyond the model's own, in words, the largest first."""
    touched = {change.table.casefold() for change in inputs.scenario.changes}
    touched |= {edit.table.spec.name for edit in inputs.edits}
    found = []
    for table in (inputs.table(name) for name in inputs.table_names if name in touched):
        for key, row in table.rows.items():
            # A ceiling on a payment may well be set out of reach.
            is_price = table.unit(key).startswith("NOK") and table.spec.name != "payment_limit"
            if abs(row.value) >= _HUGE and (is_price or not only_prices):
                place = f"in table '{table.spec.name}', {table.describe(key)}"
                found.append((abs(row.value), f"{place} is {row.value:g} {table.unit(key)}"))
    return [text for _, text in sorted(found, reverse=True)]


def out_of_scale(numbers: list[str]) -> str:
    """What to say of them."""
    more = f", and {len(numbers) - 1} more values are as large" if len(numbers) > 1 else ""
    return (
        f"{numbers[0]}{more}. That is out of all scale with the model's other numbers. Check the "
        "unit; to shut imports out, set import_ceiling to 0, and to lift a limit, remove its row."
    )
