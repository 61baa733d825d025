"""A sweep's results and inputs, by the names that people use."""

from collections.abc import Mapping
from typing import Any

import xarray as xr

from nordagri.studies.comparison.changes import labels_of
from nordagri.studies.names import Names
from nordagri.studies.sweep.definition import Output
from nordagri.studies.wording import capital, inline, listed, words

_MOST_LABELS = 3


def result_name(output: Output, names: Names) -> str:
    """'Wheat area in Zealand'."""
    place = f" in {names.label(output.region)}" if output.region else ""
    return names.series(output.variable, output.item) + place


def result_title(output: Output, names: Names) -> str:
    """The same, with its year."""
    return result_name(output, names) + (f", {output.year}" if output.year is not None else "")


def input_name(varied: Mapping[str, Any], names: Names) -> str:
    """The name that an input was given, or else its rows, as 'the tariff for beef'."""
    if varied["name"] not in (varied.get("table"), varied.get("lever")):
        return str(varied["name"])
    if "lever" in varied:
        found = (lever.label for lever in names.page.levers if lever.name == varied["lever"])
        return f"the {inline(next(found, words(varied['lever'])))}"
    table, where = varied["table"], labels_of(varied["where"])
    labels = [names.label(label) for own in where.values() for label in own]
    if not 0 < len(labels) <= _MOST_LABELS:
        return f"the {words(table)}"
    # A table of parameters or settings has their names as its labels.
    is_list = any(table.casefold().endswith((key, f"{key}s")) for key in where)
    return f"the {listed(labels)}" if is_list else f"the {words(table)} for {listed(labels)}"


def named(
    series: xr.Dataset, output: Output, names: Names, record: Mapping[str, Any]
) -> xr.Dataset:
    """A result with the names and unit to show. Its ``title`` has the year."""
    subject = result_name(output, names)
    name = f"Effect on {inline(subject)}" if record.get("policy") else subject
    value = series["value"].assign_attrs(long_name=name, units=names.unit(output.unit, output.item))
    phrases = [input_name(varied, names) for varied in record["vary"]]
    inputs = [
        phrase if phrase == varied["name"] else capital(phrase.removeprefix("the "))
        for phrase, varied in zip(phrases, record["vary"], strict=True)
    ]
    return (
        series.assign(value=value)
        .assign_coords(input=inputs, input_phrase=("input", [inline(p) for p in phrases]))
        .assign_attrs(
            title=name + (f", {output.year}" if output.year is not None else ""),
            subject=subject,
            variable=output.variable,
        )
    )


def headline(series: xr.Dataset) -> xr.Dataset:
    """A result in the year that was named, or else its last."""
    return series.sel(year=series.attrs["shown_year"]) if "year" in series.dims else series


def leading_index(series: xr.Dataset) -> str:
    """The total index ranks best, where the design gives it."""
    return "total_order" if "total_order" in series else "first_order"
