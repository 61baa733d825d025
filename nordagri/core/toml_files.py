"""Reading the TOML files of scenarios, sweeps and studies, and the checks that they share."""

import re
import tomllib
import unicodedata
from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import Any

from nordagri.core.errors import Fault, InputError, unknown
from nordagri.core.files import read_text
from nordagri.core.paths import AnyPath

FORMAT_VERSION = 1


def read_toml(path: AnyPath) -> dict[str, Any]:
    """A scenario or study file as it stands, less the ``format`` line, which is checked."""
    file = str(path)
    try:
        text = unicodedata.normalize("NFC", read_text(path))
    except InputError as error:
        # The option is for tables, so it would not help here.
        advice = re.compile("(try|state its) --encoding.*")
        raise InputError(
            replace(fault, cause=advice.sub("save it as UTF-8", fault.cause))
            for fault in error.faults
        ) from None
    try:
        text = text.replace("\r\n", "\n").replace("\r", "\n")
        document = tomllib.loads(text)
        if "levers" in document:
            document["levers"] = tomllib.loads(text, parse_float=_unless_grouped)["levers"]
    except (ValueError, RecursionError) as error:
        hint = "text needs straight quotes, and numbers a decimal point"
        raise InputError(Fault(f"not valid TOML: {error}; {hint}", file)) from None
    version = document.pop("format", FORMAT_VERSION)
    if version != FORMAT_VERSION:
        cause = f"format {version!r} is not one that this release reads; upgrade nordagri"
        raise InputError(Fault(cause, file))
    return document


def _unless_grouped(number: str) -> float | str:
    """1.500 may be a Nordic 1500. As text, a lever refuses it where either would be in range."""
    return number if re.fullmatch(r"[+-]?[1-9]\d{0,2}\.\d\d0", number) else float(number)


def stray_keys(entry: Mapping[str, Any], keys: Collection[str]) -> list[str]:
    """A cause for each key that is not among these."""
    return [unknown("key", key, keys) for key in entry if key not in keys]


def not_text(entry: Mapping[str, Any], keys: Collection[str]) -> list[str]:
    """A cause for each of these keys whose value is no text."""
    return [f"'{k}' must be text in quotes" for k in keys if not isinstance(entry.get(k, ""), str)]


def is_entries(value: Any) -> bool:
    """Whether this is what lines in double brackets give."""
    return isinstance(value, list) and all(isinstance(entry, dict) for entry in value)
