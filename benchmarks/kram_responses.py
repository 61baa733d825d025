"""How KRAM's herds answer lasting prices, and which assumed inputs matter for the carbon tax.

    python benchmarks/kram_responses.py herds
    python benchmarks/kram_responses.py ranking

The ranking lowers the assumed rows of one table and parameter at a time by a tenth, calibrates
anew, and runs the tax at its final rate from 2021 to 2025, with 40 groups. Trends and progress are
off, so emissions would stay at their base-year level and one run a case gives the effect.
"""

import sys
import warnings
from collections.abc import Iterator, Mapping

import pandas as pd

from nordagri import Change, LoopSettings, ModelWarning, NordagriError, kram

TABLES = kram.tables()
PRICES = {
    ("milk",): ("dairy_cows", "heifers", "calves"),
    ("beef",): ("suckler_cows", "fattening_cattle"),
    ("pork", "sow_meat", "piglets", "weaners"): ("sows", "piglets", "finishers"),
    ("eggs", "poultry_meat"): ("hens", "broilers"),
}
TAX = [
    Change("setting", {"setting": "groups"}, set=40),
    Change("policy", {"instrument": "livestock_deduction"}, set=0.6),
    Change("tax", {"indicator": "livestock_co2e"}, set=750, from_year=2021),
]
STILL = ("crop_trend", "herd_trend", "crop_progress", "animal_progress")
# Settings, what is switched off here or moves no plan, and shares that must sum to one.
LEFT_OUT = [
    "setting",
    "weather",
    "input_price",
    "price_level",
    "observed_",
    "crop_trend",
    "herd_trend",
    "crop_progress",
    "animal_progress",
    "crop_capital",
    "animal_capital",
    "capital_parameter",
    "nles5_class",
]


def herds() -> None:
    """Per cent change in each herd, in the first, fifth and tenth year of a price 10 % higher."""
    base = kram.run(years=11)["animals"].sum("group")
    for products, animals in PRICES.items():
        dearer = Change("world_price", {"product": list(products)}, multiply=1.1, from_year=2021)
        change = 100 * (kram.run([dearer], years=11)["animals"].sum("group") / base - 1)
        shown = change.sel(year=[2021, 2025, 2030], animal=list(animals)).to_pandas().T
        print(", ".join(products), shown.round(1).to_string(), sep="\n", flush=True)


def assumed_inputs() -> Iterator[tuple[str, Mapping[str, pd.DataFrame]]]:
    """Each group of assumed rows, and its table with them lowered."""
    for name, frame in TABLES.items():
        if name.startswith(tuple(LEFT_OUT)):
            continue
        rows = frame[(frame["status"] == "assumed") & (frame["value"] != 0)]
        key = next((k for k in ("parameter", "factor", "instrument") if k in frame), None)
        for label, own in rows.groupby(key) if key else [("", rows)] * bool(len(rows)):
            value = frame["value"].mask(frame.index.isin(own.index), 0.9 * frame["value"])
            yield f"{name} {label}".strip(), {name: frame.assign(value=value)}


def cut(edited: Mapping[str, pd.DataFrame]) -> float:
    """Million tonnes of CO2e less in the tax's fifth year."""
    data = {name: TABLES[name].assign(value=0.0) for name in STILL} | dict(edited)
    emitted = kram.run(TAX, years=6, data=data, loop=LoopSettings(1e-2, damping=1))["co2e"]
    return (emitted[0].sum() - emitted[-1].sum()).item()


def ranking() -> None:
    central, found = cut({}), {}
    print(f"The tax cuts {central:.3f} million t. Per cent change in that, for a tenth less of:")
    for name, data in assumed_inputs():
        try:
            found[name] = 100 * (cut(data) / central - 1)
        except NordagriError as error:
            print(f"{name:<48}left out: {str(error)[:80]!r}", flush=True)
        else:
            print(f"{name:<48}{found[name]:6.2f}", flush=True)
    ranked = pd.Series(found).sort_values(key=abs, ascending=False)
    print(f"The ten largest of {len(ranked)}:", ranked[:10].round(1).to_string(), sep="\n")


if __name__ == "__main__":
    warnings.simplefilter("ignore", ModelWarning)
    {"herds": herds, "ranking": ranking}[sys.argv[1]]()
