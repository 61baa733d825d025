"""Responses and trends, estimated on the series that the recipes before this one wrote."""

from collections.abc import Iterator

import pandas as pd

from nordagri.core.tables import Table
from nordagri.kram.base_year.estimation import estimated_rows, figures_of, responses_of
from nordagri.kram.inputs.history import read_history
from nordagri.kram.inputs.schema import SCHEMA
from recipes.kram.figures import BASE_YEAR, figures, joined, sets


def tables() -> Iterator[tuple[str, pd.DataFrame]]:
    """The estimates with their standard errors, and the tables that hold them."""
    history = read_history(None, sets())
    responses = responses_of(history)
    yield "estimated/responses.csv", figures_of(history, responses).reset_index()

    specs = {spec.name: spec for spec in SCHEMA.tables}
    for name, rows in estimated_rows(history, responses, sets(), BASE_YEAR).items():
        table = Table(specs[name], {}, rows).frame()
        yield f"{name}.csv", joined(table, figures(f"given/{name}"))
