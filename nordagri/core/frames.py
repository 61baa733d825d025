"""A model's tables as DataFrames, to look at and edit in Python."""

from collections.abc import Mapping

import pandas as pd

from nordagri.core.errors import unknown
from nordagri.core.tables import Table
from nordagri.core.views import View, Viewed


class Frames(Viewed, dict[str, pd.DataFrame]):
    """A model's tables by name. It prints as a list of what each one holds."""

    def __init__(self, tables: Mapping[str, Table]) -> None:
        super().__init__({name: table.frame() for name, table in tables.items()})
        self._specs = {name: table.spec for name, table in tables.items()}

    def __missing__(self, name: str) -> pd.DataFrame:
        raise KeyError(unknown("table", name, self))

    @property
    def views(self) -> tuple[View, ...]:
        """One row a table, with its keys and how much of it is assumed."""
        rows = {}
        for name, spec in self._specs.items():
            if (status := self.get(name, {}).get("status")) is not None:
                keys = ", ".join(spec.keys) + (" (dated)" if spec.dated else "")
                assumed = f"{(status == 'assumed').sum()} of {len(status)}"
                rows[name] = (f"{spec.description} Keys: {keys}.", assumed)
        frame = pd.DataFrame.from_dict(rows, orient="index", columns=["holds", "rows assumed"])
        return (View("Input tables", frame.rename_axis("table")),)
