"""What a user's tables were copied from, which tells their edits from a later release's changes.

``nordagri init`` puts this record into each workbook and folder. For files that have none, a model
keeps the record of each release in ``releases/``, beside its scenarios.
"""

import gzip
import json
import zlib
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from nordagri.core.errors import Fault, InputError
from nordagri.core.files import Records, read_text
from nordagri.core.sets import LabelSet
from nordagri.core.tables import YEAR, Key, Table, parse_year

RELEASE_FOLDER, RECORD = "releases", "as_made"
_FORMAT = 1
# A spreadsheet keeps 15 digits of a number that nobody has touched.
_ROUNDING = 1e-12


class Cell(NamedTuple):
    """A value, and the checksum of its source."""

    value: float
    source: int


Cells = dict[tuple[str, ...], Cell]
"""A table by its keys as ``plain_key`` writes them."""
Labels = dict[str, dict[str, str]]
"""A set: each label's parents and attributes."""


@dataclass(frozen=True, eq=False)
class Original:
    """The bundled tables of one base year, as a release had them.

    ``scenarios`` holds the checksum of each scenario file. Copies of a release that ``stands`` are
    read as they stand, untouched cells included.
    """

    keys: Mapping[str, Sequence[str]]
    tables: Mapping[str, Cells]
    sets: Mapping[str, Labels]
    scenarios: Mapping[str, int] = field(default_factory=dict)
    stands: bool = False

    @classmethod
    def of(
        cls, contents: Mapping[str, Table | LabelSet], scenarios: Iterable[Path] = ()
    ) -> "Original":
        """The record of today's tables and sets."""
        tables = {name: own for name, own in contents.items() if isinstance(own, Table)}
        return cls(
            {name: table.spec.keys for name, table in tables.items()},
            {name: table_cells(table) for name, table in tables.items()},
            {name: set_labels(own) for name, own in contents.items() if isinstance(own, LabelSet)},
            {file.stem: file_checksum(file) for file in scenarios},
        )

    def as_text(self) -> str:
        """JSON with no space and no letter that a spreadsheet might change."""
        tables = {
            name: {"keys": self.keys[name], "rows": [[*key, *cell] for key, cell in cells.items()]}
            for name, cells in self.tables.items()
        }
        record = {"format": _FORMAT, "tables": tables, "sets": self.sets}
        text = json.dumps(record | {"scenarios": self.scenarios}, separators=(",", ":"))
        return text.replace(" ", "\\u0020")


def parse_original(text: str, place: str) -> Original:
    """The record that ``as_text`` wrote."""
    try:
        return _original(json.loads(text))
    except (ValueError, KeyError, TypeError, AttributeError, IndexError):
        cause = (
            "is damaged, or from a later release; delete it, and check the edits that are listed"
        )
        raise InputError(Fault(cause, place)) from None


def _original(record: Mapping[str, Any]) -> Original:
    if record["format"] != _FORMAT:
        raise ValueError("another format")
    tables = record["tables"].items()
    return Original(
        {name: table["keys"] for name, table in tables},
        {
            name: {tuple(row[:-2]): Cell(float(row[-2]), row[-1]) for row in table["rows"]}
            for name, table in tables
        },
        record["sets"],
        record["scenarios"],
        record.get("stands", False),
    )


@cache
def releases(folder: Path, edition: str) -> tuple[Original, ...]:
    """The records in a model's folder of one base year's earlier releases, the latest first.

    With no edition, they are those of all its base years.
    """
    pattern = f"*-{edition}.json.gz" if edition else "*.json.gz"
    files = sorted((folder / RELEASE_FOLDER).glob(pattern), key=_version, reverse=True)
    return tuple(_original(json.loads(gzip.decompress(file.read_bytes()))) for file in files)


def _version(file: Path) -> list[int]:
    return [int(part) for part in file.name.partition("-")[0].split(".") if part.isdecimal()]


def checksum(text: str) -> int:
    """A number for a text, whatever was done to its spaces. It is 0 for no text."""
    return zlib.crc32("".join(text.split()).encode())


def file_checksum(file: Path) -> int:
    """The checksum of a text file, however it was saved."""
    return checksum(file.read_text(encoding="utf-8-sig", errors="replace"))


def is_same(old: float, new: float) -> bool:
    """Whether a number is untouched."""
    return abs(new - old) <= _ROUNDING * abs(old)


def plain_key(key: Key) -> tuple[str, ...]:
    """A row's key as text in lower case."""
    return tuple(str(label).casefold() for label in key)


def table_cells(table: Table) -> Cells:
    """The cells of a checked table."""
    return {plain_key(k): Cell(row.value, checksum(row.source)) for k, row in table.rows.items()}


def record_keys(records: Records, keys: Sequence[str]) -> list[tuple[str, ...]]:
    """The key of each line of a file that has not been checked."""
    columns = [
        [parse_year(text) or text for text in records.columns[key]]
        if key == YEAR
        else records.columns[key]
        for key in keys
    ]
    return [plain_key(key) for key in zip(*columns, strict=True)]


def record_cells(records: Records, keys: Sequence[str]) -> Cells:
    """The cells of a file that has not been checked. A faulty value is NaN."""
    values = records.numbers("value", []).tolist()
    sources = map(checksum, records.columns.get("source", [""] * len(values)))
    return dict(zip(record_keys(records, keys), map(Cell, values, sources), strict=True))


def set_labels(labels: LabelSet) -> Labels:
    """A set without its descriptions, which change no result."""
    columns = {name: cells for name, cells in labels.columns.items() if name != "description"}
    return {label: {name: cells[label] for name, cells in columns.items()} for label in labels}


def nearest(
    candidates: Sequence[Original], tables: Mapping[str, Cells], sets: Mapping[str, Labels]
) -> Original:
    """The original that takes the fewest edits to make these files; the first of equals."""

    def has_most_rows(name: str, of: Original) -> bool:
        were = of.tables.get(name, {})
        return 0 < len(were) <= 2 * len(tables[name].keys() & were.keys())

    # What a few chosen rows lack says nothing of where they came from.
    whole = {
        name
        for name in tables
        if any(has_most_rows(name, c) or c.tables.get(name) == {} for c in candidates)
    }

    def edits(original: Original) -> int:
        count = len(tables.keys() - original.tables.keys()) + len(
            sets.keys() - original.sets.keys()
        )
        for name in sets.keys() & original.sets.keys():
            own, was = sets[name], original.sets[name]
            count += sum(own.get(label) != was.get(label) for label in own.keys() | was.keys())
        for name in tables.keys() & original.tables.keys():
            cells, were = tables[name], original.tables[name]
            if name in whole:
                count += len(were.keys() - cells.keys())
            for key, cell in cells.items():
                if key in were:
                    count += not is_same(were[key].value, cell.value)
                    count += cell.source not in (0, were[key].source)
                else:
                    count += 2
        return count

    return min(candidates, key=edits)


def is_untouched_copy(file: Path, bundled: Path) -> bool:
    """Whether a scenario in a user's folder is the bundled one, as it is or as it was."""
    if (found := file_checksum(file)) == file_checksum(bundled):
        return True
    known = [own for own in releases(bundled.parents[1], "") if not own.stands]
    if (record := file.parents[1] / f"{RECORD}.json").is_file():
        known.append(parse_original(read_text(record), str(record)))
    return any(own.scenarios.get(file.stem) == found for own in known)
