"""KRAM beside the statistics and accounts, and the elasticities that the coupled model has."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from nordagri.core.files import read_records
from nordagri.core.graph import Step
from nordagri.core.plugins import Progress
from nordagri.core.views import View
from nordagri.kram.api import estimate, run
from nordagri.kram.inputs.schema import SCHEMA
from nordagri.kram.model import Setup, graph, graph_starting_from, set_up
from nordagri.kram.outputs.dataset import MILLION, dataset
from nordagri.kram.outputs.forecasts import errors_after, mean_errors
from nordagri.kram.submodels import first_pass
from nordagri.methods.greenhouse import WarmingPotentials

_PRICE_RISE = 0.1
_INVENTORY = WarmingPotentials.of_report(5)
_FULL_TIME = {"dairy": ["dairy"], "pig": ["sows", "finishers"], "poultry": ["poultry"]}
MAIN_PRODUCTS = {
    **{
        crop: ("area", crop)
        for crop in ("wheat", "barley", "rye", "oats", "rape", "potatoes", "sugar_beet")
    },
    "milk": ("herd", "dairy_cows"),
    "beef": ("herd", "fattening_cattle"),
    "pork": ("herd", "finishers"),
    "piglets": ("herd", "sows"),
    "eggs": ("herd", "hens"),
    "poultry_meat": ("herd", "broilers"),
}


def from_disturbed_start(setup: Setup, seed: int = 0) -> Step:
    """The base year, with every number of the loop's first guess off by up to 30 %."""
    rng = np.random.default_rng(seed)

    def disturbed(**values: Any) -> Mapping[str, np.ndarray]:
        guesses = first_pass.solve(**values)
        return {name: guess * rng.uniform(0.7, 1.3, guess.shape) for name, guess in guesses.items()}

    return graph_starting_from(disturbed).solve(
        setup.given, setup.before, year=setup.base.year, settings=setup.loop
    )


def base_errors(setup: Setup, data: xr.Dataset) -> pd.DataFrame:
    """The largest per cent error in each region, against the statistics."""
    regions = data.isel(year=0)[["area", "animals", "production"]].groupby("region").sum()
    regions = regions.sel(region=list(setup.base.layout.regions))
    observed, layout = setup.assumptions.observed, setup.base.layout
    is_pig = regions["species"].to_numpy() == "pigs"
    pairs = {
        "crop areas": (regions["area"], observed.area),
        "dairy cows": (
            regions["animals"].sel(animal="dairy_cows"),
            observed.herd[:, layout.dairy_cows],
        ),
        "pigs": (regions["animals"].isel(animal=is_pig).sum("animal"), observed.herd @ is_pig),
        "milk": (regions["production"].sel(product="milk"), observed.milk),
    }
    errors = {
        name: np.abs(100 * (ours.to_numpy() - seen) / np.maximum(seen, 1))
        .reshape(len(seen), -1)
        .max(axis=1)
        for name, (ours, seen) in pairs.items()
    }
    return pd.DataFrame(errors, index=regions["region"].to_numpy())


def beside_accounts(data: xr.Dataset) -> pd.DataFrame:
    """Values, results and emissions in the base year, and which were targets of calibration."""
    year = data.isel(year=0).sum("group")
    value = (year["production"] * year["price"] / MILLION).to_series()
    exports = (year["net_exports"] * year["price"] / MILLION).to_series()
    account, nitrogen = year["account"].to_series(), year["nitrogen"].to_series()
    # The sector's accounts count the roughage that farms grow and feed as a cost too.
    roughage = (year["roughage_fed"] * year["price"]).sum().item() / MILLION
    methane, gas, ammonia = (year[n].to_series() for n in ("methane", "nitrous_oxide", "ammonia"))
    # The inventory counts what follows from the houses' ammonia under manure, apart from the rest.
    soils = gas.drop("storage").sum() - gas["ammonia"] * ammonia["housing"] / ammonia.sum()
    types = data.isel(year=0)[["operating_result", "farms"]].groupby("farm_type").sum().to_pandas()
    results = {name: types.loc[kinds].sum() for name, kinds in _FULL_TIME.items()}
    ours = {
        "cereals": value[year["crop"][year["crop_kind"] == "cereal"].to_numpy()].sum(),
        "milk": value["milk"],
        "pigs": value[["pork", "sow_meat"]].sum() + exports[["piglets", "weaners"]].sum(),
        "feed": roughage - account["feed_ingredients"] - account["feed_mixing"],
        "fertiliser": -account["fertiliser"],
        "value_added": account.drop(["payments", "wages", "taxes"]).sum(),
        **nitrogen[["mineral", "manure", "leached"]],
        "manure_methane": methane["manure"],
        "soil_nitrous_oxide": soils,
        "digestion_co2e": _INVENTORY.co2e(methane["digestion"], 0.0),
        "manure_co2e": _INVENTORY.co2e(methane["manure"], gas["storage"]),
        "soils_co2e": _INVENTORY.co2e(0.0, soils),
        "wages": -account["wages"],
        "operating_result": year["operating_result"].item(),
        **{f"{n}_farm_result": r["operating_result"] / r["farms"] for n, r in results.items()},
    }
    file = read_records(
        SCHEMA.folder / "published" / "totals.csv",
        ("item", "value", "unit", "fitted"),
        ("status", "source", "note"),
    )
    frame = pd.DataFrame(
        {"unit": file.columns["unit"]}, index=pd.Index(file.columns["item"], name="item")
    )
    frame["ours"], frame["published"] = pd.Series(ours), file.numbers("value", [])
    return frame.assign(
        **{
            "error, %": 100 * (frame["ours"] / frame["published"] - 1),
            "fitted": file.columns["fitted"],
        }
    )


def elasticity(setup: Setup, product: str) -> dict[str, Any]:
    """The response of the whole loop's plan when one expected price rises for good."""
    layout, base = setup.base.layout, setup.base
    expected = setup.before["expected_price"].copy()
    expected[:, layout.products.position(product)] *= 1 + _PRICE_RISE
    # Last year's market must agree, or this year's news would undo a part of the rise.
    market = setup.before["market"]._replace(premium=expected[0] / base.norms.world_price)
    before = {**setup.before, "expected_price": expected, "market": market}
    values = graph().solve(setup.given, before, year=base.year, settings=setup.loop).values
    variable, activity = MAIN_PRODUCTS[product]
    if variable == "area":
        i, targets = layout.crops.position(activity), base.norms.crop_elasticity
    else:
        i, targets = layout.animals.position(activity), base.norms.response["herd_elasticity"]
    response = (
        values[variable][..., i].sum(axis=1) / setup.before[variable][0, :, i].sum() - 1
    ) / _PRICE_RISE
    return {
        "activity": activity,
        "target": targets[i],
        "year 1": response[0],
        "year 2": response[1],
    }


def farm_decline(setup: Setup) -> pd.DataFrame:
    """Per cent a year, in the censuses before the change of definition and in the chain."""
    observed = setup.assumptions.observed
    counts = pd.Series(observed.holdings.sum(axis=(0, 2)), observed.census_years)
    first, last = counts.index[0], counts.index[counts.index < setup.base.year][-1]
    holdings, years = setup.base.groups.holdings, 9
    rates = {
        f"censuses, {first}-{last}": (counts[last] / counts[first]) ** (1 / (last - first)),
        "Markov chain at base profits": (
            setup.base.chain.project(holdings, years).sum() / holdings.sum()
        )
        ** (1 / years),
    }
    return (100 * (pd.Series(rates) - 1)).to_frame("% a year")


def validate(progress: Progress) -> list[View]:
    """Every comparison, from a fresh solve."""
    setup = set_up(SCHEMA.load("baseline"), 1)
    data = dataset(setup, [from_disturbed_start(setup)])
    responses = {}
    for done, product in enumerate(MAIN_PRODUCTS):
        progress(done, len(MAIN_PRODUCTS), f"price of {product}")
        responses[product] = elasticity(setup, product)
    return [
        View(
            "Base year from a disturbed start: largest error against the statistics, %",
            base_errors(setup, data),
            "These levels are calibrated. The table shows that the whole loop finds them again.",
        ),
        View(
            "Base year beside the accounts and the emission inventory",
            beside_accounts(data),
            "A figure that is fitted was a target of calibration, and so is no test.",
        ),
        View(
            "The hindcast, which is not anchored: mean absolute errors after the base year, %",
            mean_errors(errors_after(run("hindcast").summary, setup.base.year)),
            "These years were seen when the model was built and estimated, so this is a fit.",
        ),
        estimate().views[-1],
        View(
            "Own-price elasticities of the coupled loop, for a rise of 10 %",
            pd.DataFrame.from_dict(responses, orient="index").rename_axis("price of"),
            "A target is the table's, and refers to the activity's whole revenue at fixed "
            "prices of feed and young stock. Houses are given.",
        ),
        View(
            "Change in the number of farms",
            farm_decline(setup),
            "The chain is estimated on these censuses.",
        ),
    ]
