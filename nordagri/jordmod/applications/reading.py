"""The file of applications, as it is published.

It holds farmers' names, and a damaged line can have one in any column. So no message quotes a cell,
and nothing but numbers leaves this module.
"""

import re
from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from nordagri.core.errors import Fault, InputError, raise_faults, year_list
from nordagri.core.files.formats import load, notation
from nordagri.core.files.grid import HEAD_ROWS, Cells, Grid, extent, padded
from nordagri.core.files.numbers import Notation, Percentage, parse_numbers
from nordagri.core.paths import AnyPath, input_path
from nordagri.core.tables import parse_year

_YEAR, _ORGNR, _NAME, _PLACE = "soeknads_aar", "orgnr", "orgnavn", "kommunenr"
# What was paid, under its heading up to 2023 and under that of 2024.
_PAID = {
    "headage": ("husdyrtilskudd",),
    "dairy_operating": ("melkeproduksjon", "driftstilskudd_til_melkeproduksjon"),
    "small_dairy": ("smaa_mellomstore_melkebruk", "tilskudd_til_smaa_og_mellomstore_melkebruk"),
    "suckler_operating": (
        "storfekjoettproduksjon",
        "driftstilskudd_til_spesialisert_storfekjoettproduksjon",
    ),
    "pasture": ("beitetilskudd", "tilskudd_for_dyr_paa_beite"),
    "outfield": ("utmarksbeitetilskudd", "tilskudd_for_dyr_paa_utmarksbeite"),
    "area": ("arealtilskudd",),
    "landscape": ("kulturlandskapstilskudd",),
    "relief": ("avloesertilskudd", "tilskudd_til_avloesning_ved_ferie_og_fritid"),
    "deduction": ("bunnfradrag",),
}
_SPELLING = str.maketrans({"å": "aa", "ø": "oe"})
_MUNICIPALITY = re.compile(r"(\d{3,4})(?:[.,]0+)?", re.ASCII)
_ORGANISATION = re.compile(r"(\d{3}) ?(\d{3}) ?(\d{3})(?:[.,]0+)?", re.ASCII)
_LARGEST_COUNT = 1e9
_MOST_ABSENT = 0.2  # of the columns that the rules use
_COUNTS = {"_vaar": "spring", "_hoest": "autumn"}
_FEWEST_HERDS = 10  # that cannot all have been bought or sold between the counts


class Remark(NamedTuple):
    """A line that was not read as it stands, by its number in an editor."""

    row: int
    left_out: bool
    cause: str


@dataclass(frozen=True, eq=False)
class Applications:
    """The frames are indexed by row number. ``farms`` has ``orgnr`` and ``municipality``.

    ``claims`` has a column for each field, and ``paid`` one for each scheme that the file has.
    ``absent`` are the fields that it lacks, and ``empty_count`` a count with no animals.
    """

    file: str
    year: int
    farms: pd.DataFrame
    claims: pd.DataFrame
    paid: pd.DataFrame
    absent: tuple[str, ...]
    remarks: tuple[Remark, ...]
    empty_count: str | None

    def remarked(self, remarks: Sequence[Remark]) -> "Applications":
        """With these remarks too, and without the lines that any remark leaves out."""
        given = (*self.remarks, *remarks)
        # One cause is enough for a line that is left out.
        lost = {remark.row: remark for remark in reversed(given) if remark.left_out}
        every = tuple(sorted([*lost.values(), *(r for r in given if r.row not in lost)]))
        kept = ~self.farms.index.isin(list(lost))
        if len(lost) > kept.sum():
            raise InputError(Fault(r.cause, self.file, r.row) for r in every if r.left_out)
        frames = {name: getattr(self, name)[kept] for name in ("farms", "claims", "paid")}
        return replace(self, remarks=every, **frames)


def read_applications(path: AnyPath, fields: Collection[str]) -> Applications:
    """Read these fields. A damaged line is left out and named, unless most lines are damaged."""
    source = input_path(path)
    grid = load(source, (_ORGNR, _PLACE))
    if not isinstance(grid, Grid):
        raise InputError(Fault("is a statistical table, not a list of applications", str(path)))
    header, at = _headings(grid, fields)
    remarks: list[Remark] = []
    rows, cells = _whole_lines(grid.without_notes(header)[0], header, at, remarks)
    if not rows:
        raise_faults([Fault(remark.cause, grid.file, remark.row) for remark in remarks])
        raise InputError(Fault("the file has no applications", grid.file))

    def refuse(bad: np.ndarray, cause: str) -> None:
        remarks.extend(Remark(rows[i], True, cause) for i in np.flatnonzero(bad).tolist())

    years = [parse_year(cell) for cell in cells[:, at[_YEAR]]]
    refuse(np.array([year is None for year in years]), f"{_YEAR} is not a year")
    if len(found := Counter(filter(None, years))) > 1:
        rare = rows[years.index(found.most_common()[-1][0])]
        cause = f"the file mixes the rounds {year_list(sorted(found))}; give one round at a time"
        raise InputError(Fault(cause, grid.file, rare, _YEAR))
    farms = pd.DataFrame(
        {
            "orgnr": _codes(cells[:, at[_ORGNR]], _ORGANISATION),
            "municipality": _codes(cells[:, at[_PLACE]], _MUNICIPALITY),
        },
        rows,
    )
    refuse((farms["orgnr"] == "").to_numpy(), f"{_ORGNR} is not a number of nine digits")
    refuse((farms["municipality"] == "").to_numpy(), f"{_PLACE} is not a municipality's number")
    again = farms.index[farms["orgnr"].duplicated() & (farms["orgnr"] != "")]
    remarks += [Remark(row, False, f"an earlier line has the same {_ORGNR}") for row in again]

    # These are whole numbers, so 7.500 is no more likely to be 7.5 than 7500.
    style = replace(notation(grid, source), usual=None)
    claims = {name: _numbers(cells[:, at[name]], style) for name in fields if name in at}
    for name, values in claims.items():
        is_count = (values >= 0) & (values < _LARGEST_COUNT)
        refuse(~is_count, f"{name} is not a count or an area, or could be read in two ways")
    paid = {name: _numbers(cells[:, at[name]], style) for name in _PAID if name in at}
    for name, values in paid.items():
        cause = f"what was paid under {name} is not a number"
        remarks += [Remark(rows[i], False, cause) for i in np.flatnonzero(np.isnan(values))]
    absent = tuple(name for name in fields if name not in at)
    frames = pd.DataFrame(claims | dict.fromkeys(absent, 0.0), rows), pd.DataFrame(paid, rows)
    year, empty = next(iter(found), 0), _empty_count(frames[0], grid.file)
    return Applications(grid.file, year, farms, *frames, absent, (), empty).remarked(remarks)


def _counted_twice(fields: Collection[str], ending: str) -> list[str]:
    """One count's fields for the animals that are counted in both spring and autumn."""
    stems = [name.removesuffix(ending) for name in fields if name.endswith(ending)]
    return [stem + ending for stem in stems if all(stem + other in fields for other in _COUNTS)]


def _empty_count(claims: pd.DataFrame, file: str) -> str | None:
    """The rules average the two counts, so one that was never filled in halves every herd."""
    herds = {
        ending: int((claims[_counted_twice(claims.columns, ending)] > 0).any(axis=1).sum())
        for ending in _COUNTS
    }
    empty = [ending for ending, number in herds.items() if not number]
    if len(empty) != 1:
        return None
    if max(herds.values()) >= _FEWEST_HERDS:
        raise InputError(Fault(_one_count_only(empty[0]), file))
    return _COUNTS[empty[0]]


def _one_count_only(lacking: str) -> str:
    (present,) = (count for ending, count in _COUNTS.items() if ending != lacking)
    return (
        f"has only the {present} count of animals, and nothing in columns that end in {lacking}; "
        f"payments rest on the {_COUNTS[lacking]} count too, so use the file of the whole round, "
        "which is published after both"
    )


def _key(heading: str) -> str:
    """The same for a field's short name and its title: ``p120_vaar`` and ``P120 vår``."""
    return re.sub(r"[\W_]", "", heading.casefold().translate(_SPELLING))


def _headings(grid: Grid, fields: Collection[str]) -> tuple[int, dict[str, int]]:
    """The heading row, and where each known column stands in it."""
    known = {_key(name): name for name in (_YEAR, _ORGNR, _NAME, _PLACE, *fields)}
    known |= {_key(heading): name for name, headings in _PAID.items() for heading in headings}
    head = [[known.get(_key(cell)) for cell in cells] for cells in grid.cells[:HEAD_ROWS]]
    header = max(range(len(head)), key=lambda i: len(set(head[i])))
    counts = Counter(filter(None, head[header]))
    missing = [name for name in (_YEAR, _ORGNR, _PLACE) if name not in counts]
    absent = [name for name in fields if name not in counts]
    lacking = [e for e in _COUNTS if counts.keys().isdisjoint(_counted_twice(fields, e))]
    if len(lacking) == 1:
        raise InputError(Fault(_one_count_only(lacking[0]), grid.file, grid.rows[header]))
    if len(absent) > _MOST_ABSENT * len(fields):
        missing.append(f"{absent[0]} and {len(absent) - 1} more of animals and land")
    causes = [f"column '{name}' occurs twice" for name, count in counts.items() if count > 1]
    if missing:
        causes.append(f"a file of applications needs the columns {', '.join(missing)}")
    raise_faults([Fault(cause, grid.file, grid.rows[header]) for cause in causes])
    return header, {name: i for i, name in enumerate(head[header]) if name}


def _whole_lines(
    grid: Grid, header: int, at: dict[str, int], remarks: list[Remark]
) -> tuple[list[int], np.ndarray]:
    """The lines that have a cell for each heading, and their numbers."""
    width, name = len(grid.cells[header]), at.get(_NAME)
    least = extent(grid.cells[header])
    rows, lines = [], []
    for row, cells in zip(grid.rows[header + 1 :], grid.cells[header + 1 :], strict=True):
        # A sheet's row may stop short, where a line of text may not.
        size = max(extent(cells), least) if grid.delimiter is None else len(cells)
        most = least if grid.delimiter is None else width
        if size > most and name is not None and _is_split_name(cells, name, size - most, at):
            remarks.append(Remark(row, False, f"{_NAME} was split in two or more, and is joined"))
            cells = cells[: name + 1] + cells[name + 1 + size - most :]
        elif not least <= size <= most:
            remarks.append(Remark(row, True, f"the line has {size} cells, and the heading {most}"))
            continue
        if name is not None and name < len(cells) and re.search(r"\n.*\d{9}", cells[name]):
            cause = f"a stray quotation mark in {_NAME} runs this line and later ones together"
            raise InputError(Fault(cause, grid.file, row))
        rows.append(row)
        lines.append(cells if len(cells) == width else padded(cells, width))
    return rows, np.array(lines, dtype=object)


def _is_split_name(cells: Cells, name: int, extra: int, at: dict[str, int]) -> bool:
    """Whether the cells too many are in the name: only then has the municipality moved as far."""
    moved = [bool(_MUNICIPALITY.fullmatch(cell)) for cell in cells[name + 1 : name + extra + 2]]
    return at[_PLACE] == name + 1 and moved == [False] * extra + [True]


def _codes(cells: np.ndarray, pattern: re.Pattern[str]) -> list[str]:
    """Empty where a cell is no such code. A spreadsheet drops the zero of Oslo's 0301."""
    return ["".join(m.groups()).zfill(4) if m else "" for m in map(pattern.fullmatch, cells)]


def _numbers(cells: np.ndarray, style: Notation) -> np.ndarray:
    """An empty cell claims nothing. One that is no number, or says that it is missing, is NaN."""
    codes, distinct = pd.factorize(cells)
    values, _ = parse_numbers(distinct.tolist(), style)
    values[distinct == ""] = 0
    values = values[codes]
    if style.delimiter is None:
        values[[isinstance(cell, Percentage) for cell in cells]] = np.nan
    return values
