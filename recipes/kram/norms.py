"""Single rows from the source figures, in tables whose other rows are edited by hand."""

import pandas as pd

from nordagri.kram.inputs.schema import SCHEMA
from recipes.kram.base_year import base_area
from recipes.kram.figures import BASE_YEAR, cited, constant, figures
from recipes.kram.prices import MILLION
from recipes.rows import read

RESPONSE_CURVES = {
    "winter wheat": "wheat",
    "spring barley": "barley",
    "hybrid winter rye": "rye",
    "spring oats": "oats",
    "winter rape": "rape",
    "starch potatoes": "potatoes",
    "sugar beet": "sugar_beet",
    "ryegrass seed": "seed",
    "silage maize": "maize",
    "grass-clover": "rotation_grass",
}


def _with_rows(name: str, rows: pd.DataFrame) -> pd.DataFrame:
    """A table as it stands, with the values and sources of these rows put in."""
    table, keys = read(SCHEMA.file(name)), list(rows.columns[: list(rows.columns).index("value")])
    table = table.astype({"value": float}).set_index(keys)
    table.update(rows.set_index(keys)[["value", "status", "source"]])
    return table.reset_index()


def policy() -> pd.DataFrame:
    """The area payment is a region's subsidies over its farmland."""
    paid = figures("accounts_by_region").query(f"year == {BASE_YEAR} and code == 'AM310000'")
    land = paid["region"].map(base_area().groupby("region")["value"].sum())
    value = paid["eur_million"] * MILLION * constant("regional_kroner_per_euro") / land
    paid = paid.assign(instrument="area_payment", value=value.round())
    source = "Eurostat aact_eaa01_r: {code}, {region}, {year}"
    return _with_rows("policy", cited(paid, ["region", "instrument"], "", "derived", source))


def crop_parameter() -> pd.DataFrame:
    """The two coefficients of each crop's response to nitrogen."""
    curves = figures("nitrogen_response").rename(columns={"crop": "name"})
    curves = curves.assign(crop=curves["name"].map(RESPONSE_CURVES)).dropna()
    curves = curves.melt(["crop", "name", "crop_code"], ["a", "b"], "letter")
    curves["parameter"] = curves["letter"].map({"a": "response_linear", "b": "response_quadratic"})
    source = "plantperform-dst: {letter} of crop {crop_code}"
    return _with_rows(
        "crop_parameter", cited(curves, ["crop", "parameter"], "", "published", source)
    )


def nles5_parameter() -> pd.DataFrame:
    """The coefficients of the leaching model."""
    found = figures("nles5").rename(columns={"symbol": "parameter"})
    source = "Børgesen and others (2020), DCA report 163: {parameter}, by majority of three copies"
    return _with_rows("nles5_parameter", cited(found, ["parameter"], "", "published", source))
