"""Finds each model's recipes, and writes their tables or compares them with those in `data/`."""

import csv
import io
import math
from collections.abc import Iterator
from importlib import import_module
from itertools import zip_longest
from pathlib import Path

import pandas as pd

from nordagri.core.csv_output import csv_text

RECIPES = Path(__file__).parent
DATA = RECIPES.parent / "data"

# Another platform's arithmetic may round the fifth digit the other way.
TOLERANCE = 1e-4
# A fit stops at a slightly different point with another version of SciPy.
FIT_TOLERANCE = 1e-3


def models() -> list[str]:
    """The models that have recipes."""
    return sorted(path.parent.name for path in RECIPES.glob("*/__init__.py"))


def rebuild(model: str, data: Path = DATA, *, write: bool = True) -> Iterator[str]:
    """Says how each table differs from its recipe, and writes it anew unless `write` is false.

    A table is written before the next is made, so a recipe may run the model on earlier ones.
    """
    for name, table in import_module(f"recipes.{model}").tables():
        path = data / model / name
        text = as_text(table)
        found = difference(path.read_text(encoding="utf-8"), text) if path.exists() else "missing"
        if not found:
            continue
        if write:
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(text, encoding="utf-8", newline="\n")
        yield f"{model}/{name}: {found}"
        if not path.exists():
            return  # later recipes may need it


def as_text(table: pd.DataFrame) -> str:
    """The table as CSV, with no `.0` after a whole number."""
    cells = table.map(lambda x: f"{x:.12g}" if isinstance(x, float) else str(x), na_action="ignore")
    return csv_text(cells)


def difference(stored: str, made: str) -> str:
    """The first row in which two CSV texts differ, or nothing if none does."""
    pairs = zip_longest(*(csv.reader(io.StringIO(text)) for text in (stored, made)), fillvalue=[])
    columns = stored.partition("\n")[0].split(",")
    for number, (old, new) in enumerate(pairs, start=1):
        if _is_same_fit(columns, old, new):
            continue
        if len(old) != len(new) or not all(map(_same, old, new)):
            return f"row {number} is [{','.join(old)}], and its recipe gives [{','.join(new)}]"
    return ""


def _is_same_fit(columns: list[str], old: list[str], new: list[str]) -> bool:
    was, now = (dict(zip(columns, row, strict=False)) for row in (old, new))
    if was.get("status") != "calibrated" or was | {"value": ""} != now | {"value": ""}:
        return False
    return math.isclose(float(was["value"]), float(now["value"]), rel_tol=FIT_TOLERANCE)


def _same(old: str, new: str) -> bool:
    if old == new:
        return True
    if old.isdigit() and new.isdigit():  # years and codes are labels
        return False
    try:
        return math.isclose(float(old), float(new), rel_tol=TOLERANCE)
    except ValueError:
        return False
