"""KRAM's solved years as one labelled dataset."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import xarray as xr

from nordagri.core.errors import SolveError
from nordagri.core.graph import Step
from nordagri.kram.inputs.schema.sets import INDICATORS
from nordagri.kram.inputs.territories import COUNTRY
from nordagri.kram.model import Setup
from nordagri.kram.outputs import coast
from nordagri.kram.outputs.balances import gaps
from nordagri.kram.outputs.coordinates import labelled
from nordagri.kram.submodels.accounts import compensation
from nordagri.kram.submodels.accounts.capital import net_rent
from nordagri.kram.submodels.accounts.land_use import Retired
from nordagri.kram.submodels.exchanges import Stocks, Structure
from nordagri.methods.balancing import ratio

MILLION = 1e6
_FLOW_UNITS = {
    "nitrogen": "thousand t N",
    "phosphorus": "thousand t P",
    "ammonia": "thousand t N",
    "methane": "thousand t CH4",
    "nitrous_oxide": "thousand t N2O",
}
_Variables = dict[str, tuple[str, Any, str]]


def dataset(setup: Setup, steps: Sequence[Step]) -> xr.Dataset:
    """Each year as it was carried out, by group, with its three-year plan for crops and herds."""
    steps = [replace(step, values=compensation.booked(step.values)) for step in steps]
    befores = [setup.before, *(step.values for step in steps)]
    years = [
        _year(step, b["structure"], b["stocks"], b["expected_price"])
        | _climate(step, b["retired"])
        | coast.variables(setup, step)
        for step, b in zip(steps, befores, strict=False)
    ]
    variables = {
        name: (f"year {axes}", [year[name][1] for year in years], unit)
        for name, (axes, _, unit) in years[0].items()
    }
    residuals = [step.loops[0].residuals for step in steps]
    longest = max(map(len, residuals))
    padded = [[*found, *[np.nan] * (longest - len(found))] for found in residuals]
    variables["residual"] = ("year iteration", padded, "relative")

    accounts, layout = steps[0].values["accounts"], setup.base.layout
    data = labelled(
        setup.base,
        variables,
        year=[step.year for step in steps],
        iteration=list(range(1, longest + 1)),
        entry=list(accounts.money),
        capital_entry=list(steps[0].values["capital_costs"]),
        **{f"{n}_entry": list(e) for n, e in steps[0].values["welfare"]._asdict().items()},
        balance=list(gaps(steps[0].values, setup.before["structure"], setup.before["stocks"])),
        land_flow=list(steps[0].values["conditions"].land_use.co2e),
        product_unit=("product", list(layout.products.columns["unit"].values())),
        product_role=("product", list(layout.products.columns["role"].values())),
        indicator_unit=("indicator", list(INDICATORS.values())),
        species=("animal", list(layout.animals.columns["species"].values())),
        crop_kind=("crop", list(layout.crops.columns["crop_kind"].values())),
        **coast.coordinates(setup.base),
        **{f"{account}_flow": list(sources) for account, sources in accounts.flows.items()},
    )
    _refuse_open_balances(data["balance_gap"], max(1e-3, 100 * setup.loop.tolerance))
    return data.assign(_rule_prices(setup, steps))


def _rule_prices(setup: Setup, steps: Sequence[Step]) -> dict[str, xr.DataArray]:
    """The shadow prices of the modeller's own rules, if there are any."""
    if not (rules := setup.programme.own_rules):
        return {}
    labels = {
        "rule": [r.item if r.territory == COUNTRY else f"{r.item} in {r.territory}" for r in rules],
        "rule_item": ("rule", [r.item for r in rules]),
        "rule_territory": ("rule", [r.territory for r in rules]),
        "rule_unit": ("rule", [r.unit for r in rules]),
    }
    units = {"units": " or ".join(dict.fromkeys(r.unit for r in rules))}
    prices = [step.values["rule_price"] for step in steps]
    return {"rule_price": xr.DataArray(prices, labels, ("year", "rule"), attrs=units)}


def _year(
    step: Step, structure: Structure, stocks: Stocks, expected_price: np.ndarray
) -> _Variables:
    v = step.values
    plan, fields, rations, harvest, market, accounts = (
        v[name] for name in ("plan", "fields", "rations", "harvest", "market", "accounts")
    )
    grown, kept = v["base"].groups.area > 0, v["base"].groups.herd > 0

    def only(exists: np.ndarray, values: np.ndarray) -> np.ndarray:
        return np.where(exists, values[0], np.nan)

    def in_millions(entries: dict[str, np.ndarray]) -> np.ndarray:
        return np.column_stack(list(entries.values())) / MILLION

    money, capital = in_millions(accounts.money), in_millions(v["capital_costs"])
    bought_in = plan.emergency[0].sum(axis=0) + harvest.fodder_shortfall.clip(min=0).sum(axis=0)
    conditions = v["conditions"]
    bill = conditions.norms.but(input_price=conditions.before.input_price).pesticide_cost
    sprayed = (1 - conditions.norms.national["pesticide_cut"]) * v["area"][0] @ bill
    indicator = dict(zip(INDICATORS, accounts.indicators.T / MILLION, strict=True))
    found: _Variables = {
        "area": ("group crop", v["area"][0], "ha"),
        "animals": ("group animal", v["herd"][0], "head"),
        "planned_area": ("horizon group crop", v["area"], "ha"),
        "planned_animals": ("horizon group animal", v["herd"], "head"),
        "farms": ("group", structure.holdings, "holdings"),
        "housing": ("group animal", structure.housing, "places"),
        "production": ("group product", harvest.production, "t or head"),
        "harvest": ("group crop", harvest.crops, "t"),
        "fresh_harvest": (
            "group",
            harvest.crops @ v["conditions"].norms.crop["fresh_weight"] / 1000,
            "million kg",
        ),
        "net_sales": ("group product", accounts.ledger.sales, "t or head"),
        "roughage_fed": ("group product", plan.fed[0], "t DM"),
        "planned_yield": ("group crop", only(grown, fields.crop_yield), "t/ha"),
        "utilised_nitrogen": ("group crop", only(grown, fields.utilised_nitrogen), "kg N/ha"),
        "mineral_nitrogen": ("group crop", only(grown, fields.mineral_nitrogen), "kg N/ha"),
        "manure_spread": (
            "group manure technique",
            fields.manure_spread[0][..., None] * fields.technique_share[0],
            "kg N",
        ),
        "manure_bought": ("group manure", v["manure_bought"][0], "kg N"),
        "overdressing": ("group", fields.overdressing[0], "kg N"),
        "nitrogen_quota": ("group", plan.nitrogen_quota[0], "kg N"),
        "straw_ploughed": ("group", v["straw_ploughed"][0], "t"),
        "concentrate": ("group animal", only(kept, rations.concentrate), "t/head"),
        "output_per_head": ("group animal", only(kept, rations.main_output), "t/head"),
        "pesticides": ("group", sprayed / MILLION, "million DKK"),
        "above_nitrogen_quota": ("group", plan.levels["levy_full"][0], "kg N"),
        "hired_labour": ("group", plan.hired_hours[0], "hours"),
        "culled": ("group animal", plan.culled[0], "head"),
        "emergency_fodder": ("product", bought_in, "t"),
        "catch_crop": ("group cover", plan.catch_crop[0], "ha"),
        "leaching": ("group crop", only(grown, fields.leaching), "kg N/ha"),
        "price": ("product", market.price * v["conditions"].paid.price_level, "DKK per t or head"),
        "real_price": ("product", market.price, "DKK per t or head"),
        "expected_price": ("product", expected_price[0], "DKK per t or head"),
        "home_demand": ("product", market.home_demand, "t"),
        "net_exports": ("product", market.net_exports, "t or head"),
        "unsold": ("product", market.unsold, "t"),
        "account": ("group entry", money, "million DKK"),
        "income": ("group", money.sum(axis=1), "million DKK"),
        "capital_cost": ("group capital_entry", capital, "million DKK"),
        "operating_result": ("group", money.sum(axis=1) - capital.sum(axis=1), "million DKK"),
        "land_rent": ("group", net_rent(v["situation"], plan), "DKK/ha"),
        "milk_quota_rent": ("group", v["milk_quota_rent"][0], "DKK/t"),
        "beet_quota_rent": ("group", v["beet_quota_rent"][0], "DKK/t"),
        "nitrogen_quota_price": ("group", fields.quota_price[0], "DKK/kg N"),
        "cap_price": ("territory indicator", v["cap_price"][0], "DKK per t CO2e or kg"),
        "co2e": ("group", indicator["co2e"], "million t CO2e"),
        "livestock_co2e": ("group", indicator["livestock_co2e"], "million t CO2e"),
        "balance_gap": ("balance", list(gaps(v, structure, stocks).values()), "relative"),
    }
    for name, entries in v["welfare"]._asdict().items():
        found[f"{name}_account"] = (f"group {name}_entry", in_millions(entries), "million DKK")
        found[name] = ("group", in_millions(entries).sum(axis=1), "million DKK")
    for account, sources in accounts.flows.items():
        found[account] = (f"group {account}_flow", in_millions(sources), _FLOW_UNITS[account])
    return found


def _climate(step: Step, retired: Retired) -> _Variables:
    """Abatement measures, and the land."""
    conditions, measures = step.values["conditions"], step.values["accounts"].measures
    land, tonnes = conditions.land_use, "million t CO2e"
    by_source = np.column_stack(list(land.co2e.values())) / MILLION
    return {
        "adoption": ("group measure", ratio(measures.treated, measures.reach), "share"),
        "measure_reach": ("group measure", measures.reach / MILLION, tonnes),
        "abatement": ("group measure", measures.co2e / MILLION, tonnes),
        "measure_cost": ("group measure", measures.cost / MILLION, "million DKK"),
        "land_retired": ("group use", land.retired, "ha"),
        "land_target_price": ("territory use", retired.price, "DKK/ha"),
        "land_emissions": ("group land_flow", by_source, tonnes),
        "land_co2e": ("group", by_source.sum(axis=1), tonnes),
        "liming_co2": ("group", step.values["area"][0] @ conditions.liming / MILLION, tonnes),
    }


def _refuse_open_balances(gap: xr.DataArray, allowed: float) -> None:
    if (is_open := ~(gap.to_numpy() <= allowed)).any():
        year, balance = np.argwhere(is_open)[0]
        found = gap[year, balance]
        raise SolveError(
            f"In {found.year.item()}, the {found.balance.item()} balance is off by "
            f"{found.item():.2g} of its flows"
        )
