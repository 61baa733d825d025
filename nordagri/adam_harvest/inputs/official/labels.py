"""Finding the wanted rows of an official table by their codes or labels, in either language."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from fnmatch import fnmatchcase

import pandas as pd

from nordagri.core.errors import Fault, InputError, first_few
from nordagri.core.sets import LabelSet
from nordagri.core.tables import parse_year

# StatBank may put a code or an outline number before a label: "010000 Landbrug", "A. Salg".
_NUMBERING = re.compile(r"^(?:(?:\S*\d\S*|\w\.)\s+)+")
_LABEL = "_label"
_LISTED = 8


@dataclass(frozen=True)
class Recipe:
    """The rows of ``recipe.csv``: for each thing sought, patterns parted by ``|``.

    A row that the user's file lacks is the bundled one.
    """

    rows: LabelSet
    bundled: LabelSet

    def patterns(self, name: str) -> list[str]:
        """The alternatives of one row."""
        rows = self.rows if self.rows.find(name) else self.bundled
        return [
            part.strip() for part in rows.columns["matches"][rows.find(name) or name].split("|")
        ]

    def fits(self, name: str, text: str) -> bool:
        """Whether a label, its leading code or the words after the code fit a pattern."""
        text = " ".join(text.casefold().split())
        words = _NUMBERING.sub("", text)
        forms = {text, words, *text.removesuffix(words).split()}
        return any(fnmatchcase(f, p.casefold()) for p in self.patterns(name) for f in forms)


@dataclass(frozen=True, eq=False)
class Official:
    """A table on its way to one series: ``year``, ``value`` and the dimensions still open.

    ``chosen`` has the labels picked so far; ``unmet`` has what was sought in vain, and may simply
    not be a dimension of this table.
    """

    name: str
    rows: pd.DataFrame
    recipe: Recipe
    chosen: tuple[str, ...] = ()
    unmet: tuple[str, ...] = ()

    @classmethod
    def from_frame(cls, name: str, frame: pd.DataFrame, recipe: Recipe) -> "Official":
        """Take what ``read_frame`` or StatBank gives, with each code joined to its label."""
        texts = {}
        for column in frame.columns.drop(["value", "flag"], errors="ignore"):
            if not (column.endswith(_LABEL) and column.removesuffix(_LABEL) in frame):
                label = frame.get(column + _LABEL)
                texts[column] = frame[column] if label is None else _joined(frame[column], label)
        for column, cells in texts.items():
            years = {text: parse_year(text.partition(" ")[0].rstrip("*")) for text in set(cells)}
            if years and None not in years.values():
                others = {f"by {n}": c for n, c in texts.items() if n != column}
                rows = pd.DataFrame(others | {"year": cells.map(years), "value": frame["value"]})
                return cls(name, rows, recipe)
        raise InputError(Fault("the table has no dimension of calendar years", name))

    @property
    def dimensions(self) -> list[str]:
        """The columns from which nothing has been picked."""
        return list(self.rows.columns.drop(["year", "value"]))

    def has(self, sought: str) -> bool:
        """Whether any label fits."""
        return bool(self._candidates(sought))

    def pick(self, sought: str, *, needed: bool = True) -> "Official":
        """Keep the rows with the one label that fits; of several, the one that is a total."""
        found = self._candidates(sought)
        if len(found) > 1:
            found = [pair for pair in found if self.recipe.fits("subtotal", pair[1])] or found
        if len(found) > 1:
            raise self._refusal(f"several labels fit '{sought}': {_listed([f[1] for f in found])}")
        if not found:
            if needed:
                raise self._nothing_fits([sought])
            return replace(self, unmet=(*self.unmet, sought))
        column, label = found[0]
        rows = self.rows[self.rows[column] == label].drop(columns=column)
        return replace(self, rows=rows, chosen=(*self.chosen, label))

    def series(self) -> pd.Series:
        """The one value a year that is left."""
        self._check_settled(self.dimensions, ["year"])
        return self.rows.set_index("year")["value"].sort_index()

    def by_remaining_label(self) -> pd.DataFrame:
        """A row a year, and a column for each label of the longest open dimension, in its order."""
        if not self.dimensions:
            return self.series().to_frame("all")
        longest = max(self.dimensions, key=lambda column: self.rows[column].nunique())
        self._check_settled([c for c in self.dimensions if c != longest], ["year", longest])
        wide = self.rows.pivot(index="year", columns=longest, values="value")
        return wide[self.rows[longest].unique()]

    def _candidates(self, sought: str) -> list[tuple[str, str]]:
        labels = ((c, label) for c in self.dimensions for label in self.rows[c].unique())
        return [pair for pair in labels if self.recipe.fits(sought, pair[1])]

    def _check_settled(self, columns: Sequence[str], key: list[str]) -> None:
        # A lone label is harmless, unless it may be the wrong answer to something sought.
        if columns and self.unmet:
            raise self._nothing_fits(self.unmet)
        for column in columns:
            if len(labels := self.rows[column].unique()) > 1:
                cause = f"the recipe cannot choose among {_listed(labels)}; export only one of them"
                raise InputError(Fault(cause, self.name))
        if (twice := self.rows.duplicated(key)).any():
            repeated = ", ".join(map(str, self.rows[twice].iloc[0][key]))
            raise InputError(Fault(f"there are two values for {repeated}", self.name))

    def _nothing_fits(self, sought: Sequence[str]) -> InputError:
        wanted = " or ".join(f"'{s}' ({' | '.join(self.recipe.patterns(s))})" for s in sought)
        there = "; ".join(_listed(self.rows[column].unique()) for column in self.dimensions)
        return self._refusal(f"no label fits {wanted}. The table has {there or 'no others'}")

    def _refusal(self, cause: str) -> InputError:
        remedy = "If the label has changed, edit recipe.csv from 'nordagri init harvest DIR'"
        return InputError(Fault(f"{cause}. {remedy}", self.name))


def _joined(codes: pd.Series, labels: pd.Series) -> pd.Series:
    """A code with no digit in it is left out, as it could not be told from the label's words."""
    return (codes + " " + labels).where(codes.str.contains(r"\d") & (codes != labels), labels)


def _listed(labels: Sequence[str]) -> str:
    return first_few([f"'{label}'" for label in labels], _LISTED)
