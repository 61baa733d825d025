"""JORDMOD's plots: welfare and support, markets, and the regions."""

import pandas as pd

from nordagri.core.results import Results
from nordagri.report import charts
from nordagri.report.labels import namer
from nordagri.report.page import Plot, Section
from nordagri.studies.headlines import words

WELFARE_NOTE = (
    "The other bars add up to the last. Taxpayers pay the budget support. Unlike farm income, the "
    "producers' surplus counts family labour as a cost."
)
_NEEDED = ("welfare", "budget_support", "border_support", "land_use", "employment", "consumption")


def welfare_split(results: Results) -> pd.Series:
    """Who gets the economic surplus, in billion NOK."""
    welfare = results["welfare"].to_series()
    parts = {
        "consumers": welfare["consumer_surplus"],
        "producers": welfare["producer_surplus"],
        "tariff revenue": welfare["tariff_revenue"],
        "taxpayers": -float(results["budget_support"].sum()),
    }
    # Whatever else the surplus counts, such as the revenue of a tax, is an account of its own.
    known = ["economic_surplus", "consumer_surplus", "producer_surplus", "tariff_revenue"]
    parts |= welfare.drop(known).rename(words).to_dict()
    return pd.Series(parts | {"economic surplus": welfare["economic_surplus"]}) / 1e3


def sections(results: Results) -> list[Section]:
    """Welfare and markets, then the regions."""
    if not all(name in results for name in _NEEDED):
        return []
    data, place = results.data, namer("jordmod", "region")
    support = data["budget_support"].to_series().rename(words)
    support = support[support != 0].sort_values(ascending=False)
    support["at the border"] = float(data["border_support"])
    market = data[["production", "consumption"]].sum("demand_area").to_dataframe()
    market = market[market["consumption"] > 0].rename(index=words)
    supplied = (100 * market["production"] / market["consumption"]).sort_values(ascending=False)
    land = data["land_use"].sum("farm_type").to_pandas().rename(index=place, columns=words)
    work = data["employment"].sum("farm_type").to_series().rename(place)
    income = data["farm_income"].sum("region").to_series().rename(words)
    income = income[income != 0].sort_values(ascending=False)
    welfare = charts.bars(welfare_split(results), "The welfare split", "billion NOK")
    whole = [
        Plot("welfare", welfare, WELFARE_NOTE),
        Plot("support", charts.bars(support, "Support", "million NOK")),
        Plot("self_sufficiency", charts.bars(supplied, "Home production", "% of consumption")),
    ]
    parts = [
        Plot("regional_land_use", charts.stacked_bars(land, "Land use", "million decares")),
        Plot("regional_employment", charts.bars(work, "Employment", "1000 person-years")),
        Plot("income", charts.bars(income, "Income by farm type", "million NOK")),
    ]
    return [Section("Welfare and markets", whole), Section("By region and farm type", parts)]
