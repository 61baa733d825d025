"""Labour, capital and other inputs of each model farm, and what they cost (chapter 3)."""

import numpy as np

from nordagri.core.errors import Fault, InputError, unknown
from nordagri.core.tables import Table
from nordagri.jordmod.inputs.checks import refuse
from nordagri.jordmod.inputs.layout import Layout
from nordagri.jordmod.inputs.reuse import reused
from nordagri.jordmod.inputs.sets import BOOKED_ASSETS
from nordagri.jordmod.submodels.farms import LABOUR, Costs, Factors, Farms, quantities


@reused
def factor_needs(
    farms: Farms,
    factor_use: Table,
    factor_use_region: Table,
    farm_budget: Table,
    size_factor: Table,
    national_yield: Table,
    revaluation: Table,
    land_value: Table,
    fertiliser_use: Table,
    farm_norm: Table,
) -> Factors:
    """Labour, capital and other inputs, from equations 1 to 91 or from a budget."""
    layout = farms.layout
    enterprise, region = layout.of["enterprise"], layout.of["region"]
    special = {
        "constant": np.ones(len(enterprise)),
        "scale": farms.scale,
        "grain": farms.area_of("grain") * national_yield["grain"],
        "potatoes": farms.area_of("potatoes") * national_yield["potatoes"],
    }
    terms = quantities(farms, "term", special)
    use = np.einsum("fkt,ft->fk", factor_use.array()[enterprise], terms)
    use += factor_use_region.array()[enterprise, :, region]
    # The functions give book values; budgets are at replacement cost already.
    assets = [layout.at("factor", asset) for asset in BOOKED_ASSETS]
    use[:, assets] *= [revaluation[asset] for asset in BOOKED_ASSETS]
    use += farm_budget.array()[enterprise] * _size_curve(layout, use, size_factor)

    labour = [layout.at("factor", name) for name in LABOUR]
    if (is_negative := use[:, labour + assets] < 0).any():
        farm, factor = np.argwhere(is_negative)[0]
        name = layout.labels("factor")[(labour + assets)[factor]]
        raise refuse(factor_use, f"{name} is negative on the farm {', '.join(layout.farms[farm])}")
    person_years, step = use[:, labour].T / farm_norm["person_year"], farm_norm["labour_step"]
    family, hired = np.round(person_years / step) * step if step else person_years
    land = farms.total_area * land_value.array()[region] * revaluation["land"]
    others = {
        name: use[:, k]
        for k, name in enumerate(layout.labels("factor"))
        if k not in labour + assets
    }
    fertiliser = farms.harvest * fertiliser_use.array()[enterprise]
    return Factors(family, hired, np.column_stack([use[:, assets], land]), fertiliser, others)


def _size_curve(layout: Layout, use: np.ndarray, size_factor: Table) -> np.ndarray:
    """Factor use relative to the S farm: that of the twin in the same region, or in proportion."""
    enterprise, size, region = (layout.of[name] for name in ("enterprise", "size", "region"))
    twins = []
    for own, twin in layout.sets["enterprise"].columns["twin"].items():
        if twin and twin not in layout.labels("enterprise"):
            cause = unknown("enterprise", twin, layout.labels("enterprise"))
            raise InputError(Fault(cause, "enterprise.csv", column="twin"))
        twins.append(layout.at("enterprise", twin or own))
    twin_of = np.array(twins)[enterprise]
    shape = [len(layout.sets[name]) for name in ("enterprise", "size", "region", "factor")]
    grid = np.zeros(shape)
    grid[enterprise, size, region] = use
    at_size, at_s = grid[twin_of, size, region], grid[twin_of, layout.at("size", "s"), region]
    curve = np.repeat(size_factor.array()[size, None], use.shape[1], axis=1)
    follows = (twin_of != enterprise)[:, None] & (at_s > 0) & (at_size > 0)
    return np.divide(at_size, at_s, out=curve, where=follows)


@reused
def farm_costs(
    layout: Layout,
    factors: Factors,
    family_wage: Table,
    factor_price: Table,
    asset_life: Table,
    fertiliser_price: Table,
    farm_norm: Table,
) -> Costs:
    """Wages, interest, depreciation and other inputs."""
    wage = 1000 * np.array([family_wage.rows[farm].value for farm in layout.farms])
    others = dict(factors.other_inputs)
    prices = fertiliser_price.array()[layout.of["enterprise"]]
    others["area_costs"] = others.get("area_costs", 0) + (factors.fertiliser * prices).sum(axis=1)
    return Costs(
        family_labour=wage * factors.family_labour,
        hired_labour=factor_price["hired_wage"] * farm_norm["person_year"] * factors.hired_labour,
        interest=factor_price["interest_rate"] * factors.capital.sum(axis=1),
        # Capital is half written off at any time, so it cost twice as much when new.
        depreciation=2 * factors.capital / asset_life.array(np.inf),
        other_inputs=others,
    )
