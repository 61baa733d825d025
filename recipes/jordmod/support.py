"""Price support, and the schemes that are known only by their sums."""

import pandas as pd

from recipes.jordmod import groups, payment_rounds
from recipes.jordmod.figures import (
    ACCOUNTS,
    AGENCY,
    SECOND_HAND,
    YEAR,
    accounts,
    assumed,
    by_region,
    figures,
    labels,
    product_unit,
    regions,
    series,
    source,
    values,
)
from recipes.rows import rows

AGREEMENT = f"Jordbruksavtalen's rates for {YEAR}, {SECOND_HAND}"
PAID_YEAR = YEAR - 1
"""The last year for which the sums paid by region are known."""


def _paid() -> pd.DataFrame:
    """NOK by region and scheme."""
    return (
        by_region(figures("price_support_paid_by_region", ["region", "item"], year=PAID_YEAR))
        * 1000
    )


def _paid_to_buyers() -> pd.Series:
    """Million NOK by scheme."""
    return figures("industry_support_paid", "scheme", year=YEAR)


def write_down() -> float:
    """NOK a kg of Norwegian grain."""
    return _paid_to_buyers()["grain_price_write_down"] * 1e6 / groups.regional_grain().sum().sum()


def basic_support() -> pd.DataFrame:
    """Price support that is the same in all regions."""
    rate = figures("price_support_rates", ["scheme", "product"], year=YEAR).sort_index()

    def agreed(scheme: str, product: str) -> float:
        return rate.loc[[(scheme, product)]].item()

    lamb, food = (
        agreed("basic and lamb (mean per kg)", "sheep_meat"),
        agreed("food_grain_support", "food_grain"),
    )
    wool = _paid()["wool"].sum() / groups.deliveries(PAID_YEAR)["sheep_meat"].sum()
    grain = f"{AGENCY}: grain_price_write_down paid in {YEAR}"
    found = [
        ("goat_milk", agreed("basic", "goat_milk"), "published", f"{AGREEMENT}: basic", ""),
        (
            "beef",
            agreed("quality (mean per kg)", "beef"),
            "published",
            f"{AGREEMENT}: quality",
            "mean a kg",
        ),
        (
            "sheep_meat",
            lamb + wool,
            "derived",
            f"{AGREEMENT}: basic and lamb",
            f"{lamb:g}, and the wool payment of {PAID_YEAR}",
        ),
        ("feed_grain", write_down(), "derived", grain, "over the mean harvest"),
        (
            "food_grain",
            write_down() + food,
            "derived",
            grain,
            f"and {food:g} in food grain support",
        ),
    ]
    table = pd.DataFrame(found, columns=["output", "value", "status", "source", "note"])
    table = table.set_index("output")
    unit = product_unit(table["value"], "NOK per ", "output")
    return rows(table["value"], unit, table["status"], table["source"], table["note"])


def _zone_rate(product: str, year: int, zones: str) -> pd.Series:
    """The mean district rate of each region's municipalities."""
    places = source("municipality_zones")
    rate = figures("price_support_rates", "zone", year=year, scheme="district", product=product)
    zone = places[zones].map(lambda name: f"{name:.0f}" if isinstance(name, float) else name)
    return zone.map(rate).groupby(places["region"]).mean().reindex(regions())


def _moved_rates(scheme: str, products: dict[str, str], zones: str) -> pd.DataFrame:
    """What was paid a unit, moved by the change in the rates. `products` names the rates."""
    sold = groups.deliveries(PAID_YEAR)[list(products)]
    then, now = (
        pd.DataFrame({output: _zone_rate(name, year, zones) for output, name in products.items()})
        for year in (PAID_YEAR, YEAR)
    )
    rate = groups.listed(now.mul(_paid()[scheme] / (then * sold).sum(axis=1), axis=0), "output")
    figure = f"{AGENCY}: {scheme} paid in {PAID_YEAR}"
    note = f"a unit, moved by the change to {YEAR} in the rates of the region's zones"
    return rows(rate, product_unit(rate, "NOK per ", "output"), "derived", figure, note)


def regional_support() -> pd.DataFrame:
    """District support by region."""
    milk = _moved_rates(
        "district_milk", {"cow_milk": "milk", "goat_milk": "milk"}, "milk_zone_paid"
    )
    meats = {"beef": "beef", "sheep_meat": "sheep_meat", "goat_meat": "sheep_meat"}
    parts = [milk, _moved_rates("district_meat", meats, "meat_zone_paid")]

    # The north is one zone, so its rate applies as it stands.
    north = figures("price_support_rates", "product", year=YEAR, scheme="district", zone="north")
    north = pd.concat({"north_norway": north}, names=["region", "output"])
    parts.append(rows(north, "NOK per kg", "published", f"{AGREEMENT}: district, north"))
    sold = groups.deliveries(PAID_YEAR)
    paid = pd.DataFrame(
        {name: _paid()[f"district_{name}"] / sold[name] for name in ("pork", "eggs")}
    )
    rate = groups.listed(paid.drop("north_norway"), "output")
    figure = f"{AGENCY}: district_" + labels(rate, "output") + f" paid in {PAID_YEAR}"
    table = pd.concat([*parts, rows(rate, "NOK per kg", "derived", figure, "a unit")])
    return table.sort_values("region", key=lambda name: regions().get_indexer(name), kind="stable")


def other_support() -> pd.DataFrame:
    """The tax allowance and the smaller schemes, as flat rates."""
    paid, on_grain = (
        accounts("support"),
        _paid_to_buyers()[["grain_price_write_down", "food_grain_support"]],
    )
    land = figures("official_totals", period=YEAR)["farmland_in_use"]
    smaller = series({"decare": (paid["other_support"] - on_grain.sum()) * 1e6 / land}, "basis")
    allowance = series(
        {"person_year": paid["tax_allowance"] * 1000 / accounts("quantity")["labour"]}, "basis"
    )
    note = "less that on grain: environment, investment, freight; spread by area by assumption"
    return pd.concat(
        [
            rows(smaller, "NOK per decare", "derived", f"{ACCOUNTS}: other_support", note),
            rows(
                allowance,
                "NOK per person-year",
                "derived",
                f"{ACCOUNTS}: tax_allowance",
                "spread by labour by assumption",
            ),
        ]
    )


def grazing() -> pd.DataFrame:
    """The animals at grass, scaled so that they are paid the published sum."""
    guess = assumed("grazing")
    keys = ["animal", "grazer", "ground"]
    guess.index = pd.MultiIndex.from_tuples(guess.index.str.split().map(tuple), names=keys)
    head = groups.national(groups.herds())
    rate = {
        name: values(payment_rounds.rate_table(f"{name}_rate", YEAR))
        for name in ("pasture", "outfield")
    }
    paid = sum(
        share * head[animal] * rate[ground][grazer]
        for (animal, grazer, ground), share in guess.items()
    )
    scaled = guess * accounts("support")["grazing"] * 1e6 / paid
    note = guess.map("an assumed {:g}, scaled to that sum".format)
    return rows(scaled, "head per head", "calibrated", f"{ACCOUNTS}: grazing", note)
