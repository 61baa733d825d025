"""Section 2: vhst, fxa_veg and fxa from StatBank, or from exports of its tables."""

import re
import warnings
from collections.abc import Callable, Sequence
from functools import cache, partial
from pathlib import Path

import pandas as pd

from nordagri.adam_harvest.inputs.official.harvest_total import total_harvest
from nordagri.adam_harvest.inputs.official.labels import Official, Recipe
from nordagri.adam_harvest.inputs.parameters import Settings
from nordagri.adam_harvest.inputs.schema import SCHEMA
from nordagri.core.errors import Fault, InputError, ModelWarning
from nordagri.core.paths import AnyPath, input_path
from nordagri.core.prices import deflate, rebase
from nordagri.core.sources import Data
from nordagri.statistics import StatBank, StatBankError, read_frame

Extract = tuple[pd.Series, Sequence[str]]
"""A series by year, and the labels that were picked to get it."""
_LARGEST_STEP = 0.4  # well beyond what weather does to the whole harvest in a year


def official_series(source: StatBank | AnyPath, *, data: Data | None = None) -> pd.DataFrame:
    """Build the paper's series from the official tables, ready for ``estimate``.

    ``source`` is a StatBank client, or a folder of exports named after their tables, such as
    ``HST77.xlsx``. The frame has a row a year, at 2010 prices; ``attrs["selection"]`` says what was
    taken from each table. What is warned of stays in ``attrs["warnings"]``, for the estimate's
    record.
    """
    inputs = SCHEMA.load(data=data)
    recipe = Recipe(inputs.sets["recipe"], SCHEMA.load().sets["recipe"])
    doubts: list[warnings.WarningMessage] = []
    try:
        with warnings.catch_warnings(record=True) as doubts:
            warnings.simplefilter("always", UserWarning)
            frame = _build(source, recipe, Settings.from_inputs(inputs).price_year)
    finally:
        for doubt in doubts:
            kind = ModelWarning if doubt.category is UserWarning else doubt.category
            warnings.warn(str(doubt.message), kind, stacklevel=2)
    frame.attrs["warnings"] = [str(d.message) for d in doubts if d.category is UserWarning]
    return frame


def _build(source: StatBank | AnyPath, recipe: Recipe, price_year: int) -> pd.DataFrame:
    fetch = cache(lambda code: _fetch(source, code, recipe))
    origin = "StatBank" if isinstance(source, StatBank) else str(source)
    selection: dict[str, str] = {}

    def build(
        tables: list[str], extract: Callable[[Official], Extract], *, needed: bool
    ) -> pd.Series:
        pieces = {}
        for code in tables:
            if table := fetch(code):
                values, labels = extract(table)
                pieces[code], selection[code] = values.dropna(), "; ".join(labels)
        if needed and not pieces:
            cause = f"the table {' or '.join(tables)} is missing"
            hint = "" if isinstance(source, StatBank) else "; name each file after its table"
            raise InputError(Fault(cause + hint, origin))
        return splice(pieces)

    first, *later_tables = recipe.patterns("harvest_tables")
    vhst = build([first], _harvest, needed=True)
    xa_veg = build(recipe.patterns("crop_output_tables"), _crop_output, needed=True)
    index = build(recipe.patterns("price_tables"), _price_index, needed=True)
    for code in recipe.patterns("deflator_tables"):
        deflator = _deflator(table) if (table := fetch(code)) else pd.Series(dtype=float)
        if index.index.max() in deflator.index[:-1]:
            taken = f"the price index after {index.index.max()}, chained from previous-year prices"
            selection[code] = "; ".join(filter(None, (selection.get(code), taken)))
            index = splice({"the price index": index, code: deflator})
    farm_output = partial(_farm_output, price_year=price_year)
    fxa = build(recipe.patterns("farm_output_tables"), farm_output, needed=False)
    if price_year not in index:
        tables = " and ".join(recipe.patterns("price_tables"))
        cause = f"the price index has no value for {price_year}; it is spliced from {tables}"
        raise InputError(Fault(cause, origin))
    fxa_veg = deflate(xa_veg[xa_veg.index.intersection(index.index)], index, price_year)
    for code in later_tables:
        if fxa_veg.index.max() < vhst.index.max():
            break
        try:
            vhst = _continued(vhst, build([code], _harvest, needed=False), code)
        except InputError as error:
            selection.pop(code, None)
            warnings.warn(f"going on without {code}: {error}", stacklevel=2)
    shared = vhst.index.intersection(fxa_veg.index)
    if shared.empty:
        raise InputError(Fault("no year has the harvest, crop output and its price", origin))
    if (end := vhst.index.max()) > shared.max():
        ends = {"crop output": xa_veg.index.max(), "its price index": index.index.max()}
        short = " and ".join(f"{name} ends in {last}" for name, last in ends.items() if last < end)
        later = " or ".join(recipe.patterns("deflator_tables"))
        warnings.warn(
            f"the series stop in {shared.max()}, though the harvest runs to {end}: {short}. Later "
            f"years need {later}, at both current and previous-year prices",
            stacklevel=2,
        )
    elif end < fxa_veg.index.max() or str(end) in recipe.patterns("harvest_closed"):
        warnings.warn(
            f"the series stop in {end}, where the harvest does. Later years need "
            f"{' or '.join(later_tables) or 'another table in harvest_tables of recipe.csv'}",
            stacklevel=2,
        )
    columns = {"vhst": vhst, "xa_veg": xa_veg, "price_index": rebase(index, price_year, 100)}
    years = pd.RangeIndex(vhst.index.min(), shared.max() + 1, name="year")
    frame = pd.DataFrame(columns | {"fxa_veg": fxa_veg, "fxa": fxa}).reindex(years)
    frame.attrs = {"source": f"{', '.join(selection)} from {origin}", "selection": selection}
    return frame


def splice(pieces: dict[str, pd.Series]) -> pd.Series:
    """Extend the first series at either end with the growth of the others."""
    (lead, joined), *others = list(pieces.items()) or [("", pd.Series(dtype=float))]
    for name, other in others:
        shared = joined.index.intersection(other.index[other > 0])
        if shared.empty:
            raise InputError(f"{name} has no year in common with {lead}, to be spliced in")
        first, last = shared.min(), shared.max()
        before = other[other.index < joined.index[0]] * (joined[first] / other[first])
        after = other[other.index > joined.index[-1]] * (joined[last] / other[last])
        joined = pd.concat([before, joined, after])
    return joined


def _continued(harvest: pd.Series, later: pd.Series, code: str) -> pd.Series:
    """A table that takes over with no year in common can only be joined on at its own level."""
    if later.empty:
        return harvest
    if later.index.min() <= harvest.index.max():
        return splice({"the harvest": harvest, code: later})
    year, before = later.index.min(), harvest.index.max()
    if year != before + 1:
        raise InputError(f"it starts in {year}, and the harvest before it ends in {before}")
    step = later[year] / harvest[before] - 1
    if not abs(step) < _LARGEST_STEP:
        raise InputError(
            f"its harvest of {year} differs by {100 * step:+.0f} % from that of {before}, so it "
            "cannot cover the same crops, once each"
        )
    warnings.warn(
        f"the harvest is from {code} from {year}, with no year in common to splice on. Its change "
        f"of {100 * step:+.1f} % that year may partly be a change in the crops covered",
        stacklevel=2,
    )
    return pd.concat([harvest, later])


def _harvest(table: Official) -> Extract:
    table = table.pick("million_kg").pick("whole_country", needed=False)
    crops = table.by_remaining_label()
    for label in crops:
        if table.recipe.fits("all_crops", label):
            return crops[label], (*table.chosen, label)
    total = total_harvest(crops, partial(table.recipe.fits, "subtotal"), table.name)
    return total, (*table.chosen, f"{len(crops.columns)} crops and subtotals, counted once")


def _crop_output(table: Official) -> Extract:
    table = table.pick("crops").pick("current_prices", needed=False)
    return table.series(), table.chosen


def _price_index(table: Official) -> Extract:
    table = table.pick("crops").pick("price_index", needed=False)
    return table.series(), table.chosen


def _deflator(table: Official) -> pd.Series:
    """A chained Paasche price of crops, as far as its links are unbroken. It may be empty."""
    table = table.pick("crops")
    if not table.has("previous_year_prices"):
        return pd.Series(dtype=float)
    current, previous = (table.pick(p).series() for p in ("current_prices", "previous_year_prices"))
    links = (current[current > 0] / previous[previous > 0]).dropna()
    if links.empty:
        return links
    links = links.reindex(range(links.index[0] - 1, links.index[-1] + 1))
    links.iloc[0] = 1.0
    return links.cumprod(skipna=False).dropna()


def _farm_output(table: Official, price_year: int) -> Extract:
    """Chained volumes keep their growth, and take their level from the price year's value."""
    table = table.pick("agriculture").pick("output")
    chained = table.pick("chained_prices")
    volume = chained.series()
    if str(price_year) in chained.chosen[-1]:
        return volume, chained.chosen
    current = table.pick("current_prices").series()
    if not (current.get(price_year, 0) > 0 and volume.get(price_year, 0) > 0):
        cause = f"output in {price_year} is needed at both current and chained prices"
        raise InputError(Fault(cause, table.name))
    return rebase(volume, price_year, current[price_year]), chained.chosen


def _fetch(source: StatBank | AnyPath, code: str, recipe: Recipe) -> Official | None:
    """One table, or None if the source does not have it. All are small enough to take whole."""
    if isinstance(source, StatBank):
        try:
            return Official.from_frame(f"StatBank table {code}", source.data(code), recipe)
        except StatBankError as error:
            if error.code != "EXTRACT-NOTFOUND":
                raise
            warnings.warn(f"going on without {code}: {error}", stacklevel=2)
            return None
    folder = Path(source)
    if not folder.is_dir():
        raise InputError(Fault("the folder of exports does not exist", str(folder)))
    named = re.compile(rf"{re.escape(code)}(?![a-z\d])", re.IGNORECASE)
    files = sorted(f.name for f in folder.iterdir() if named.match(f.name) and f.is_file())
    if len(files) > 1:
        raise InputError(Fault(f"{code} is there twice: {' and '.join(files)}", str(folder)))
    if not files:
        return None
    file = input_path(source) / files[0]
    return Official.from_frame(str(file), read_frame(file), recipe)
