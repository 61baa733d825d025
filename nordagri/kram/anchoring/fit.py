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
    """A level, with the cells of its variable that it sums, and its value in the year at hand."""

    level: Level
    cells: np.ndarray
    value: float


def no_terms(base: Base) -> Terms:
    """Where the first year's search starts."""
    groups, norms = base.groups, base.norms
    return Terms(
        area=np.zeros(groups.area.shape),
        animals=np.zeros(groups.herd.shape),
        farms=np.zeros(len(groups.labels)),
        milk=np.zeros(len(groups.labels)),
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
    """A solved year's levels, by variable and in the units of the table."""
    area, measures = values["area"][0], values["accounts"].measures
    return {
        "area": area,
        "animals": values["herd"][0],
        "farms": values["situation"].structure.holdings[:, None],
        "production": values["harvest"].production[:, [values["base"].layout.milk]],
        "nitrogen": (area * values["fields"].mineral_nitrogen[0]).sum(keepdims=True) / 1e6,
        "catch_crops": values["plan"].catch_crop[0].sum(keepdims=True),
        "adoption": ratio(measures.treated.sum(axis=0), measures.reach.sum(axis=0))[None],
    }


def _cells(level: Level, base: Base) -> np.ndarray:
    """1 where an entry of the variable counts in the level."""
    groups, items = base.groups, np.array(level.items, dtype=float)
    if level.variable in ("nitrogen", "catch_crops", "adoption"):
        return items[None]
    here = groups.in_region.T @ np.array(level.regions, dtype=float)
    if level.variable == "farms":
        return (here * items[groups.farm_type])[:, None]
    return np.outer(here, items)


def _targets(levels: Sequence[Level], year_before: Step) -> Iterator[Target]:
    """This year's levels. What has none grows evenly toward its next one, if that is given."""
    base, before = year_before.values["base"], _found(year_before.values)
    nearest = {name: np.full(values.shape, np.inf) for name, values in before.items()}
    for level in sorted(levels, key=lambda level: level.year):
        cells, first_year = _cells(level, base), nearest[level.variable]
        if (first_year[cells > 0] < level.year).any():
            continue
        first_year[cells > 0] = level.year
        start = float((cells * before[level.variable]).sum())
        share = 1 / (level.year - year_before.values["year"])
        if level.variable == "adoption":
            yield Target(level, cells, start + share * (level.value - start))
            continue
        if not start / _WRONG_UNIT < level.value < start * _WRONG_UNIT:
            cause = (
                f"{level.name} is {level.value:,.0f} {level.unit} in {level.year}, too far from "
                f"the model's {start:,.0f} in {year_before.year}; check its unit and labels"
            )
            raise InputError(Fault(cause, level.file, column="value"))
        yield Target(level, cells, start * (level.value / start) ** share)


def _level_moves(
    values: Values, found: Mapping[str, np.ndarray], targets: Sequence[Target]
) -> dict[str, np.ndarray]:
    """The change in each of the first six terms that would meet the targets."""
    base, area = values["base"], found["area"]
    groups = base.groups

    def moves(variable: str, ease: np.ndarray | float = 1.0, *kept: np.ndarray) -> np.ndarray:
        own = [target for target in targets if target.level.variable == variable]
        return _least_moves(found[variable], ease, own, kept)

    # A region's land is given, so the crops that are not observed make room, the cheapest most.
    revenue = np.maximum(base.progress_gain["area"], base.land_rent[:, None])
    land = [np.outer(members, np.ones(area.shape[1])) for members in groups.in_region]
    utilised = (area * values["fields"].utilised_nitrogen[0]).sum() / 1e6
    return {
        "area": moves("area", revenue.min() / revenue, *land),
        "animals": (animals := moves("animals")),
        # It is the small farms that come and go.
        "farms": moves("farms", groups.turnover[:, None])[:, 0],
        "milk": _least_moves(
            found["production"] * np.exp(animals[:, [base.layout.dairy_cows]]),
            1.0,
            [target for target in targets if target.level.variable == "production"],
        )[:, 0],
        # Manure is given, so the whole of a change in need falls on mineral nitrogen.
        "nitrogen": (np.expm1(moves("nitrogen")) * found["nitrogen"] / utilised).sum(),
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
    cells = np.array([c.ravel() for c in (*(target.cells for target in targets), *kept)])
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
            own = target.cells[0].argmax()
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
    grown = values["area"][0] * np.expm1(area_move) * values["fields"].crop_yield[0]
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
    for level, cells, value in targets:
        miss = float((cells * found[level.variable]).sum()) / value - 1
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
