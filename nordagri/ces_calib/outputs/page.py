"""What a calibration's pages show, and what its levers move."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pandas as pd
import xarray as xr

from nordagri.ces_calib.outputs.views import MAIN_INPUTS
from nordagri.core.language import message
from nordagri.core.page import (
    Base,
    Caveat,
    Chart,
    Headline,
    Lever,
    ModelPage,
    Showcase,
    Topic,
    Uncertainty,
)
from nordagri.core.results import Results

_FARMING = "010000"
_COUNTERFACTUAL = ("unit_cost", "materials", "capital_labour", "capital", "labour")


def _charts(results: Results) -> Iterator[Chart]:
    """Productivity, markups and the sources of growth. Without capital, there are none."""
    if "tfp" not in results:
        return
    data = results.data
    data = data.sel(year=data["tfp"].notnull().all("industry"))
    names = data["industry_name"].to_series()

    # The label goes in each title, since a figure may travel without its page.
    def titled(title: str) -> str:
        return (
            message("{title} (example data)", title=title) if data.attrs.get("example") else title
        )

    index, section = f"index, {data['year'].values[0]} = 100", "Productivity"

    def industries(array: xr.DataArray) -> pd.DataFrame:
        return 100 * array.to_pandas().T.rename(columns=names)

    own = data["productivity"].isel(industry=0).to_pandas().T.filter(MAIN_INPUTS).dropna(axis=1)
    tfp = industries(data["tfp"] / data["tfp"].isel(year=0))
    yield Chart("tfp", titled("Total factor productivity"), tfp, index, section=section)
    yield Chart(
        "markup", titled("Markup"), industries(data["markup"]), "% of cost", section=section
    )
    if not own.empty:
        title = titled(message("Productivity by factor: {industry}", industry=names.iloc[0]))
        yield Chart("factor_productivity", title, 100 * own / own.iloc[0], index, section=section)
    if len(tfp) > 1:
        growth = industries(data["growth_contribution"].mean("year")).T
        title = titled("Sources of output growth")
        yield Chart("growth", title, growth, "points a year", kind="bars", section=section)


_LABOUR, _CAPITAL = {"factor": "labour"}, {"factor": "capital"}


def _price(label: str, name: str, meaning: str, table: str, where: dict[str, str]) -> Lever:
    said: dict[str, Any] = {"name": name, "group": "Prices", "meaning": meaning}
    return Lever(label, table, where, low=-30, high=30, raises=("unit_cost_change:100010",), **said)


PAGE = ModelPage(
    catalogues=Path(__file__).parents[1] / "locale",
    showcase=Showcase("Productivity, on a generated example", place=90),
    headlines=(
        Headline("Total factor productivity in agriculture", "tfp", _FARMING),
        Headline("Markup in agriculture", "markup", _FARMING),
        Headline("Output of agriculture", "output", _FARMING),
        Headline("Change in agriculture's unit cost", "unit_cost_change", _FARMING),
    ),
    caveats=(
        Caveat(
            "Productivity is a residual. It takes up weather, idle capacity and errors in data.",
            ("tfp",),
        ),
        Caveat(
            "An industry's other prices and its output are held fixed, so no cost is passed on.",
            tuple(f"{name}_change" for name in _COUNTERFACTUAL),
        ),
        Caveat(
            "The productivity of a single input depends on the assumed elasticities.",
            tuple(f"{name}_productivity" for name in MAIN_INPUTS),
        ),
    ),
    charts=(_charts,),
    names={
        f"unit_cost_change:{_FARMING}": "unit cost of agriculture",
        _FARMING: "agriculture",
        "100010": "meat",
        "100030": "dairy",
        "100040x100050": "other food",
        "REST": "the rest of the economy",
    },
    phrases={
        "unit_cost_change": "unit cost of {}",
        "tfp": "productivity of {}",
        "markup": "markup of {}",
    },
    topics=(
        Topic(
            ("goods_price", "factor_price", "efficiency"),
            lead=tuple(f"unit_cost_change:{code}" for code in (_FARMING, "100010", "100030")),
        ),
        Topic("elasticity", lead=tuple(f"{name}_productivity:{_FARMING}" for name in MAIN_INPUTS)),
    ),
    more_is_better=("tfp",),
    more_is_worse=("unit_cost_change",),
    details=("tfp", "markup", *(f"{name}_productivity" for name in MAIN_INPUTS)),
    zero_if_absent=tuple(f"{name}_change" for name in _COUNTERFACTUAL),
    relative=tuple(f"{name}_change" for name in _COUNTERFACTUAL),
    bases=(Base("The accounts as they are", "base"),),
    levers=(
        _price(
            "Price of domestic farm goods",
            "farm_goods_price",
            "What the food industries and other buyers pay for goods from Danish farms.",
            "goods_price",
            {"supplier": "agriculture", "origin": "domestic"},
        ),
        _price("Wages", "wages", "What an hour of work costs.", "factor_price", _LABOUR),
        _price(
            "Cost of capital",
            "cost_of_capital",
            "What it costs to use machines and buildings for a year.",
            "factor_price",
            _CAPITAL,
        ),
    ),
    uncertainties=(
        Uncertainty(
            "Substitution of capital and labour",
            "elasticity",
            {"node": "capital_labour"},
            low=0.5,
            high=1.75,
        ),
        Uncertainty("Substitution of imports", "elasticity", {"node": "goods"}, low=0.5, high=1.5),
    ),
    recorded={"accounts_hash": "national accounts"},
    inputs_note="The national accounts are not among them.",
)
