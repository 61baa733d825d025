"""JSON-stat 1 (Statistics Denmark) and 2 (Statistics Norway, Eurostat) to a cube."""

import json
import math
from collections.abc import Iterable
from typing import Any

import numpy as np

from nordagri.core.errors import Fault, InputError
from nordagri.core.files import limits
from nordagri.core.files.cube import Cube, Dimension, count_values
from nordagri.core.files.grid import clean
from nordagri.core.files.numbers import DASHES, MISSING, Notation, parse_numbers


class _Malformed(Exception):
    """The document is JSON, but breaks a rule of JSON-stat."""


def read_jsonstat(text: str, file: str, notation: Notation) -> Cube:
    """Read the one dataset of a document."""
    limits.check_size(text.count(","), 2 * limits.MAX_VALUES, "entries of JSON", file)
    try:
        dataset = _dataset(json.loads(text, object_pairs_hook=_without_repeats))
        dimensions = _dimensions(dataset)
        values = _values(dataset.get("value"), count_values(dimensions, file), notation)
        _apply_status(dataset.get("status"), values, notation)
        return Cube(file, dimensions, values, _about(dataset), ["JSON-stat"])
    except json.JSONDecodeError as error:
        raise InputError(Fault(f"not valid JSON: {error.msg}", file, error.lineno)) from None
    except (RecursionError, OverflowError, ValueError):
        cause = "not valid JSON-stat: too deeply nested, or a number is too long"
        raise InputError(Fault(cause, file)) from None
    except _Malformed as error:
        raise InputError(Fault(str(error), file)) from None


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    entries = dict(pairs)
    if len(entries) < len(pairs):
        seen: set[str] = set()
        for key, _ in pairs:
            if key in seen:
                raise _Malformed(f"the key '{key[:60]}' occurs twice in one object")
            seen.add(key)
    return entries


def _dataset(document: Any) -> dict[str, Any]:
    if isinstance(document, dict):
        if "dimension" in document:
            return document
        found = {k: v for k, v in document.items() if isinstance(v, dict) and "dimension" in v}
        if len(found) == 1:
            return next(iter(found.values()))
        if found:
            raise _Malformed(f"holds several datasets ({', '.join(found)}); save one to a file")
        if "errorTypeCode" in document:
            raise _Malformed(f"holds an error from StatBank: {document.get('message')}")
        if "variables" in document:
            raise _Malformed("describes a table's variables, but holds none of its values")
    raise _Malformed("is JSON, but not a JSON-stat dataset: it has no 'dimension'")


def _entry(parent: Any, key: str, kind: type, place: str) -> Any:
    found = parent.get(key) if isinstance(parent, dict) else None
    if not isinstance(found, kind):
        raise _Malformed(f"{place} needs '{key}' as {'a list' if kind is list else 'an object'}")
    return found


def _text(value: Any) -> str:
    if isinstance(value, bool) or not isinstance(value, str | int):
        raise _Malformed(f"{json.dumps(value)[:60]} stands where a code or label should")
    # JSON can spell half a character, which could not be written out again.
    return clean(str(value).encode("utf-8", "replace").decode("utf-8"))


def _dimensions(dataset: dict[str, Any]) -> list[Dimension]:
    described = _entry(dataset, "dimension", dict, "the dataset")
    # Version 1 keeps the order and sizes among the dimensions themselves.
    holder = dataset if "size" in dataset else described
    names = [_text(name) for name in _entry(holder, "id", list, "the dataset")]
    sizes = _entry(holder, "size", list, "the dataset")
    if len(sizes) != len(names) or len(set(names)) != len(names):
        raise _Malformed("'id' must name each dimension once, and 'size' give a size for each")
    described = {_text(name): entry for name, entry in described.items()}
    dimensions = [_dimension(name, _entry(described, name, dict, "'dimension'")) for name in names]
    for dimension, size in zip(dimensions, sizes, strict=True):
        if len(dimension.codes) != size:
            raise _Malformed(
                f"dimension '{dimension.name}' has {len(dimension.codes)} categories, "
                f"but its size is {json.dumps(size)[:20]}"
            )
    return dimensions


def _dimension(name: str, entry: dict[str, Any]) -> Dimension:
    place = f"dimension '{name}'"
    category = _entry(entry, "category", dict, place)
    labels = _entry(category, "label", dict, place) if category.get("label") else {}
    index = category.get("index", list(labels) if len(labels) == 1 else None)
    if isinstance(index, dict):
        positions = [position for position in index.values() if type(position) in (int, float)]
        if sorted(positions) != list(range(len(index))):
            raise _Malformed(f"the index of {place} must count from 0, each number once")
        index = sorted(index, key=index.__getitem__)
    if not isinstance(index, list):
        raise _Malformed(f"{place} needs an 'index' that orders its categories")
    codes = [_text(code) for code in index]
    if len(set(codes)) < len(codes):
        raise _Malformed(f"a category of {place} occurs twice")
    texts = [_text(labels.get(str(code)) or code) for code in index]
    return Dimension(name, codes, texts, _text(entry.get("label") or ""))


def _values(given: Any, count: int, notation: Notation) -> np.ndarray:
    if isinstance(given, dict):
        positions = [int(key) if key.isdecimal() else count for key in given]
        if max(positions, default=0) >= count or len(set(positions)) < len(positions):
            raise _Malformed(f"the keys of 'value' must be positions from 0 to {count - 1}")
        values = np.full(count, np.nan)
        values[positions] = _numbers(list(given.values()), notation)
        return values
    if not isinstance(given, list):
        raise _Malformed("the dataset needs 'value' as a list or an object")
    if len(given) != count:
        raise _Malformed(f"'value' has {len(given):,} entries, but the dimensions give {count:,}")
    return _numbers(given, notation)


def _apply_status(status: Any, values: np.ndarray, notation: Notation) -> None:
    """A status such as ``..`` makes its cell missing, whatever stands as its value."""
    marks: Iterable[tuple[int | slice, Any]] = ()
    if isinstance(status, str) or (isinstance(status, list) and len(status) == 1):
        marks = [(slice(None), status if isinstance(status, str) else status[0])]
    elif isinstance(status, list) and status:
        if len(status) != len(values):
            raise _Malformed(f"'status' has {len(status):,} entries for {len(values):,} values")
        marks = enumerate(status)
    elif isinstance(status, dict):
        marks = [(int(k), m) for k, m in status.items() if k.isdecimal() and int(k) < len(values)]
    for cells, mark in marks:
        if not isinstance(mark, str) or not (mark := mark.strip()):
            continue
        if notation.is_missing(mark) or mark.startswith(": "):
            values[cells] = np.nan
        elif mark in DASHES and notation.dash:
            values[cells] = np.nan_to_num(values[cells])


def _numbers(entries: list[Any], notation: Notation) -> np.ndarray:
    for entry in entries:
        if not (entry is None or type(entry) in (int, float, str)):
            raise _Malformed(f"the value {json.dumps(entry)[:60]} is not a number")
    values = np.array([math.nan if type(e) is str else e for e in entries], dtype=float)
    if np.isinf(values).any():
        raise _Malformed("a value is infinite")
    quoted = {i: _text(e) for i, e in enumerate(entries) if type(e) is str and e not in MISSING}
    numbers, causes = parse_numbers(list(quoted.values()), notation)
    if causes:
        raise _Malformed(next(iter(causes.values())))
    values[list(quoted)] = numbers
    return values


def _about(dataset: dict[str, Any]) -> dict[str, str]:
    units = {
        unit.get("base") or unit.get("label")
        for entry in dataset["dimension"].values()
        if isinstance(entry, dict) and isinstance(entry.get("category"), dict)
        if isinstance(entry["category"].get("unit"), dict)
        for unit in entry["category"]["unit"].values()
        if isinstance(unit, dict) and isinstance(unit.get("base") or unit.get("label"), str)
    }
    notes = dataset.get("note")
    about = {
        "title": dataset.get("label"),
        "unit": units.pop() if len(units) == 1 else None,
        "notes": "\n".join(map(str, notes)) if isinstance(notes, list) else notes,
    }
    return {key: _text(text) for key, text in about.items() if isinstance(text, str)}
