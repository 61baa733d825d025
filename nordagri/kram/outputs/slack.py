"""Why a rule or a payment did nothing, or less than it seems to, and by how much."""

from collections.abc import Iterator, Sequence

import numpy as np

from nordagri.core.graph import Step
from nordagri.core.language import message
from nordagri.core.roles import Slack
from nordagri.kram.inputs.schema.abatement import REWETTED, USES
from nordagri.kram.inputs.schema.sets import INDICATORS, LIVESTOCK_CO2E
from nordagri.kram.inputs.territories import COUNTRY
from nordagri.kram.outputs import coast
from nordagri.kram.submodels.deduction import unrewarded
from nordagri.methods.abatement import limits as uptake_limits
from nordagri.methods.balancing import ratio

_BINDS = 1e-4  # of a limit
_FEW = 1e-3  # of all area payments
_MUCH = 0.15  # of a subsidy, or of a cut
_FAR_DEARER = 1.5
_DEGRESSION = "payment_degression"


def slack(steps: Sequence[Step]) -> Iterator[Slack]:
    """A limit is named only if it is idle in every year, with its room in the tightest of them."""
    yield from _caps(steps)
    yield from _exports(steps)
    yield from _milk_quota(steps)
    yield from _payments(steps)
    yield from _measures(steps)
    yield from _catch_crops(steps[-1])
    yield from _cover(steps[-1])
    yield from _land(steps[-1])
    yield from coast.slack(steps)


def _least_room(limit: np.ndarray, used: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Per cent that is left under each idle limit, or NaN, and the position of that year."""
    holds = np.isfinite(limit)
    level = np.where(holds, limit, 0.0)
    room = np.where(holds, ratio(level - used, np.abs(level)), np.inf)
    least = room.min(axis=0)
    return np.where(np.isfinite(least) & (least > _BINDS), 100 * least, np.nan), room.argmin(axis=0)


def _caps(steps: Sequence[Step]) -> Iterator[Slack]:
    territories = steps[0].values["base"].groups.territories
    caps = np.stack([step.values["conditions"].cap[0] for step in steps])
    loads = territories.total(np.stack([step.values["accounts"].indicators for step in steps]))
    prices = np.stack([step.values["cap_price"][0] for step in steps])
    room, when = _least_room(caps, loads)
    regions = steps[0].values["base"].layout.regions.labels
    for r, i in np.argwhere(np.isfinite(caps).any(axis=0)):
        place, indicator, price = territories.labels[r], list(INDICATORS)[i], prices[:, r, i]
        if not (price.any() or np.isnan(room[r, i])):
            text = message(
                "The cap on {indicator} in {place} does not bind: even in {year}, farms stay "
                "{room:.1f} % below it.",
                indicator=indicator.replace("_", " "),
                place=place,
                year=steps[when[r, i]].year,
                room=room[r, i],
            )
        elif np.isfinite(caps[-1, r, i]) and price.max() > _FAR_DEARER * price[-1]:
            text = message(
                "The shadow price is {first:,.0f} DKK in {year}, and only {last:,.0f} by {end}. "
                "Farms take years to adjust, and the base changes too.",
                first=price.max(),
                year=steps[int(price.argmax())].year,
                last=price[-1],
                end=steps[-1].year,
            )
        else:
            continue
        if place == COUNTRY:
            yield Slack(("national_cap", "national_cut"), {"indicator": indicator}, text)
        elif place in regions:
            yield Slack("regional_cap", {"region": place, "indicator": indicator}, text)


def _exports(steps: Sequence[Step]) -> Iterator[Slack]:
    limits = np.stack([step.values["conditions"].export_limit[0] for step in steps])
    exports = np.stack([step.values["market"].net_exports for step in steps])
    # Weaners are limited along with piglets, and hardly any are exported.
    total = np.where(np.isfinite(limits), limits, 0.0).sum(axis=1)
    limited = np.where(np.isfinite(limits).any(axis=1), total, np.inf)
    if np.any(np.isclose(exports, limits, rtol=_BINDS) & (limits > 0)):
        return
    room, when = _least_room(limited, (exports * np.isfinite(limits)).sum(axis=1))
    if not np.isnan(room):
        text = message(
            "The limit on exports does not bind: even in {year}, they are {room:.1f} % below it.",
            year=steps[int(when)].year,
            room=float(room),
        )
        yield Slack("export_policy", {"instrument": "cut"}, text)


def _milk_quota(steps: Sequence[Step]) -> Iterator[Slack]:
    if any(step.values["milk_quota_rent"][0].any() for step in steps):
        return
    quotas, milk = [], []
    for step in steps:
        x, share = step.values["situation"], step.values["conditions"].quota["milk"][0]
        has_one = np.isfinite(share)
        quotas.append(share[has_one] @ x.structure.milk_quota_base[has_one] or np.inf)
        milk.append(step.values["harvest"].production[has_one, x.base.layout.milk].sum())
    room, when = _least_room(np.array(quotas), np.array(milk))
    if not np.isnan(room):
        text = message(
            "The milk quota does not bind: even in {year}, milk stays {room:.1f} % below it.",
            year=steps[int(when)].year,
            room=float(room),
        )
        yield Slack("quota", {"product": "milk"}, text)


def _payments(steps: Sequence[Step]) -> Iterator[Slack]:
    years = [step.values["conditions"] for step in steps]
    if not any(year.tax[0, :, LIVESTOCK_CO2E].any() for year in years):
        text = message(
            "The deduction does nothing, since there is no livestock tax in these years."
        )
        yield Slack("policy", {"instrument": "livestock_deduction"}, text)
        yield Slack("national_policy", {"instrument": "deduction_paid_out"}, text)
    measures, zones = years[-1].norms.measures, years[-1].groups.territories.zones
    lost = unrewarded(years[-1], np.stack([measures.base_uptake] * len(zones.members)))
    is_taxed = years[-1].tax[0, :, LIVESTOCK_CO2E].any()
    if is_taxed and lost[0][:, measures.cost > 0].mean() > _MUCH:
        text = message(
            "A farm never gets more back than it owes. With so high a deduction, much of a cut "
            "saves no tax, so farms cut less than the rate alone would make them."
        )
        yield Slack("policy", {"instrument": "livestock_deduction"}, text)
    kept = min(ratio(y.area_payment.average[0], y.policy["area_payment"][0]).min() for y in years)
    if kept > 1 - _FEW:
        text = message("Hardly any farm gets area payments that are large enough to be cut.")
        yield Slack("national_policy", {"instrument": ("payment_ceiling", _DEGRESSION)}, text)
    if not any(year.national[_DEGRESSION][0] for year in years):
        text = message("The threshold does nothing, since no share is withheld above it.")
        yield Slack("national_policy", {"instrument": "degression_threshold"}, text)


def _measures(steps: Sequence[Step]) -> Iterator[Slack]:
    """Support that nobody claims, or that pays for what would have been done anyway."""
    names = steps[0].values["base"].layout.sets["measure"].labels
    accounts = [step.values["accounts"].measures for step in steps]
    is_paid = np.array([account.support.any(axis=0) for account in accounts])
    goes_further = np.zeros(len(names), dtype=bool)
    for step in steps:
        norms, adoption = step.values["conditions"].norms, step.values["abatement"].adoption
        if adoption is not None:
            required, _ = uptake_limits(norms.measures, norms.measure_policy)
            goes_further |= (adoption.uptake[0] > required + _BINDS).any(axis=(0, 2))
    for m, name in enumerate(names):
        measure, years = name.replace("_", " "), np.flatnonzero(is_paid[:, m])
        texts = {}
        if not years.size:
            texts["grant"] = message(
                "No grant is paid for {measure}. The measure earns a farm nothing by itself, and "
                "no rule, tax or subsidy makes more farms take it up.",
                measure=measure,
            )
            texts["subsidy"] = message(
                "No support is paid for {measure}, since no more farms take it up. The support is "
                "too small to cover its cost, or too brief to build a plant for.",
                measure=measure,
            )
        elif not goes_further[m]:
            texts["grant"] = message(
                "The grant for {measure} pays only for the use that is required anyway, since the "
                "measure earns a farm nothing by itself. A subsidy for each tonne cut would raise "
                "it.",
                measure=measure,
            )
            texts["subsidy"] = message(
                "The subsidy for {measure} is too small or too brief to raise its use, so it pays "
                "only for the use that there is anyway.",
                measure=measure,
            )
        elif years[0]:
            before, last = (accounts[t].co2e[:, m].sum() for t in (years[0] - 1, years[-1]))
            if _MUCH * last < before < last:
                texts["subsidy"] = _paid_anyway(steps[years[-1]].year, before / last)
        for instrument, text in texts.items():
            yield Slack("measure_policy", {"measure": name, "instrument": instrument}, text)


def _catch_crops(step: Step) -> Iterator[Slack]:
    catch_crops, levels = step.values["conditions"].catch_crops, step.values["plan"].levels
    is_paid = catch_crops.payment[0, :, 0] > 0
    kept = (levels["area"][0] * catch_crops.kept[0].sum(axis=-1))[is_paid].sum()
    share = float(ratio(kept, kept + levels["extra_catch_crop"][0, is_paid].sum()))
    if share > _MUCH:
        yield Slack("catch_crop", {"parameter": "payment"}, _paid_anyway(step.year, share))


def _cover(step: Step) -> Iterator[Slack]:
    """Rules on cover that every group of farms meets with no further catch crops."""
    conditions, area = step.values["conditions"], step.values["area"][0]
    catch_crops, green = conditions.catch_crops, conditions.norms.crop["green"]
    kept = (area * catch_crops.kept[0].sum(axis=-1)).sum(axis=1)
    liable, land = area @ catch_crops.room.any(axis=1), area.sum(axis=1)

    def idle(required: np.ndarray, has: np.ndarray, of: np.ndarray) -> str:
        if not (required[0].any() and (has >= (required[0] + _BINDS) * of).all()):
            return ""
        return message(
            "The rule does not bind: in {year}, {share:.0f} % of that land is covered anyway.",
            year=step.year,
            share=100 * has.sum() / of.sum(),
        )

    if text := idle(catch_crops.requirement, kept, liable):
        yield Slack("catch_crop", {"parameter": "requirement"}, text)
    if text := idle(conditions.policy["green_cover"], area @ green, land):
        yield Slack("policy", {"instrument": "green_cover"}, text)


def _paid_anyway(year: int | None, share: float) -> str:
    return message(
        "In {year}, about {share:.0f} % of the support pays for what farms did without it.",
        year=year,
        share=100 * share,
    )


def _land(step: Step) -> Iterator[Slack]:
    conditions = step.values["conditions"]
    rules, is_retired = conditions.norms.land_use, conditions.land_use.retired.any(axis=0)
    for u, use in enumerate(USES):
        rates = {"instrument": (f"{use}_payment", *(["peat_tax"] if u == REWETTED else []))}
        if not is_retired[u]:
            text = message(
                "No land leaves farming for this, since no target asks for it, and no payment or "
                "tax makes up for what the owners ask."
            )
            yield from (
                Slack("land_policy", rates, text),
                Slack("retired_land", {"use": use}, text),
            )
        elif not (rules.national_target[u] or rules.regional_target[:, u].any()):
            text = message(
                "Owners answer at once, up to an assumed fifth of the suitable land in a year, and "
                "no planning delays them."
            )
            yield Slack("land_policy", rates, text)
