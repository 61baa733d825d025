"""What one column of a table seems to hold, by its heading and its cells."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from functools import cached_property

from nordagri.core.files.grid import REMARK_NAMES, YEAR_NAMES, Cells, Grid, heading_key
from nordagri.core.files.numbers import is_number, is_value
from nordagri.core.files.periods import is_period, year_of

_SAMPLE_CELLS = 200_000
_PADDED = re.compile(r"0\d+(?:\.\d+)*")
_WHOLE = re.compile(r"\d+")
# A number that a person has dressed. It is refused among the values, not passed for a label.
_DRESSED = re.compile(
    r"[-−+]?\d[\d., ]*(?:[%‰*¹²³€$]|kr\.?)|-?\d+[.,]\d+ ?[^\W\d]{1,4}|\(\d[\d.,]*\)"
)
_CODE_NAME = re.compile(
    r"(?:^|_)(?:id|no|code|kode?|cvr|chr)(?:_|$)|(?:nr|code|kode?|nummer|koodi)$"
)
_CAMEL = re.compile(r"(?<=[a-z])(?=[A-Z])")
_WORDS = re.compile(r"[^\W\d_]+|%")
_TIME_WORD = re.compile(
    r"^(?:t|tt|y|yr|jahr|season|sæson)$|year|(?:år|aar)(?:et|stal+|gang)?$|period"
)
_AREA = re.compile("kommune?|kunta|municipality|fylke|län|county|amt|region|district|sone|zone")
_CODED = re.compile(
    _AREA.pattern + "|nuts|nace|class|klasse"
    "|dat[eo]|datum|zip|ref_area|month|måned|månad|quarter|kvartal|week|uge|uke|vecka|decimals|unit_mult"
)
_MEASURED = re.compile(
    "%|pct|h?kg|tons?|tonn|tonnes|ha|daa|dekar|liter|litres|kr|dkk|nok|sek|eur|usd|mio|mill|stk"
    "|areal?|yield|udbytte|avling|skörd|price|pris|quantity|m[æe]ngde|antall?|count|amount|belø[bp]"
    "|volume|produ[ck]tion|produksjon|weight|vægt|vekt|share|andel|cost|income|total|sum|marginal"
    "|value|v[æe]rdi|värde|area"
)
_NAMING = re.compile(r"name|navn|namn|nimi|label|te(?:x|ks)t|description|betegnelse")


class Kind(Enum):
    """``WHOLE`` and ``YEARS`` could be labels or values; the others show which they are."""

    EMPTY = auto()
    TEXT = auto()
    KEY = auto()
    YEARS = auto()
    WHOLE = auto()
    MEASURE = auto()


@dataclass(eq=False)
class Column:
    """A column's headings from the top down, and its first cells."""

    position: int
    place: str
    headings: Cells
    cells: Sequence[str]
    is_known_label: bool = False

    @cached_property
    def name(self) -> str:
        """The lowest heading."""
        return next(filter(None, reversed(self.headings)), "")

    @cached_property
    def words(self) -> list[str]:
        """The words of the name, in small letters."""
        return _WORDS.findall(_CAMEL.sub(" ", self.name).casefold())

    @cached_property
    def distinct(self) -> set[str]:
        """The cells that hold something."""
        return set(self.cells) - {""}

    @property
    def is_remark(self) -> bool:
        """Whether it says something of its row, and is no key to it."""
        return heading_key(self.name) in REMARK_NAMES or self.name.startswith("#")

    @property
    def is_measured(self) -> bool:
        """Whether its name has a unit or a quantity in it."""
        return any(map(_MEASURED.fullmatch, self.words))

    @property
    def is_period(self) -> bool:
        """Whether its lowest row of headings has a period."""
        return is_period(self.headings[-1])

    @property
    def is_time(self) -> bool:
        """Whether it gives each row its year."""
        return heading_key(self.name) in YEAR_NAMES or (self.kind is Kind.KEY and self._has_years)

    @property
    def is_numeric(self) -> bool:
        """Whether it could hold values."""
        return self.kind in (Kind.YEARS, Kind.WHOLE, Kind.MEASURE)

    @cached_property
    def is_mostly_text(self) -> bool:
        """Whether its numbers are the exception, as among the codes 101, DK0 and Total."""
        return 2 * sum(map(is_value, self.distinct)) < len(self.distinct)

    def names(self, codes: "Column") -> bool:
        """Whether this column gives in words what the other gives in numbers."""
        is_kin = bool(self.words) and self.words[0] in codes.words
        return self.kind is Kind.TEXT and (is_kin or bool(_NAMING.search(self.name.casefold())))

    @cached_property
    def _has_years(self) -> bool:
        return bool(self.distinct) and all(year_of(cell) for cell in self.distinct)

    @cached_property
    def kind(self) -> Kind:
        """One number is enough: a column with typing errors is refused, not passed for labels."""
        key = "_".join(self.words)
        is_named_key = heading_key(self.name) in YEAR_NAMES or _CODE_NAME.search(key)
        if self.is_known_label or self.is_remark or is_named_key:
            return Kind.KEY
        if not self.distinct:
            return Kind.EMPTY
        if self._has_years and not self.is_measured:
            return Kind.KEY if any(map(_TIME_WORD.search, self.words)) else Kind.YEARS
        numbers = [cell for cell in self.distinct if is_number(cell)]
        if not numbers:
            is_values = all(is_value(c) or _DRESSED.fullmatch(c) for c in self.distinct - {"NA"})
            return Kind.MEASURE if is_values and self.distinct != {"NA"} else Kind.TEXT
        if any(map(_PADDED.fullmatch, numbers)):
            return Kind.KEY
        if not all(map(_WHOLE.fullmatch, numbers)):
            return Kind.MEASURE
        if self.is_measured and key != "ref_area":
            return Kind.MEASURE
        # A lone "kommune" holds codes, but "cows_in_kommune" may hold anything.
        is_coded = _CODED.fullmatch(key) or (
            len(self.words) == 2 and _AREA.fullmatch(self.words[1])
        )
        return Kind.KEY if is_coded else Kind.WHOLE


def sample_columns(
    grid: Grid, header: int, levels: Sequence[Cells], known: Collection[str] = ()
) -> list[Column]:
    """The columns under some rows of headings. Those with a ``known`` name are labels."""
    width = len(levels[0])
    rows = grid.cells[header + 1 : header + 2 + _SAMPLE_CELLS // width]
    keys = set(map(heading_key, known))
    return [
        Column(
            i,
            grid.column_name(i),
            headings,
            [row[i] if i < len(row) else "" for row in rows],
            not keys.isdisjoint(map(heading_key, headings)),
        )
        for i, headings in enumerate(zip(*levels, strict=True))
    ]


def is_needed(column: Column, keys: Collection[Column]) -> bool:
    """Whether the column tells rows apart that the keys do not, and repeats as a label does."""
    others = [key.cells for key in keys if key is not column and not key.is_remark]
    count = len(set(zip(*others, strict=True))) if others else 1
    is_finer = len(set(zip(column.cells, *others, strict=True))) > count
    may_be_distinct = column.kind is Kind.YEARS or not (column.position and others)
    return is_finer and (may_be_distinct or len(column.distinct) < len(column.cells))
