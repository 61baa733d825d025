"""The tables and the national accounts together, as DataFrames to look at and edit."""

from collections.abc import Mapping

import pandas as pd

from nordagri.ces_calib.inputs.layout import KEYS, Sheet, long_frame
from nordagri.core.frames import Frames
from nordagri.core.tables import Table
from nordagri.core.views import View

_HOLDS = {
    "io": "Flows from supplier to user.",
    "primary": "Wages, surplus and taxes.",
    "hours": "Hours worked.",
    "capital": "The closing stock and investment.",
    "interest_rate": "The mortgage rate.",
    "land": "The area of farmland, its price and its subsidy.",
}


class FramesWithAccounts(Frames):
    """The tables by name, and after them the accounts."""

    def __init__(self, tables: Mapping[str, Table], sheets: Mapping[str, Sheet]) -> None:
        super().__init__(tables)
        self.update({name: long_frame(name, sheets[name]) for name in _HOLDS if name in sheets})

    @property
    def views(self) -> tuple[View, ...]:
        """The list of tables, and one of the accounts."""
        rows = {
            name: (f"{holds} Keys: {', '.join(KEYS[name])}, measure.", len(self[name]))
            for name, holds in _HOLDS.items()
            if name in self
        }
        frame = pd.DataFrame.from_dict(rows, orient="index", columns=["holds", "rows"])
        is_example = any("note" in self[name] for name in rows)
        title = "National accounts" + (" (example data)" if is_example else "")
        return (*super().views, View(title, frame.rename_axis("table")))
