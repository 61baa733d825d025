"""One HTTP request, with time limits, bounded retries and the server's own error message."""

import http.client
import json
import ssl
import urllib.error
import urllib.request
from collections.abc import Callable
from dataclasses import dataclass
from time import monotonic, sleep
from typing import Any
from urllib.parse import urlsplit

from nordagri.core.errors import InputError, counted
from nordagri.core.files import limits
from nordagri.core.version import __version__

_PASSING = (408, 429, 500, 502, 503, 504)
_FIRST_WAIT = 0.5
_LONGEST_WAIT = 30.0
_TIMEOUTS_A_REPLY = 20


class StatBankError(InputError):
    """StatBank refused a request or gave no usable answer. ``code`` is its own, if it sent one."""

    def __init__(self, message: str, code: str | None = None) -> None:
        super().__init__(message)
        self.code = code


class Unreachable(StatBankError):
    """Every attempt failed, in a way that may pass."""


class _Passing(Exception):
    def __init__(self, reason: str, wait: float = 0.0) -> None:
        super().__init__(reason)
        self.wait = wait


class _NoRedirect(urllib.request.HTTPRedirectHandler):
    """A redirect would drop the selection, and lead to a host that the user did not name."""

    def redirect_request(self, *_: Any, **__: Any) -> None:
        return None


@dataclass(frozen=True)
class Transport:
    """urllib follows the system's proxy and certificates, as networks in ministries require."""

    url: str
    timeout: float
    retries: int

    def __post_init__(self) -> None:
        try:
            parts = urlsplit(self.url)
            valid = parts.scheme in ("http", "https") and parts.hostname and parts.port != 0
        except ValueError:
            valid = False
        if not (valid and self.url.isascii() and self.url.isprintable() and " " not in self.url):
            raise InputError(f"StatBank's address must be an http(s) URL, not '{self.url}'")
        if not 0 < self.timeout <= 3600:
            raise InputError(f"timeout must be above 0 and at most 3600 s, not {self.timeout}")
        if self.retries not in range(11):
            raise InputError(f"retries must be a whole number from 0 to 10, not {self.retries}")

    def fetch(self, path: str, body: Any, received: Callable[[int], None]) -> bytes:
        """GET, or POST ``body`` as JSON. ``received`` is told the count of bytes so far."""
        request = urllib.request.Request(
            f"{self.url}/{path}",
            data=None if body is None else json.dumps(body).encode("ascii"),
            headers={"Content-Type": "application/json", "User-Agent": f"nordagri/{__version__}"},
        )
        attempt = 0
        while True:
            try:
                return self._attempt(request, received)
            except _Passing as failure:
                attempt += 1
                if attempt > self.retries:
                    tries = counted(attempt, "attempt")
                    message = f"no answer from StatBank at {self.url} in {tries}: {failure}"
                    raise Unreachable(message) from None
                sleep(min(max(failure.wait, _FIRST_WAIT * 2 ** (attempt - 1)), _LONGEST_WAIT))

    def _attempt(self, request: urllib.request.Request, received: Callable[[int], None]) -> bytes:
        is_local = urlsplit(self.url).hostname in ("localhost", "127.0.0.1", "::1")
        proxies = urllib.request.ProxyHandler({} if is_local else None)
        try:
            try:
                reply = urllib.request.build_opener(proxies, _NoRedirect).open(
                    request, timeout=self.timeout
                )
            except urllib.error.HTTPError as error:
                with error:
                    raise _refusal(error) from None
            with reply:
                return self._read(reply, received)
        except (OSError, http.client.HTTPException, UnicodeError) as error:
            reason = getattr(error, "reason", error)
            if isinstance(reason, ssl.SSLCertVerificationError):
                raise StatBankError(f"{self.url} is not trusted: {reason.verify_message}") from None
            if isinstance(reason, TimeoutError):
                raise _Passing(f"timed out after {self.timeout:g} s") from None
            if isinstance(reason, http.client.IncompleteRead):
                raise _Passing("the reply was cut short") from None
            raise _Passing(str(reason)) from None

    def _read(self, reply: http.client.HTTPResponse, received: Callable[[int], None]) -> bytes:
        deadline = monotonic() + _TIMEOUTS_A_REPLY * self.timeout
        content = bytearray()
        while True:
            expected = len(content) + (reply.length or 0)
            limits.check_bytes(expected, limits.MAX_BYTES, "a reply", self.url)
            block = reply.read1(2**20)
            if not block:
                break
            content += block
            received(len(content))
            if monotonic() > deadline:
                raise _Passing(f"the reply took over {_TIMEOUTS_A_REPLY * self.timeout:g} s")
        if reply.length:
            raise _Passing("the reply was cut short")
        return bytes(content)


def _refusal(error: urllib.error.HTTPError) -> Exception:
    status = f"HTTP {error.code} {error.reason}"
    try:
        content = json.loads(error.read(2**16))
        code, message = str(content["errorTypeCode"]), str(content["message"])
    except (ValueError, LookupError, TypeError, RecursionError):
        code, message = None, status
    if error.code in _PASSING:
        wait = error.headers.get("Retry-After", "")
        return _Passing(message, float(wait) if wait.isdecimal() else 0.0)
    if location := error.headers.get("Location"):
        return StatBankError(f"StatBank has moved to {location}; set its address anew")
    return StatBankError(f"StatBank refused the request: {message} ({code or 'no code'})", code)
