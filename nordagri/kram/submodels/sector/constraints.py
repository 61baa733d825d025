"""The sector submodel's restrictions, one function a family.

``m`` is the Pyomo model and ``s`` its index sets; ``t`` is the planning year and ``g`` the group.
Each row is written as use less supply, so that its dual is the value of one more unit.
``symbols`` says what each set, variable and parameter is.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

from nordagri.core.symbols import Symbol, constraint_symbol
from nordagri.kram.submodels.sector.shape import YEARS, Shape

_BEFORE = dict(zip(YEARS[1:], YEARS, strict=False))
Rule = Callable[..., Any]


class Family(NamedTuple):
    """A family of rows. Where no plan is feasible, those that are policy get the blame."""

    rule: Rule
    symbol: Symbol
    is_policy: bool


FAMILIES: dict[str, Family] = {}


def family(over: str, unit: str, *, is_policy: bool = False) -> Callable[[Rule], Rule]:
    """Make a function a family, with a row in ``unit`` for each entry of the set ``over``."""

    def declare(rule: Rule) -> Rule:
        FAMILIES[rule.__name__] = Family(rule, constraint_symbol(rule, over, unit), is_policy)
        return rule

    return declare


def _per_hectare(m: Any, s: Shape, t: str, g: str, by_crop: Any) -> Any:
    return sum(by_crop[c] * m.area[t, g, c] for c in s.field.of(t, g))


def _dairy_only(m: Any, t: str, g: str, coefficient: Any) -> Any:
    return coefficient * m.extra_feed[t, g] if (t, g) in m.extra_feed else 0


@family("farm", "thousand ha")
def land(m: Any, s: Shape, t: str, g: str) -> Any:
    """All land is cropped or fallow. The dual is the first part of the land rent."""
    return sum(m.area[t, g, c] for c in s.field.of(t, g)) == m.land_held[t, g]


@family("rotation", "thousand ha")
def rotation(m: Any, s: Shape, t: str, g: str, c: str) -> Any:
    """A crop grown one year in n has at most 2/n of the land, this year and last together."""
    before = m.area[_BEFORE[t], g, c] if t in _BEFORE else 0
    return m.area[t, g, c] + before <= m.rotation_room[t, g, c]


def _room(m: Any, s: Shape, t: str, g: str, k: str) -> Any:
    crops = [c for c in s.field.of(t, g) if (c, k) in m.cover_room]
    return sum(m.cover_room[c, k] * m.area[t, g, c] for c in crops)


@family("cover", "thousand ha")
def catch_crop_room(m: Any, s: Shape, t: str, g: str, k: str) -> Any:
    """Further catch crops need land that existing rules have left uncovered."""
    return m.extra_catch_crop[t, g, k] - m.free_share[t, g, k] * _room(m, s, t, g, k) <= 0


@family("covered_farm", "thousand ha", is_policy=True)
def catch_crop_requirement(m: Any, s: Shape, t: str, g: str) -> Any:
    """A share of the land that normally has room for a catch crop must carry one."""
    covers = s.cover.of(t, g)
    kept = sum(m.kept_share[t, g, k] * _room(m, s, t, g, k) for k in covers)
    extra = sum(m.extra_catch_crop[t, g, k] for k in covers)
    return -kept - extra <= m.catch_crop_bound[t, g]


@family("farm", "thousand ha", is_policy=True)
def green_cover(m: Any, s: Shape, t: str, g: str) -> Any:
    """A share of the land must be green in autumn. Further catch crops on stubble count."""
    sown = m.extra_catch_crop[t, g, "stubble"] if "stubble" in s.cover.of(t, g) else 0
    return -_per_hectare(m, s, t, g, m.green) - sown <= m.green_bound[t, g]


@family("fallow_field", "thousand ha")
def fallow_knee(m: Any, s: Shape, t: str, g: str, c: str) -> Any:
    """The steep part of fallow's hidden cost is the hectares that it lacks up to its knee."""
    return -m.area[t, g, c] - m.area_steep[t, g, c] <= m.fallow_bound[t, g, c]


@family("herd", "thousand head")
def herd_knee(m: Any, s: Shape, t: str, g: str, a: str) -> Any:
    """The steep part of a herd's hidden cost is the head that it has above its knee."""
    return m.animals[t, g, a] - m.animals_steep[t, g, a] <= m.herd_bound[t, g, a]


@family("farm", "thousand ha", is_policy=True)
def set_aside(m: Any, s: Shape, t: str, g: str) -> Any:
    """A share of the arable land must lie fallow."""
    required = m.set_aside_rate[t, g] * _per_hectare(m, s, t, g, m.arable)
    return required - _per_hectare(m, s, t, g, m.fallow) <= m.set_aside_bound[t, g]


@family("beet_farm", "thousand t", is_policy=True)
def beet_quota(m: Any, s: Shape, t: str, g: str) -> Any:
    """Sugar beet is limited by the group's quota."""
    return m.beet_yield[t, g] * m.area[t, g, "sugar_beet"] <= m.beet_allowed[t, g]


@family("straw_farm", "thousand t")
def straw(m: Any, s: Shape, t: str, g: str) -> Any:
    """Straw is baled, and the rest ploughed in."""
    return m.baled[t, g] - _per_hectare(m, s, t, g, m.straw_yield) <= 0


@family("farm", "thousand hours")
def labour(m: Any, s: Shape, t: str, g: str) -> Any:
    """The family works up to its own hours, and hires the rest."""
    herd = sum(m.animal_hours[a] * m.animals[t, g, a] for a in s.herd.of(t, g))
    work = _per_hectare(m, s, t, g, m.crop_hours) + herd
    return work - m.family[t, g] - m.family_last[t, g] - m.hired[t, g] <= 0


@family("herd", "thousand head")
def housing(m: Any, s: Shape, t: str, g: str, a: str) -> Any:
    """Every animal needs a place."""
    return m.animals[t, g, a] <= m.places[t, g, a]


@family("breeding", "thousand head")
def herd_dynamics(m: Any, s: Shape, t: str, g: str, a: str) -> Any:
    """A breeding herd is last year's less those replaced, plus entrants, less extra culls."""
    staying = m.survival[a] * m.animals[_BEFORE[t], g, a] if t in _BEFORE else 0
    change = m.entrants[t, g, a] - m.culled[t, g, a]
    return m.animals[t, g, a] - staying - change == m.opening_herd[t, g, a]


@family("dairy_farm", "thousand t", is_policy=True)
def milk_quota(m: Any, s: Shape, t: str, g: str) -> Any:
    """Milk is limited by the group's quota. The dual is the quota rent."""
    milk = m.milk_yield[t, g] * m.animals[t, g, "dairy_cows"]
    return milk + m.extra_milk[t, g] * m.extra_feed[t, g] <= m.milk_allowed[t, g]


@family("cattle_farm", "thousand t DM")
def roughage_need(m: Any, s: Shape, t: str, g: str) -> Any:
    """The herd gets its roughage. The dual is the farm's internal feed price."""
    need = sum(m.roughage_ration[t, g, a] * m.animals[t, g, a] for a in s.herd.of(t, g))
    return need - _dairy_only(m, t, g, m.roughage_saved["dairy_cows"]) - m.roughage[t, g] == 0


@family("cattle_farm", "thousand t DM")
def ration_mix(m: Any, s: Shape, t: str, g: str) -> Any:
    """One roughage can stand in for another, tonne for tonne."""
    return sum(m.remix[t, g, p] for p in s.ration.of(t, g)) == 0


def _fed(m: Any, t: str, g: str, p: str) -> Any:
    return m.ration_share[t, g, p] * m.roughage[t, g] + m.remix[t, g, p]


@family("ration", "thousand t DM")
def ration_floor(m: Any, s: Shape, t: str, g: str, p: str) -> Any:
    """No roughage is fed in a negative amount."""
    return -_fed(m, t, g, p) <= 0


def _made(m: Any, s: Shape, t: str, g: str, p: str) -> Any:
    harvested_as = s.layout.crops.columns["harvested_as"]
    crops = [c for c in s.fodder_field.of(t, g) if harvested_as[c] == p]
    made = sum(m.fodder_yield[t, g, c] * m.area[t, g, c] for c in crops)
    made += sum(
        m.output_per_head[a, p] * m.animals[t, g, a]
        for a in s.herd.of(t, g)
        if (a, p) in m.output_per_head
    )
    return made + (m.baled[t, g] if p == "straw" and (t, g) in m.baled else 0)


def _stored_balance(m: Any, s: Shape, t: str, g: str, p: str, used: Any) -> Any:
    """Part of what is made serves at once, and the stored share only next year."""
    used += sum(
        m.need_per_head[a, p] * m.animals[t, g, a]
        for a in s.herd.of(t, g)
        if (a, p) in m.need_per_head
    )
    supply = m.fresh_share[p] * _made(m, s, t, g, p)
    if t in _BEFORE:
        supply += m.stored_share[p] * _made(m, s, _BEFORE[t], g, p)
    return used + m.sold[t, g, p] - supply <= m.opening_store[t, g, p]


@family("fodder", "thousand t")
def feed_balance(m: Any, s: Shape, t: str, g: str, p: str) -> Any:
    """Roughage and straw come from the store, the season or a neighbour."""
    return _stored_balance(m, s, t, g, p, _fed(m, t, g, p) if (t, g, p) in m.remix else 0)


@family("young_stock", "thousand head")
def young_stock_balance(m: Any, s: Shape, t: str, g: str, p: str) -> Any:
    """Calves, heifers and piglets are reared on, enter the herd, or are traded."""
    replaced_by = s.layout.animals.columns["replaced_by"]
    entering = sum(m.entrants[t, g, a] for a in s.breeding.of(t, g) if replaced_by[a] == p)
    return _stored_balance(m, s, t, g, p, entering)


@family("market", "thousand t or head")
def trade(m: Any, s: Shape, t: str, territory: str, p: str) -> Any:
    """What groups sell, net, goes to uses beyond the herds. The dual is the market price."""
    sold = sum(m.sold[t, g, p] for g in s.groups_in[territory] if (t, g, p) in m.sold)
    emergency = m.emergency[t, territory, p] if p in s.fodder_market.of(t, territory) else 0
    return m.outside[t, territory, p] - emergency - sold == 0


@family("manure", "t N")
def manure_balance(m: Any, s: Shape, t: str, g: str, k: str) -> Any:
    """All manure is spread at home or handed to a neighbour."""
    sources = [a for a in s.herd.of(t, g) if (a, k) in m.manure_share]
    made = sum(m.manure_share[a, k] * m.excreted[t, g, a] * m.animals[t, g, a] for a in sources)
    return m.spread[t, g, k] + m.manure_sold[t, g, k] - made == 0


@family("manure_market", "t N")
def manure_trade(m: Any, s: Shape, t: str, district: str, k: str) -> Any:
    """Manure stays in its district."""
    return -sum(m.manure_sold[t, g, k] for g in s.groups_in[district] if (t, g, k) in m.spread) == 0


def _spread(m: Any, s: Shape, t: str, g: str, by_manure: Any) -> Any:
    return sum(by_manure[k] * m.spread[t, g, k] for k in s.manure.of(t, g))


@family("manured_farm", "t N", is_policy=True)
def livestock_density(m: Any, s: Shape, t: str, g: str) -> Any:
    """The harmony rule limits the manure nitrogen spread per hectare."""
    return sum(m.spread[t, g, k] for k in s.manure.of(t, g)) <= m.manure_allowed[t, g]


@family("farm", "t N")
def dressing(m: Any, s: Shape, t: str, g: str) -> Any:
    """The nitrogen that crops can use in manure matches the crop submodel's dressings of it."""
    planned = sum(m.planned_dressing[t, g, c] * m.area[t, g, c] for c in s.field.of(t, g))
    supply = sum(m.utilisation[t, g, k] * m.spread[t, g, k] for k in s.manure.of(t, g))
    return planned + m.extra_dressing[t, g] - supply == m.dressing_offset[t, g]


@family("nutrient", "t")
def nutrient_need(m: Any, s: Shape, t: str, g: str, nutrient: str) -> Any:
    """Manure and mineral fertiliser cover the crops' phosphorus and potassium."""
    need = _per_hectare(m, s, t, g, m.component(f"{nutrient}_need"))
    supply = _spread(m, s, t, g, m.component(f"{nutrient}_content"))
    return need - supply - m.nutrient_cover[t, g, nutrient] * m.mineral[t, g, nutrient] <= 0


@family("farm", "t N")
def nitrogen_quota(m: Any, s: Shape, t: str, g: str) -> Any:
    """Mineral nitrogen and the counted share of manure, above the crops' norms, pay a levy."""
    above_norms = sum(m.above_allowance[t, g, c] * m.area[t, g, c] for c in s.field.of(t, g))
    extra = m.extra_nitrogen[t, g] - m.displacement[t, g] * m.extra_dressing[t, g]
    use = above_norms + extra + _spread(m, s, t, g, m.required)
    return use - m.levy_phased[t, g] - m.levy_full[t, g] <= m.quota_bound[t, g]


def _load(m: Any, s: Shape, t: str, g: str, i: str) -> Any:
    return (
        sum(m.area_load[t, g, c, i] * m.area[t, g, c] for c in s.field.of(t, g))
        + sum(m.animal_load[t, g, a, i] * m.animals[t, g, a] for a in s.herd.of(t, g))
        + sum(m.spread_load[t, g, k, i] * m.spread[t, g, k] for k in s.manure.of(t, g))
        + m.nitrogen_load[t, g, i] * m.extra_nitrogen[t, g]
        + m.dressing_load[t, g, i] * m.extra_dressing[t, g]
        + sum(m.cover_load[t, g, k, i] * m.extra_catch_crop[t, g, k] for k in s.cover.of(t, g))
        + m.phosphorus_load[t, g, i] * m.mineral[t, g, "phosphorus"]
        + (m.baled_load[t, g, i] * m.baled[t, g] if (t, g) in m.baled else 0)
        + _dairy_only(m, t, g, m.feed_load[t, g, i])
    )


@family("cap", "thousand t CO2e, or t N or P", is_policy=True)
def emission_cap(m: Any, s: Shape, t: str, territory: str, i: str) -> Any:
    """An indicator is capped in a region or the country. The dual is the equivalent tax."""
    row = t, territory, i
    saved = m.technique_cut[row] + sum(m.extra_abatement[(*row, k)] for k in s.cap_step.of(*row))
    return sum(_load(m, s, t, g, i) for g in s.groups_in[territory]) - saved <= m.cap[row]


@family("coastal_farm", "t N", is_policy=True)
def leaching_quota(m: Any, s: Shape, t: str, g: str) -> Any:
    """A group leaches what its quota at the coast allows. The dual is its price on a kg leached."""
    own = m.quota_share[t, g] * m.coastal_quota[t, s.catchment_of[s.district_of[g]]]
    allowed = m.leached_per_kg[t, g] * (own + m.quota_bought[t, g] + m.above_quota[t, g])
    return _load(m, s, t, g, "leached_nitrogen") - allowed <= m.leaching_bound[t, g]


def _districts(s: Shape, catchment: str) -> list[str]:
    return [district for district, own in s.catchment_of.items() if own == catchment]


@family("catchment", "t N")
def quota_trade(m: Any, s: Shape, t: str, c: str) -> Any:
    """Quota is traded within its catchment."""
    bought = sum(m.quota_bought[t, g] for d in _districts(s, c) for g in s.groups_in[d])
    return bought <= m.quota_trade_bound[t, c]


@family("catchment", "t N")
def coastal_target(m: Any, s: Shape, t: str, c: str) -> Any:
    """A catchment's quota is its target, plus what its projects take off the load."""
    sites = [(t, d, k) for d in _districts(s, c) for k in s.site.of(t, d)]
    cut = sum(m.project_cut[site] * m.project[site] for site in sites)
    return m.coastal_quota[t, c] - cut == m.coastal_room[t, c]


@family("site", "thousand ha")
def projects_last(m: Any, s: Shape, t: str, d: str, k: str) -> Any:
    """Land that has been converted stays so."""
    before = m.project[_BEFORE[t], d, k] if t in _BEFORE else 0
    return before - m.project[t, d, k] <= m.project_bound[t, d, k]


@family("land_target", "thousand ha", is_policy=True)
def land_required(m: Any, s: Shape, t: str, territory: str, k: str) -> Any:
    """The land that a target will retire in any case counts at the coast too."""
    districts = dict.fromkeys(s.district_of[g] for g in s.groups_in[territory])
    return -sum(m.project[t, d, k] for d in districts) <= m.land_floor[t, territory, k]
