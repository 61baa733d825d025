"""Years and other periods, as offices and people write them."""

import re
from collections.abc import Iterable, Sequence

from nordagri.core.files.numbers import is_value

_YEAR = r"(?:18|19|20|21)\d\d"
_WORD = r"prel\w*|prov\w*|forel\w*|est\w*|prognos\w*|forecast|rev\w*|skøn|anslag|ennakko\w*"
_MARKS = (
    r"(?: ?(?:[*†‡¹²³⁰⁴-⁹⁽⁾ᵃ-ᶻ]++\)?|\(?[\da-f*]\)|\[\w{1,8}\]"
    rf"|\(?(?:{_WORD}|[a-fpr])\.?\)?),?){{0,3}}"
)
_PLAIN_YEAR = re.compile(_YEAR)
# FAOSTAT writes Y2019, R X2019, and pandas may write 2019.0.
_MARKED_YEAR = re.compile(rf"(?:\*|YR?|X)?({_YEAR})(?:[.,]0)?{_MARKS}", re.IGNORECASE)
_PART_OF_YEAR = re.compile(
    rf"{_YEAR}(?:[- ]?[KQHMSUW]\d\d?|(?:[-–/:]\d{{2,4}}){{1,2}}){_MARKS}", re.IGNORECASE
)
_HAS_YEAR = re.compile(rf"(?<!\d){_YEAR}(?!\d)")


def year_of(text: str) -> int | None:
    """The year that a text is, whatever footnote or flag it carries."""
    found = _MARKED_YEAR.fullmatch(text)
    return int(found[1]) if found else None


def is_period(text: str) -> bool:
    """Whether the text is a year, a part of one, or a span such as 2019/20."""
    return bool(_MARKED_YEAR.fullmatch(text) or _PART_OF_YEAR.fullmatch(text))


def mentions_year(text: str) -> bool:
    """Whether a year stands anywhere in the text."""
    return bool(_HAS_YEAR.search(text))


def is_figure(text: str) -> bool:
    """Whether a cell is a value that could not be a heading, as 2019 could."""
    return is_value(text) and not is_period(text)


def time_name(labels: Iterable[str]) -> str | None:
    """``year`` or ``time``, if that is what the labels are."""
    distinct = set(labels)
    if all(map(_PLAIN_YEAR.fullmatch, distinct)):
        return "year"
    return "time" if all(map(is_period, distinct)) else None


def plain_years(labels: Iterable[str]) -> dict[str, str]:
    """The year of each marked label, if all are years and no two differ by their marks alone."""
    years = {}
    for label in dict.fromkeys(labels):
        if (year := year_of(label)) is None:
            return {}
        years[label] = str(year)
    is_clear = len(set(years.values())) == len(years)
    return {label: year for label, year in years.items() if label != year and is_clear}


def unmarked(labels: Sequence[str]) -> Sequence[str]:
    """The labels with ``plain_years`` applied."""
    years = plain_years(labels)
    return [years.get(label, label) for label in labels] if years else labels
