"""Finding one year's terms: solve the year, move each term by what is missed, and solve again."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from nordagri.core.errors import Caveat, Fault, InputError
from nordagri.core.graph import Step
from nordagri.core.language import message
from nordagri.kram.anchoring.terms import Terms
from nordagri.kram.base_year.fitted import Base
from nordagri.kram.base_year.flows import by_market
from nordagri.kram.inputs.observed_levels import Level
from nordagri.kram.submodels import market
from nordagri.methods.balancing import ratio

_TOLERANCE = 3e-3  # log points; far below the error of any of the statistics
_MOST_TRIALS = 8
_LONGEST_STEP = 0.7  # log points
_WORTH_A_WARNING = 0.01
_WRONG_UNIT = 5.0  # times the model's level
_NATIONAL_WEIGHT = 30.0  # where rows disagree, the regional ones give only the shares

Values = Mapping[str, Any]


class Fit(NamedTuple):
    """A year's terms, the year solved with them, and what they could not reach."""

    terms: Terms
    step: Step
    warnings: tuple[Caveat, ...]


class Target(NamedTuple):
    """A level, and its value in the year at hand."""

    level: Level
    value: float


def no_terms(base: Base) -> Terms:
    """Where the first year's search starts."""
    layout, norms, regions = base.layout, base.norms, len(base.layout.regions)
    return Terms(
        area=np.zeros((regions, len(layout.crops))),
        animals=np.zeros((regions, len(layout.animals))),
        farms=np.zeros((regions, len(layout.sets["farm_type"]))),
        milk=np.zeros(regions),
        nitrogen=np.zeros(()),
        catch_crops=np.zeros(()),
        adoption=np.zeros(len(norms.measure_policy["requirement"])),
        exports=np.zeros(len(norms.world_price)),
        outside_demand=np.zeros(base.flows.outside_demand.shape),
    )


def fit_year(
    solve: Callable[[Terms, Step | None], Step],
    terms: Terms,
    levels: Sequence[Level],
    year_before: Step,
) -> Fit:
    """Start from last year's ``terms``. ``levels`` are those of this year and of later ones.

    ``solve`` takes trial terms, and the trial before it to start from.
    """
    targets = list(_targets(levels, year_before))
    ceiling = year_before.values["base"].norms.measures.ceiling.max(axis=1).clip(min=_TOLERANCE)
    step = solve(terms, None)
    for trial in range(1, _MOST_TRIALS + 1):
        found = _found(step.values)
        moves = _level_moves(step.values, found, targets)
        adoption = _least_uptake(terms.adoption, found["adoption"], ceiling, targets)
        exports, outside_demand, price_gap = _demand(terms, step.values, moves["area"])
        gaps = (*moves.values(), adoption - terms.adoption, price_gap)
        if max(np.abs(gap).max() for gap in gaps) < _TOLERANCE or trial == _MOST_TRIALS:
            break
        moved = {name: getattr(terms, name) + move for name, move in moves.items()}
        terms = Terms(**moved, adoption=adoption, exports=exports, outside_demand=outside_demand)
        step = solve(terms, step)
    # The market clears after the plan is made, so its last correction needs no new solve.
    return Fit(terms._replace(exports=exports), step, tuple(_misses(found, targets, step.year)))


def _found(values: Values) -> dict[str, np.ndarray]:
    """A solved year's levels in the units of the table, by region and item or for the country."""
    base, area, measures = values["base"], values["area"][0], values["accounts"].measures
    in_region = base.groups.in_region
    of_type = np.eye(len(base.layout.sets["farm_type"]))[base.groups.farm_type]
    return {
        "area": in_region @ area,
        "animals": in_region @ values["herd"][0],
        "farms": in_region * values["situation"].structure.holdings @ of_type,
        "production": in_region @ values["harvest"].production[:, [base.layout.milk]],
        "nitrogen": (area * values["fields"].mineral_nitrogen[0]).sum(keepdims=True) / 1e6,
        "catch_crops": values["plan"].catch_crop[0].sum(keepdims=True),
        "adoption": ratio(measures.treated.sum(axis=0), measures.reach.sum(axis=0))[None],
    }


def _targets(levels: Sequence[Level], year_before: Step) -> Iterator[Target]:
    """This year's levels. What has none grows evenly toward its next one, if that is given."""
    before = _found(year_before.values)
    nearest = {name: np.full(values.shape, np.inf) for name, values in before.items()}
    for level in sorted(levels, key=lambda level: level.year):
        cells, first_year = level.cells, nearest[level.variable]
        if (first_year[cells > 0] < level.year).any():
            continue
        first_year[cells > 0] = level.year
        start = float((cells * before[level.variable]).sum())
        share = 1 / (level.year - year_before.values["year"])
        if level.variable == "adoption":
            yield Target(level, start + share * (level.value - start))
            continue
        if not start / _WRONG_UNIT < level.value < start * _WRONG_UNIT:
            cause = (
                f"{level.name} is {level.value:,.0f} {level.unit} in {level.year}, too far from "
                f"the model's {start:,.0f} in {year_before.year}; check its unit and labels"
            )
            raise InputError(Fault(cause, level.file, column="value"))
        yield Target(level, start * (level.value / start) ** share)


def _level_moves(
    values: Values, found: Mapping[str, np.ndarray], targets: Sequence[Target]
) -> dict[str, np.ndarray]:
    """The change in each of the first six terms that would meet the targets."""
    base = values["base"]

    def moves(variable: str, ease: np.ndarray | float = 1.0, *kept: np.ndarray) -> np.ndarray:
        own = [target for target in targets if target.level.variable == variable]
        return _least_moves(found[variable], ease, own, kept)

    # A region's land is given, so the crops that are not observed make room, the cheapest most.
    revenue = np.maximum(base.progress_gain["area"], base.land_rent[:, None])
    revenue = revenue[base.groups.in_region.argmax(axis=1)]
    land = [np.outer(region, np.ones(revenue.shape[1])) for region in np.eye(len(revenue))]
    # The cows that are added or taken away meet a part of the target for milk.
    animals = moves("animals")
    milk = found["production"] * np.exp(animals[:, [base.layout.dairy_cows]])
    of_milk = [target for target in targets if target.level.variable == "production"]
    # Manure is given, so the whole of a change in need falls on mineral nitrogen.
    need = (values["area"][0] * values["fields"].utilised_nitrogen[0]).sum() / 1e6
    return {
        "area": moves("area", revenue.min() / revenue, *land),
        "animals": animals,
        "farms": moves("farms"),
        "milk": _least_moves(milk, 1.0, of_milk)[:, 0],
        "nitrogen": (np.expm1(moves("nitrogen")) * found["nitrogen"] / need).sum(),
        "catch_crops": moves("catch_crops").sum(),
    }


def _least_moves(
    found: np.ndarray,
    ease: np.ndarray | float,
    targets: Sequence[Target],
    kept: Sequence[np.ndarray] = (),
) -> np.ndarray:
    """Log changes of the cells that meet the targets, and leave the sums of ``kept`` as they are.

    Each sum pushes all its cells, and a cell yields by its ``ease``. The pushes solve the sums'
    linearised equations, by least squares where those disagree.
    """
    if not targets:
        return np.zeros(found.shape)
    cells = np.array([c.ravel() for c in (*(target.level.cells for target in targets), *kept)])
    sums = cells @ found.ravel()
    wanted = [*(target.value for target in targets), *sums[len(targets) :]]
    is_national = [*(all(target.level.regions) for target in targets), *(True for _ in kept)]
    weight = np.where(is_national, _NATIONAL_WEIGHT, 1.0)
    pushed = cells * np.broadcast_to(ease, found.shape).ravel()
    response = (cells * found.ravel() / sums[:, None]) @ pushed.T
    push = np.linalg.lstsq(weight[:, None] * response, weight * np.log(wanted / sums), 1e-8)[0]
    return (push @ pushed).reshape(found.shape).clip(-_LONGEST_STEP, _LONGEST_STEP)


def _least_uptake(
    least: np.ndarray, found: np.ndarray, ceiling: np.ndarray, targets: Sequence[Target]
) -> np.ndarray:
    """A floor under each observed measure. It cannot lower an uptake that pays for itself."""
    least = least.copy()
    for target in targets:
        if target.level.variable == "adoption":
            own = target.level.cells[0].argmax()
            if least[own] > 0 and found[0, own] > 0:
                least[own] *= target.value / found[0, own]
            elif target.value > found[0, own]:
                least[own] = target.value / ceiling[own]
    return least.clip(max=1)


def _demand(
    terms: Terms, values: Values, area_move: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The demand that takes the year's supply at the observed prices, and how far those are off.

    Roughage from land that other crops have left finds buyers too, such as biogas plants.
    """
    base, conditions = values["base"], values["conditions"]
    layout, is_observed = base.layout, conditions.paid.is_observed
    price_gap = np.log(values["market"].premium) * is_observed
    slopes = sum(market.demand_slopes(base, conditions.norms))
    unsold = values["plan"].outside_demand[0] - base.flows.outside_demand
    grown = (
        values["area"][0] * np.expm1(area_move[base.groups.region]) * values["fields"].crop_yield[0]
    )
    roughage = by_market(grown @ layout.harvested_as * layout.is_roughage, layout, base.groups)
    return (
        terms.exports - price_gap * slopes,
        terms.outside_demand + unsold * (is_observed & layout.is_young_stock) + roughage,
        price_gap,
    )


def _misses(
    found: Mapping[str, np.ndarray], targets: Sequence[Target], year: int | None
) -> Iterator[Caveat]:
    """The level of this year that is missed by most, for each variable."""
    worst: dict[str, tuple[float, Level]] = {}
    for level, value in targets:
        miss = float((level.cells * found[level.variable]).sum()) / value - 1
        so_far = abs(worst[level.variable][0]) if level.variable in worst else _WORTH_A_WARNING
        if level.year == year and abs(miss) > so_far:
            worst[level.variable] = miss, level
    for variable, (miss, level) in worst.items():
        text = message(
            "The baseline misses the level given for {item} in {region} in {year} by {miss:+.1f} %."
            " The levels may contradict each other, or a rule. See the table `observed_level`.",
            item=level.item.replace("_", " "),
            region=level.region,
            year=year,
            miss=100 * miss,
        )
        yield Caveat(text, (variable,))
