"""The language of an answer: its gettext catalogues, and its way of writing numbers.

Models, stored runs and errors are always in English. Text is translated when it is shown, inside
``with using("da"):``. Babel is imported only then, so English costs nothing.
"""

import logging
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from pathlib import Path
from string import Formatter
from types import MappingProxyType
from typing import NamedTuple

from nordagri.core.errors import InputError, unknown

__all__ = ["message"]

LANGUAGES = {"en": "English", "da": "Dansk", "nb": "Norsk"}
CATALOGUES = Path(__file__).parents[1] / "locale"
STORED = "stored"
"""The gettext context of the sentences that ``message`` makes."""

MISSING = logging.getLogger(__name__)
"""At the level DEBUG, it gets each text that is shown in English for want of a translation."""

_PLACEHOLDER = re.compile(r"{(\w+)[^{}]*}")
_BETWEEN_VALUES = ("; ", ", ", r" ?\(|\)", " and | or | to ", r"(?<=[\d%]) | (?=[-+−]?\d)")
_YEAR = r"[\d–, ]+"
_NUMBER = re.compile(r"[-+−]?\d+(,\d{3})*(\.\d+)?(e[-+]\d+)?")


class _Language(NamedTuple):
    code: str
    marks: dict[int, str]
    texts: dict[str, str]
    stored: tuple[tuple[re.Pattern[str], str], ...]
    names: Mapping[str, str] = MappingProxyType({})


_ENGLISH = _Language("en", {}, {}, ())
_CURRENT = ContextVar("language", default=_ENGLISH)


def checked(code: str) -> str:
    """A language's code, if there is such a language."""
    if code not in LANGUAGES:
        raise InputError(unknown("language", code, LANGUAGES))
    return code


def current() -> str:
    """The code of the language in use."""
    return _CURRENT.get().code


@contextmanager
def using(
    code: str, catalogues: Path | None = None, names: Mapping[str, str] | None = None
) -> Iterator[None]:
    """Write in this language. ``catalogues`` is a plug-in's folder, with ``da.po`` and so on.

    ``names`` says what the plug-in calls the labels in its stored messages.
    """
    language = _ENGLISH
    if checked(code) != "en":
        language = _load(code, catalogues)._replace(names=names or {})
    token = _CURRENT.set(language)
    try:
        yield
    finally:
        _CURRENT.reset(token)


@cache
def _load(code: str, catalogues: Path | None) -> _Language:
    from babel.numbers import get_decimal_symbol, get_group_symbol

    marks = {ord("."): get_decimal_symbol(code), ord(","): get_group_symbol(code)}
    entries = read_catalogue(CATALOGUES / f"{code}.po")
    if catalogues is not None:
        entries = entries | read_catalogue(catalogues / f"{code}.po")
    texts = {text: said for (context, text), said in entries.items() if context != STORED}
    # The longest first, as a short sentence may also be the start of a long one.
    stored = sorted((text for context, text in entries if context == STORED), key=len)[::-1]
    patterns = tuple((_pattern(text), entries[STORED, text]) for text in stored)
    return _Language(code, marks, texts, patterns)


@cache
def read_catalogue(file: Path) -> dict[tuple[str | None, str], str]:
    """The translations in a .po file, by context and English text. It need not be compiled."""
    from babel.messages.pofile import PoFileError, read_po

    if not file.is_file():
        return {}
    try:
        with file.open("rb") as stream:
            catalogue = read_po(stream, abort_invalid=True)
    except (PoFileError, ValueError) as error:
        raise InputError(f"{file} is not a gettext catalogue: {error}") from None
    found = {}
    for entry in catalogue:
        if entry.id and entry.string and not entry.fuzzy:
            if extra := placeholders(str(entry.string)) - placeholders(str(entry.id)):
                raise InputError(f"{file}, row {entry.lineno}: the English has no {{{min(extra)}}}")
            found[entry.context, str(entry.id)] = str(entry.string)
    return found


def placeholders(template: str) -> set[str]:
    """The names in braces."""
    return set(_PLACEHOLDER.findall(template))


def _pattern(template: str) -> re.Pattern[str]:
    """What the template's sentences look like, with a named group for each value."""
    pattern, seen = "", set()
    for literal, name, form, _ in Formatter().parse(template):
        pattern += re.escape(literal)
        if name in seen:
            pattern += f"(?P={name})"
        elif name:
            # A short template such as "Land use in {year}" must not fit a user's own title.
            pattern += f"(?P<{name}>{'[^ ]+' if form else _YEAR if name == 'year' else '.*?'})"
            seen.add(name)
    return re.compile(pattern, re.DOTALL)


def phrase(template: str, /, **values: object) -> str:
    """A sentence or a heading in the language in use. Its values are in that language already."""
    said = _CURRENT.get().texts.get(template, template).format(**values)
    # An abbreviation such as "kr." ends its sentence too.
    return re.sub(r"(?<=\w)\.\.(?= |$)", ".", said)


def translatable(template: str) -> str:
    """Mark a text for the catalogues, where ``phrase`` or ``translated`` gets it later."""
    return template


def message(template: str, /, **values: object) -> str:
    """An English sentence that is kept with a run, such as a warning, and translated when shown.

    ``template`` is a literal whole sentence with named placeholders, as for ``str.format``. Each
    value is a number, a name, or several of them with commas between.
    """
    return template.format(**values)


def translated(english: str) -> str:
    """A declared text or a ``message`` in the language in use; any other text as it is."""
    if (said := translation(english)) is None:
        MISSING.debug("%s", english)
        return english
    return said


def translation(english: str) -> str | None:
    """The same, but None where the catalogues have nothing."""
    language = _CURRENT.get()
    if language is _ENGLISH or not any(map(str.isalpha, english)):
        return english
    if english in language.texts:
        return language.texts[english]
    # A label and a heading differ only in their first letter.
    if said := language.texts.get(english[0].swapcase() + english[1:]):
        return said[0].upper() + said[1:] if english[0].isupper() else inline(said)
    for pattern, template in language.stored:
        if found := pattern.fullmatch(english):
            return _filled(template, found.groupdict())
    return None


def _filled(template: str, values: dict[str, str]) -> str:
    def fill(place: re.Match[str]) -> str:
        # What stands in backticks is to be typed, and so stays as it is.
        is_code = template.count("`", 0, place.start()) % 2
        return values[place[1]] if is_code else _value(values[place[1]])

    return _PLACEHOLDER.sub(fill, template)


def _value(english: str) -> str:
    """A number, a name, a list of them, or a name with a number beside it."""
    english = _CURRENT.get().names.get(english.replace(" ", "_"), english)
    if _NUMBER.fullmatch(english.removesuffix(" %")):
        return with_local_marks(english).replace("-", "−")
    if any(map(str.isalpha, english)) and (said := translation(english)) is not None:
        return said
    for between in _BETWEEN_VALUES:
        if len(parts := re.split(f"({between})", english)) > 1:
            parts[::2] = map(_value, parts[::2])
            parts[1::2] = (_joint(part) for part in parts[1::2])
            return "".join(parts)
    # A unit such as "million tonnes" is known word by word.
    words = [translation(word) for word in english.split(" ")]
    return translated(english) if None in words else " ".join(filter(None, words))


def _joint(between: str) -> str:
    word = between.strip()
    return f" {translated(word)} " if word.isalpha() else between


def inline(label: str) -> str:
    """A label within a sentence. An abbreviation such as CO2e keeps its case."""
    is_word = re.match(r"[^\W\d_][^A-Z\d\s]*(\s|$)", label)
    return label[:1].lower() + label[1:] if is_word else label


def with_local_marks(digits: str) -> str:
    """From 4,290.5 to the Danish 4.290,5 or the Norwegian 4 290,5."""
    return digits.translate(_CURRENT.get().marks)


def format_number(
    value: float, form: str = ".10g", *, signed: bool = False, minus: str = "−"
) -> str:
    """The one way to write a number for people: grouped, with local marks and a true minus.

    ``form`` is the precision and type of a Python format, as ``".2f"``.
    """
    digits = format(value, f"+,{form}" if signed else f",{form}")
    return with_local_marks(digits).replace("-", minus)
