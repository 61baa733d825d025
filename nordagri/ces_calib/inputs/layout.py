"""The tidy layout of the national accounts, and reading one of its files."""

import io
import re
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from nordagri.core.errors import Fault, InputError, raise_faults, unknown
from nordagri.core.files import NamedFrame, Records, Source, read_records, read_text
from nordagri.core.paths import AnyPath, input_path
from nordagri.core.tables import YEARS, parse_year

DOMESTIC, IMPORTED, DUTY, UNALLOCATED = "domestic", "import_incl_duty", "duty", "unallocated_import"
TOTAL_USE = "total_use"
FINAL_USES = ("households_npish", "government", "capital_formation", "exports", "final_use")
PRIMARY_ITEMS = {
    "D1": "wages",
    "B2A3G": "surplus",
    "D29X39": "production_taxes",
    "D214X31": "product_taxes",
    "D211": "vat",
}
STOCK, INVESTMENT = "LEN", "P51G"
CHAINED_YEAR = 2020
CHAINED = f"chained_{CHAINED_YEAR}"
EXAMPLE_NOTE = "generated example"

KEYS = {
    "io": ("year", "origin", "supplier", "user"),
    "primary": ("year", "industry", "item"),
    "hours": ("year", "industry"),
    "capital": ("year", "industry", "item"),
    "interest_rate": ("year",),
    "land": ("year",),
}
VALUES = {
    "io": ("current", "previous_year"),
    "primary": ("current", "previous_year"),
    "hours": ("hours_employees_1000", "hours_total_1000"),
    "capital": ("current", CHAINED),
    "interest_rate": ("mortgage_rate",),
    "land": ("area_million_ha", "price_dkk_per_ha", "area_subsidy_mdkk"),
}
_UNITS = {
    "current": "million DKK",
    "previous_year": "million DKK at last year's prices",
    CHAINED: f"million DKK, chained {CHAINED_YEAR} prices",
    **dict.fromkeys(VALUES["hours"], "1000 hours"),
    "mortgage_rate": "per year",
    **dict(zip(VALUES["land"], ("million ha", "DKK/ha", "million DKK"), strict=True)),
}
_CHOICES = {
    ("io", "origin"): (DOMESTIC, IMPORTED, DUTY, UNALLOCATED),
    ("primary", "item"): tuple(PRIMARY_ITEMS),
    ("capital", "item"): (STOCK, INVESTMENT),
}
_MAY_BE_EMPTY = ("previous_year", *VALUES["land"], *VALUES["interest_rate"], *VALUES["capital"][1:])
_REMARKS = ("status", "source", "note")
_LARGE_BYTES = 2 * 2**20
_HEADING_BYTES = 2000
_LONG_HEADINGS = re.compile(rb'measure[" ]*[,;|\t][" ]*value', re.IGNORECASE)
_FAULTS_KEPT = 100


@dataclass(frozen=True, eq=False)
class Sheet:
    """One file of the layout. The frame's index holds the row numbers that an editor shows."""

    file: str
    frame: pd.DataFrame
    is_example: bool = False

    def faults(self, where: "pd.Series | np.ndarray", column: str, cause: str) -> list[Fault]:
        """A fault for each selected row; ``{}`` in the cause stands for its cell."""
        cells = self.frame.loc[np.asarray(where), column].head(_FAULTS_KEPT)
        return [
            Fault(cause.replace("{}", str(cell)), self.file, row or None, column)
            for row, cell in cells.items()
        ]

    def unknown_labels(self, column: str, valid: "list[str] | tuple[str, ...]") -> list[Fault]:
        """A fault for the first row of each label that is not among the valid ones."""
        cells = self.frame[column]
        strays = cells[~cells.isin(valid)].drop_duplicates().head(_FAULTS_KEPT)
        return [
            Fault(unknown(column, cell, valid), self.file, row or None, column)
            for row, cell in strays.items()
        ]


def built_sheet(name: str, file: str, frame: pd.DataFrame) -> Sheet:
    """A sheet that was computed, and so has no row numbers."""
    frame = frame[[*KEYS[name], *VALUES[name]]].astype(dict.fromkeys(KEYS[name][1:], "category"))
    return Sheet(file, frame.set_axis(np.zeros(len(frame), dtype=int)))


def long_frame(name: str, sheet: Sheet) -> pd.DataFrame:
    """A sheet in the shape of every other table: a row a number, named in ``measure``."""
    keys = list(KEYS[name])
    long = sheet.frame.astype(dict.fromkeys(keys[1:], str)).melt(keys, var_name="measure")
    long = long.assign(unit=long["measure"].map(_UNITS))
    label = {"status": "assumed", "note": EXAMPLE_NOTE} if sheet.is_example else {}
    return long.assign(**label)


def respell(cells: pd.Series, spelling: dict[str, str]) -> pd.Series:
    """A categorical column with some of its labels replaced."""
    if all(spelling.get(label, label) == label for label in cells.cat.categories):
        return cells
    return cells.map(lambda label: spelling.get(label, label)).astype("category")


def as_listed(cells: pd.Series, labels: "list[str] | tuple[str, ...]") -> pd.Series:
    """A categorical column in the letter case of the given labels."""
    listed = {label.casefold(): label for label in labels}
    return respell(cells, {c: listed.get(c.casefold(), c) for c in cells.cat.categories})


def read_sheet(name: str, path: Source) -> Sheet:
    """Read a file or a DataFrame of the layout, and report all its faults together."""
    faults: list[Fault] = []
    file = path.name if isinstance(path, NamedFrame) else str(path)
    frame = None if isinstance(path, NamedFrame) else _read_plain(name, path)
    if frame is None:
        frame = _read_any(name, path, faults)
    if frame.empty:
        raise InputError(Fault("the table has no rows", file))
    is_example = "note" in frame and bool((frame["note"] == EXAMPLE_NOTE).any())
    frame = frame[[*KEYS[name], *VALUES[name]]].copy()
    sheet = Sheet(file, frame, is_example)
    for column in KEYS[name][1:]:
        if choices := _CHOICES.get((name, column)):
            frame[column] = as_listed(frame[column], choices)
            faults += sheet.unknown_labels(column, choices)
        else:
            may_be_empty = frame["origin"] == UNALLOCATED if column == "supplier" else False
            empty = (frame[column] == "") & ~np.asarray(may_be_empty)
            faults += sheet.faults(empty, column, "the code is missing")
    raise_faults(faults)
    repeated = frame.duplicated(list(KEYS[name]))
    cause = f"an earlier row has the same {', '.join(KEYS[name])}"
    raise_faults(sheet.faults(repeated, "year", cause))
    return sheet


def _read_any(name: str, path: Source, faults: list[Fault]) -> pd.DataFrame:
    if _is_long(path):
        long = read_records(path, (*KEYS[name], "measure", "value"), ("unit", *_REMARKS))
        records = _widen(name, long)
    else:
        records = read_records(path, (*KEYS[name], *VALUES[name]), _REMARKS)
    texts = records.columns["year"]
    years = {text: parse_year(text) for text in set(texts)}
    faults += [
        Fault(f"'{text}' is not a year", records.file, row, "year")
        for row, text in zip(records.rows, texts, strict=True)
        if years[text] is None
    ]
    labels = [column for column in (*KEYS[name][1:], "note") if column in records.columns]
    columns = {
        "year": [years[text] or 0 for text in texts],
        **{column: pd.Categorical(records.columns[column]) for column in labels},
        **{c: records.numbers(c, faults, missing_ok=c in _MAY_BE_EMPTY) for c in VALUES[name]},
    }
    return pd.DataFrame(columns, index=list(records.rows))


def _is_long(source: Source) -> bool:
    """Whether this is what ``long_frame`` gives, or that saved as text."""
    if isinstance(source, NamedFrame):
        return "measure" in getattr(source.frame, "columns", ())
    # The core's reader says what is wrong with a file that cannot be opened.
    with suppress(OSError), Path(source).open("rb") as file:
        # Without its NUL bytes, UTF-16 reads like any other encoding.
        return bool(_LONG_HEADINGS.search(file.read(_HEADING_BYTES).replace(b"\0", b"")))
    return False


def _widen(name: str, long: Records) -> Records:
    """Give each measure its column. A row of the result has the number of its first value."""
    faults: list[Fault] = []
    long.numbers("value", faults, missing_ok=True)
    keys = zip(*(long.columns[key] for key in KEYS[name]), strict=True)
    blank = [""] * len(long.rows)
    texts = (long.columns.get(column, blank) for column in ("measure", "value", "unit", "note"))
    first_row: dict[tuple[str, ...], int] = {}
    cells: dict[str, dict[tuple[str, ...], str]] = {c: {} for c in (*VALUES[name], "note")}
    for row, key, measure, value, unit, note in zip(long.rows, keys, *texts, strict=True):
        if measure not in VALUES[name]:
            cause = unknown("measure", measure, VALUES[name])
            faults.append(Fault(cause, long.file, row, "measure"))
        elif key in cells[measure]:
            cause = f"an earlier row has the same {', '.join(KEYS[name])} and measure"
            faults.append(Fault(cause, long.file, row, "year"))
        elif unit and unit != _UNITS[measure]:
            cause = f"the unit must be '{_UNITS[measure]}', not '{unit}'"
            faults.append(Fault(cause, long.file, row, "unit"))
        else:
            first_row.setdefault(key, row)
            cells[measure][key], cells["note"][key] = value, note
        if len(faults) >= _FAULTS_KEPT:
            break
    raise_faults(faults)
    columns = {column: [key[i] for key in first_row] for i, column in enumerate(KEYS[name])}
    columns |= {c: [found.get(key, "") for key in first_row] for c, found in cells.items()}
    return Records(long.file, list(first_row.values()), columns, long.notation)


def _read_plain(name: str, path: AnyPath) -> pd.DataFrame | None:
    """The quick way through a large, faultless, comma-separated file; None for any other.

    A table of 117 industries has nearly two million rows, over which the core's reader, looking at
    each cell as text, takes several times the time and twice the memory.
    """
    source = input_path(path)
    file = Path(source)
    if file.suffix.casefold() != ".csv" or source.decimal == "," or source.dash is not None:
        return None
    if not file.is_file() or file.stat().st_size < _LARGE_BYTES:
        return None
    needed = {*KEYS[name], *VALUES[name]}
    # Asked for categories at once, pandas may take the code 010000 for a number.
    labels = dict.fromkeys((*KEYS[name][1:], *_REMARKS), object)
    try:
        frame = pd.read_csv(
            io.BytesIO(read_text(source).encode("utf-8")),
            dtype={"year": int, **labels, **dict.fromkeys(VALUES[name], float)},
            keep_default_na=False,
            na_values={column: ["", ".."] for column in VALUES[name]},
            skip_blank_lines=False,
        )
    except (ValueError, OverflowError):
        return None
    has_columns = needed <= set(frame) <= {*needed, *_REMARKS}
    if not (has_columns and isinstance(frame.index, pd.RangeIndex)):
        return None
    for column in labels.keys() & set(frame):
        positions, texts = pd.factorize(frame[column])
        frame[column] = pd.Categorical.from_codes(positions, list(texts))
    is_faultless = (
        frame["year"].between(YEARS[0], YEARS[-1]).all()
        and not any(np.isinf(frame[column]).any() for column in VALUES[name])
        and not any(frame[column].isna().any() for column in needed - set(_MAY_BE_EMPTY))
        and all(c == c.strip() for key in KEYS[name][1:] for c in frame[key].cat.categories)
    )
    return frame.set_axis(frame.index + 2) if is_faultless else None
