"""KRAM's plots: land, herds and the environment over time, and the regions in the last year."""

import pandas as pd

from nordagri.core.results import Results
from nordagri.report import charts
from nordagri.report.generic import by_year
from nordagri.report.labels import namer
from nordagri.report.page import Plot, Section
from nordagri.studies.headlines import national, words

_NEEDED = {"area", "animals", "income", "emissions", "nitrogen", "land_rent"}
_INCOME = "Income is before interest, depreciation and family labour."


def sections(results: Results) -> list[Section]:
    """The country over time, then the regions."""
    summary = results.summary
    if not (set(summary["variable"]) >= _NEEDED and "area" in results):
        return []
    return [
        Section("Over time", _over_time(results, summary)),
        Section("By region", _by_region(results, summary)),
    ]


def _over_time(results: Results, summary: pd.DataFrame) -> list[Plot]:
    country = national(summary)

    def paths(variable: str, items: list[str] | None = None) -> pd.DataFrame:
        frame = by_year(country[country["variable"] == variable])
        chosen = frame.drop(columns="total", errors="ignore") if items is None else frame
        return chosen.filter(items or chosen.columns).rename(columns=words)

    herds = paths("animals", ["dairy_cows", *dict.fromkeys(results["animals"]["species"].values)])
    herds, first = herds.loc[:, herds.iloc[0] > 0], herds.index[0]
    as_index = (100 * herds / herds.iloc[0], "Herds", f"head, {first} = 100")
    gases = paths("emissions").rename(columns={"co2e": "all", "livestock co2e": "livestock"})
    nitrogen = paths("nitrogen", ["mineral", "manure", "leached"])
    income = charts.areas(paths("income"), "Income by farm type", "million DKK")
    found = [
        Plot("land_use", charts.areas(paths("area"), "Land use", "ha")),
        Plot("herds", charts.lines(*(as_index if len(herds) > 1 else (herds, "Herds", "head")))),
        Plot("income", income, _INCOME),
        Plot("emissions", charts.lines(gases, "Greenhouse gases", "million tonnes CO2e")),
        Plot("nitrogen", charts.lines(nitrogen, "Nitrogen", "thousand tonnes N")),
    ]
    place = namer("kram", "region")
    limits = summary[summary["variable"] == "shadow_price"]
    for (item, unit), rows in limits.groupby(["item", "unit"], sort=False):
        prices = by_year(rows, "region").rename(columns=lambda r: place(r) or "whole country")
        title = f"Shadow price: {words(item)}" + f", {prices.columns[0]}" * (prices.shape[1] == 1)
        found.append(Plot(f"shadow_price_{item}", charts.lines(prices, title, unit)))
    return found


def _by_region(results: Results, summary: pd.DataFrame) -> list[Plot]:
    year, place = summary["year"].max(), namer("kram", "region")
    rows = summary[(summary["region"] != "") & (summary["year"] == year)]

    def regions(variable: str) -> pd.DataFrame:
        own = rows[rows["variable"] == variable]
        return own.pivot(index="region", columns="item", values="value").rename(index=place)

    area = regions("area")
    kinds = area.T.groupby(results["area"]["crop_kind"].to_series()).sum().T
    leached = 1e6 * regions("nitrogen")["leached"] / area["total"]
    gases = regions("emissions")["co2e"]
    return [
        Plot("regional_land_use", charts.stacked_bars(kinds, f"Land use in {year}", "ha")),
        Plot(
            "regional_emissions",
            charts.bars(gases, f"Greenhouse gases in {year}", "million tonnes CO2e"),
        ),
        Plot("regional_leaching", charts.bars(leached, f"Leaching in {year}", "kg N/ha")),
    ]
