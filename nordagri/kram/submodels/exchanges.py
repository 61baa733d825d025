"""What the submodels hand to each other. The paper's box numbers stand in brackets.

Each field says its axes and unit, so that any exchange can be shown as labelled data.
"""

from collections.abc import Mapping
from typing import Annotated, NamedTuple

import numpy as np

Array = np.ndarray


class Rations(NamedTuple):
    """The livestock submodel's process vectors, for one head and one year (H5, A5, S5)."""

    concentrate: Annotated[Array, "horizon group animal", "t/head"]
    roughage: Annotated[Array, "horizon group animal", "t DM/head"]
    main_output: Annotated[Array, "horizon group animal", "t/head"]
    net_output: Annotated[Array, "horizon group animal product", "t or head per head"]
    excreted: Annotated[Array, "horizon group animal", "kg N/head"]
    manure: Annotated[Array, "horizon group animal manure", "kg N/head"]
    marginal_output: Annotated[Array, "horizon group animal", "t/t"]
    profit_curvature: Annotated[Array, "horizon group animal", "DKK head/t²"]
    least_concentrate: Annotated[Array, "horizon group animal", "t/head"]
    most_concentrate: Annotated[Array, "horizon group animal", "t/head"]


class Fields(NamedTuple):
    """The crop submodel's process vectors for one hectare, and its marginal values (A6, S7).

    A dressing is the nitrogen in manure that a crop of full efficiency would utilise. The last
    three fields say what a year's crops and straw are worth, or cost, in the year after.
    """

    crop_yield: Annotated[Array, "horizon group crop", "t/ha"]
    utilised_nitrogen: Annotated[Array, "horizon group crop", "kg N/ha"]
    mineral_nitrogen: Annotated[Array, "horizon group crop", "kg N/ha"]
    dressing: Annotated[Array, "horizon group crop", "kg N/ha"]
    dressing_cost: Annotated[Array, "horizon group crop", "DKK/ha"]
    allowance: Annotated[Array, "horizon group crop", "kg N/ha"]
    leaching: Annotated[Array, "horizon group crop", "kg N/ha"]
    manure_spread: Annotated[Array, "horizon group manure", "kg N"]
    technique_share: Annotated[Array, "horizon group manure technique", "share"]
    utilisation: Annotated[Array, "horizon group manure", "share"]
    spreading_cost: Annotated[Array, "horizon group manure", "DKK/kg N"]
    spreading_strain: Annotated[Array, "horizon group manure", "DKK/kg N"]
    mineral_phosphorus: Annotated[Array, "horizon group", "kg P"]
    mineral_potassium: Annotated[Array, "horizon group", "kg K"]
    bought_share: Annotated[Array, "horizon group nutrient", "share"]  # of what manure lacks
    poorer_soil: Annotated[Array, "horizon group nutrient", "DKK/kg bought"]
    phosphorus_response: Annotated[Array, "horizon group", "kg P per DKK/kg P"]
    overdressing: Annotated[Array, "horizon group", "kg N"]
    overdressing_cost: Annotated[Array, "horizon group", "DKK"]
    levy_ramp: Annotated[Array, "horizon group", "kg N"]
    dressing_value: Annotated[Array, "horizon group", "DKK/kg N"]
    dressing_response: Annotated[Array, "horizon group", "kg N per DKK/kg N"]
    displacement: Annotated[Array, "horizon group", "kg N/kg N"]
    quota_price: Annotated[Array, "horizon group", "DKK/kg N"]
    mineral_response: Annotated[Array, "horizon group", "kg N per DKK/kg N"]
    marginal_leaching: Annotated[Array, "horizon group", "kg N/kg N"]
    precrop_value: Annotated[Array, "horizon group", "DKK/kg N"]
    straw_value: Annotated[Array, "horizon group", "DKK/kg N"]
    cereal_loss: Annotated[Array, "horizon group", "DKK/ha"]


class Signals(NamedTuple):
    """What the sector submodel feeds back to the other two, until it settles (S8, H2, H3, A4)."""

    area: Annotated[Array, "horizon group crop", "ha"]
    herd: Annotated[Array, "horizon group animal", "head"]
    manure_bought: Annotated[Array, "horizon group manure", "kg N"]
    straw_ploughed: Annotated[Array, "horizon group", "t"]
    fresh_roughage: Annotated[Array, "group", "t DM"]
    roughage_price: Annotated[Array, "horizon group", "DKK/t DM"]
    fodder_price: Annotated[Array, "horizon group crop", "DKK/t DM"]
    milk_quota_rent: Annotated[Array, "horizon group", "DKK/t"]
    beet_quota_rent: Annotated[Array, "horizon group", "DKK/t"]
    dressing_price: Annotated[Array, "horizon group", "DKK/kg N"]
    quota_levy_price: Annotated[Array, "horizon group", "DKK/kg N"]
    cap_price: Annotated[Array, "horizon territory indicator", "DKK per t CO2e or kg"]
    coast_price: Annotated[Array, "horizon group", "DKK/kg N leached"]


class Plan(NamedTuple):
    """The rest of the sector submodel's answer (S8)."""

    fed: Annotated[Array, "horizon group product", "t DM"]
    sold: Annotated[Array, "horizon group product", "t or head"]
    baled: Annotated[Array, "horizon group", "t"]
    entrants: Annotated[Array, "horizon group animal", "head"]
    culled: Annotated[Array, "horizon group animal", "head"]
    catch_crop: Annotated[Array, "horizon group cover", "ha"]
    leached: Annotated[Array, "horizon group", "kg N"]
    field_leaching: Annotated[Array, "horizon group", "kg N/ha"]
    family_hours: Annotated[Array, "horizon group", "hours"]
    hired_hours: Annotated[Array, "horizon group", "hours"]
    nitrogen_quota: Annotated[Array, "horizon group", "kg N"]
    levy_paid: Annotated[Array, "horizon group", "DKK"]
    manure_paid: Annotated[Array, "horizon group", "DKK"]
    haulage: Annotated[Array, "horizon group", "DKK"]
    idle_cost: Annotated[Array, "horizon group", "DKK"]
    hidden_cost: Annotated[Array, "horizon group", "DKK"]
    own_fodder: Annotated[Array, "horizon group", "DKK"]
    outside_surplus: Annotated[Array, "horizon territory product", "DKK"]
    export_rent: Annotated[Array, "horizon territory product", "DKK"]  # the part of that surplus
    outside_demand: Annotated[Array, "horizon territory product", "t or head"]
    emergency: Annotated[Array, "horizon territory product", "t"]
    market_price: Annotated[Array, "horizon territory product", "DKK per t or head"]
    internal_price: Annotated[Array, "horizon group product", "DKK per t or head"]
    manure_price: Annotated[Array, "horizon manure_market manure", "DKK/kg N"]
    land_rent: Annotated[Array, "horizon group", "DKK/ha"]
    permit_value: Annotated[Array, "horizon group", "DKK/ha"]  # the part of that rent
    rule_transfer: Annotated[Array, "horizon group", "DKK"]
    housing_return: Annotated[Array, "horizon group animal", "DKK/place"]
    levels: Mapping[str, Array]  # of every variable in ``sector.symbols``


class Harvest(NamedTuple):
    """The year as it turned out."""

    crops: Annotated[Array, "group crop", "t"]
    production: Annotated[Array, "group product", "t or head"]
    feed_use: Annotated[Array, "group product", "t"]
    fodder_shortfall: Annotated[Array, "group product", "t"]
    store: Annotated[Array, "group product", "t or head"]


class Market(NamedTuple):
    """Realised prices in base-year money, and the demand that they clear.

    ``premium`` is the signal over the world price. ``scarcity`` is the price of fodder and young
    stock among the groups, over the one that they planned for. ``passing`` is what a stop
    to exports that ends this year does to the price, beyond the signal.
    """

    price: Annotated[Array, "product", "DKK per t or head"]
    price_signal: Annotated[Array, "product", "DKK per t or head"]
    home_demand: Annotated[Array, "product", "t"]
    net_exports: Annotated[Array, "product", "t or head"]
    premium: Annotated[Array, "product", "ratio"]
    scarcity: Annotated[Array, "product", "ratio"]
    home_surplus: Annotated[Array, "product", "DKK"]
    foreign_surplus: Annotated[Array, "product", "DKK"]
    passing: Annotated[Array, "product", "ratio"] = np.ones(1)
    unsold: Annotated[Array, "product", "t"] = np.zeros(1)
    tax_revenue: Annotated[Array, "product", "DKK"] = np.zeros(1)


class Structure(NamedTuple):
    """What a group has to work with (S3). An expansion is the log effect of past investment.

    ``pattern`` is the group's normal use of its land. ``renewal_cost`` is the surplus lost by
    closing good houses or building poor ones, over the revenue of the group's normal herd.
    """

    holdings: Annotated[Array, "group", "holdings"]
    land: Annotated[Array, "group", "ha"]
    housing: Annotated[Array, "group animal", "places"]
    milk_quota_base: Annotated[Array, "group", "t"]
    land_expansion: Annotated[Array, "group", "log points"]
    housing_expansion: Annotated[Array, "group animal", "log points"]
    quota_expansion: Annotated[Array, "group", "log points"]
    pattern: Annotated[Array, "group crop", "share"]
    renewal_cost: Annotated[Array, "group animal", "share"]


class Unregulated(NamedTuple):
    """The same year in the run that a policy at the coast is measured from."""

    at_coast: Array  # kg N, by planning year and group
    land: Array  # ha
    surplus: Array | None  # DKK without the coastal policy, if the state makes up for a loss


class CoastalOutlook(NamedTuple):
    """What the plan feeds back to the coastal quotas, by planning year, until it settles."""

    delivered: Array  # kg N, by catchment and before new wetlands
    projects: Array  # ha, by district and project
    site_rent: Array  # DKK that a converted hectare earned before paying for its load, by district
    site_cut: Array  # kg less that it would deliver, by district and project


class Stocks(NamedTuple):
    """What a year leaves to the next (H4, A3, S4, S6)."""

    area: Annotated[Array, "group crop", "ha"]
    herd: Annotated[Array, "group animal", "head"]
    store: Annotated[Array, "group product", "t or head"]
    straw_ploughed: Annotated[Array, "group", "t"]


class References(NamedTuple):
    """The levels that a cut by so many per cent is measured from."""

    loads: Annotated[Array, "territory indicator", "t CO2e or kg"]
    exports: Annotated[Array, "product", "head"]
    nitrogen: Annotated[Array, "group", "kg N/ha"]  # mineral, and the part of manure that counts
