"""A client for the API of StatBank Denmark."""

import os
import re
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any
from urllib.parse import quote

from platformdirs import user_cache_path

from nordagri.core.errors import InputError
from nordagri.core.files.cube import Cube, Dimension, count_values
from nordagri.core.plugins import Progress
from nordagri.statistics.cache import Cache
from nordagri.statistics.metadata import ALL, Selection, TableInfo, parse_info, select
from nordagri.statistics.replies import parse_reply
from nordagri.statistics.transport import StatBankError, Transport, Unreachable

if TYPE_CHECKING:
    import pandas as pd

DEFAULT_URL = "https://api.statbank.dk/v1"
CSV_CELLS = 1_000_000
"""The server's limit on a CSV reply, counted as rows times columns."""
_INFO_LIFE = 24 * 3600
_FORMATS = ("CSV", "BULK")
_STEPS = 3


class StatBank:
    """Fetches tables when ``info`` or ``data`` is called, and at no other time.

    ``url`` defaults to ``NORDAGRI_STATBANK_URL``, then to Statistics Denmark. ``cache`` is a
    folder, False for none, or True for ``NORDAGRI_CACHE_DIR`` or else the user's cache folder.
    ``timeout`` is the longest silence in seconds, and ``retries`` the attempts after the first.
    """

    def __init__(
        self,
        *,
        url: str | None = None,
        language: str = "en",
        cache: str | Path | bool = True,
        timeout: float = 60.0,
        retries: int = 3,
        progress: Progress | None = None,
    ) -> None:
        if language not in ("en", "da"):
            raise InputError(f"the language is 'en' or 'da', not '{language}'")
        if url is None:
            url = os.environ.get("NORDAGRI_STATBANK_URL") or DEFAULT_URL
        if cache is True:
            home = os.environ.get("NORDAGRI_CACHE_DIR") or user_cache_path("nordagri", False)
            cache = Path(home) / "statbank"
        self._transport = Transport(url.strip().rstrip("/"), timeout, retries)
        self._cache = Cache(Path(cache) if cache else None)
        self._language = language
        self._progress: Progress = progress or (lambda *_: None)

    def info(self, table: str, *, refresh: bool = False) -> TableInfo:
        """A table's title, unit, variables and codes. The cached copy serves for a day."""
        table = str(table).strip().upper()
        if not re.fullmatch(r"\w{1,40}", table):
            raise InputError(f"'{table[:60]}' is not the code of a StatBank table, such as HST77")
        path = f"tableinfo/{quote(table)}?format=JSON&lang={self._language}"
        key = [self._transport.url, path]
        if not refresh and (stored := self._cache.get(key, _INFO_LIFE)):
            return parse_info(stored, table)
        try:
            reply = self._transport.fetch(path, None, self._reporter(0, table))
        except Unreachable as error:
            if refresh or not (stored := self._cache.get(key)):
                raise
            warnings.warn(f"{error}; using the cached description of {table}", stacklevel=2)
            return parse_info(stored, table)
        info = parse_info(reply, table)
        self._cache.put(key, reply)
        return info

    def data(
        self, table: str, selection: Selection | None = None, *, refresh: bool = False
    ) -> "pd.DataFrame":
        """One row for each combination of the selected codes, shaped as ``read_frame`` gives it.

        ``selection`` maps a variable to a code, several codes or ``"*"``. A variable that it leaves
        out comes with all its codes, totals included. ``refresh`` passes over the cache. An
        inactive table draws a warning.
        """
        self._progress(0, _STEPS, str(table))
        info = self.info(table, refresh=refresh)
        dimensions = select(info, selection or {})
        if not info.active:
            warnings.warn(_closed(info), stacklevel=2)
        count = count_values(dimensions, f"StatBank table {info.code}")
        request = _request(info, dimensions, self._language)
        is_large = (count + 1) * (len(dimensions) + 1) > CSV_CELLS
        keys = {form: [self._transport.url, request, form, info.updated] for form in _FORMATS}
        self._progress(1, _STEPS, info.code)
        stored = ((form, self._cache.get(key)) for form, key in keys.items() if not refresh)
        found = next(((form, reply) for form, reply in stored if reply), None)
        form, reply = found or self._download(request, "BULK" if is_large else "CSV")
        self._progress(2, _STEPS, info.code)
        suppressed = info.suppressed if form == "BULK" else None
        values = parse_reply(reply, dimensions, info.code, suppressed=suppressed)
        if not found:
            self._cache.put(keys[form], reply)
        about = {"title": info.title, "unit": info.unit, "notes": info.footnote}
        frame = Cube(info.code, dimensions, values, about | {"updated": info.updated}).frame()
        self._progress(_STEPS, _STEPS, info.code)
        return frame

    def _download(self, request: dict[str, Any], form: str) -> tuple[str, bytes]:
        body = request | {"format": form}
        try:
            return form, self._transport.fetch("data", body, self._reporter(1, request["table"]))
        except StatBankError as error:
            if error.code != "REQUEST-LIMIT" or form == "BULK":
                raise
        return self._download(request, "BULK")

    def _reporter(self, step: int, table: str) -> Callable[[int], None]:
        return lambda count: self._progress(step, _STEPS, f"{table}, {count / 2**20:.1f} MB")


def _closed(info: TableInfo) -> str:
    periods = [code for v in info.variables.values() if v.is_time for code in v.labels]
    end = f", and ends in {max(periods)}" if periods else ""
    return f"StatBank table {info.code} is inactive: it gets no new figures{end}"


def _request(info: TableInfo, dimensions: list[Dimension], language: str) -> dict[str, Any]:
    variables = []
    for dimension in dimensions:
        variable = info.variables[dimension.name]
        # Periods are always listed, since the newest may be newer than the cached description.
        is_whole = len(dimension.codes) == len(variable.labels) and not variable.is_time
        variables.append({"code": variable.code, "values": [ALL] if is_whole else dimension.codes})
    return {
        "table": info.code,
        "lang": language,
        "valuePresentation": "Code",
        "variables": variables,
    }
