import json
import os
import shutil
import threading
import warnings
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from itertools import product
from pathlib import Path
from typing import NamedTuple

import pytest
from hypothesis import settings

from nordagri import ModelWarning
from nordagri.cli import main

QUIET = "--disable-gpu --disable-quic --disable-background-networking --disable-component-update"

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")

# The test processes inherit this. With threads of their own, they take half as long again.
for pool in ("OMP", "OPENBLAS"):
    os.environ.setdefault(f"{pool}_NUM_THREADS", "1")

# A test that forgets the statbank fixture fails on this address instead of reaching the service.
os.environ["NORDAGRI_STATBANK_URL"] = "use-the-statbank-fixture"


@pytest.fixture(scope="session")
def reference():
    """The folder of other people's data files, which the project may not carry."""
    folder = os.environ.get("NORDAGRI_REFERENCE_DATA")
    if not folder:
        pytest.skip("NORDAGRI_REFERENCE_DATA is not set")
    return Path(folder)


class Outcome(NamedTuple):
    status: int
    out: str
    err: str


@pytest.fixture
def cli(capsys):
    """Run the command line in this process."""

    def run(*arguments):
        shown = warnings.catch_warnings(action="default", category=ModelWarning)
        with shown, pytest.raises(SystemExit) as stopped:
            main([str(argument) for argument in arguments])
        return Outcome(stopped.value.code, *capsys.readouterr())

    return run


@pytest.fixture(scope="module")
def browser():
    """Headless Chromium. Playwright holds an event loop, so it must not outlive a module."""
    if not (chromium := shutil.which("chromium") or shutil.which("chromium-browser")):
        pytest.skip("chromium is not on PATH")
    playwright = pytest.importorskip("playwright.sync_api")
    with playwright.sync_playwright() as driver:
        opened = driver.chromium.launch(executable_path=chromium, args=QUIET.split())
        yield opened
        opened.close()


class LocalStatBank(ThreadingHTTPServer):
    """StatBank's API on loopback, with the reply shapes and rules of the real service.

    ``requests`` lists each (path, JSON body). ``script`` holds functions of the handler that
    answer the next requests in the server's place; None lets one through.
    """

    def __init__(self):
        super().__init__(("127.0.0.1", 0), _StatBankHandler)
        self.url = f"http://127.0.0.1:{self.server_port}/v1"
        self.tables, self.requests, self.script = {}, [], []
        self.cell_limit = 1_000_000

    def add(self, table, frame, *, labels=None, **info):
        """Serve a frame with a column of codes for each variable (time is ``Tid``) and ``value``.

        ``labels`` maps variable to code to text. Other keywords, such as ``unit``, go into the
        table's description. NaN is served as ``..``, and a combination with no row as 0.
        """
        codes = frame.drop(columns="value").astype(str)
        variables = []
        for name in codes:
            texts = (labels or {}).get(name, {})
            found = sorted(set(codes[name])) if name == "Tid" else dict.fromkeys(codes[name])
            values = [{"id": code, "text": texts.get(code, code)} for code in found]
            entry = {"id": name, "text": name.lower(), "elimination": False, "time": name == "Tid"}
            variables.append(entry | {"values": values})
        described = {"id": table, "text": table, "unit": "-", "suppressedDataValue": "0"}
        described |= {"updated": "2025-01-01T08:00:00", "footnote": None, "variables": variables}
        keys = codes.itertuples(index=False, name=None)
        self.tables[table] = (described | info, dict(zip(keys, frame["value"], strict=True)))

    def handle_error(self, request, client_address):
        """A client that has timed out leaves a broken pipe, which is no fault."""


class _StatBankHandler(BaseHTTPRequestHandler):
    def log_message(self, *_):
        pass

    def send(self, content, status=200, **headers):
        content = content if isinstance(content, bytes) else json.dumps(content).encode()
        self.send_response(status)
        for name, value in ({"Content_Length": len(content)} | headers).items():
            self.send_header(name.replace("_", "-"), str(value))
        self.end_headers()
        self.wfile.write(content)

    def refuse(self, code, message):
        self.send({"errorTypeCode": code, "message": message}, 400)

    def do_GET(self):
        body = json.loads(self.rfile.read(int(self.headers.get("Content-Length", 0))) or "null")
        self.server.requests.append((self.path, body))
        if self.server.script and (answer := self.server.script.pop(0)):
            return answer(self)
        table = body["table"] if body else self.path.partition("?")[0].rpartition("/")[2]
        if table not in self.server.tables:
            return self.refuse("EXTRACT-NOTFOUND", f"The table {table} was not found.")
        info, values = self.server.tables[table]
        return self.send_data(body, info, values) if body else self.send(info)

    do_POST = do_GET

    def send_data(self, body, info, values):
        asked = {entry["code"].upper(): entry["values"] for entry in body["variables"]}
        is_bulk, axes = body["format"] == "BULK", []
        for variable in info["variables"]:
            name, texts = variable["id"].upper(), {v["id"]: v["text"] for v in variable["values"]}
            if name not in asked and (is_bulk or not variable["time"]):
                return self.refuse("REQUEST-MISSING", f"Select values of {name}.")
            codes = asked.get(name, list(texts)[-1:])
            codes = list(texts) if codes == ["*"] else codes
            if not set(codes) <= set(texts):
                return self.refuse("EXTRACT-NOTFOUND", f"A value of {name} was not found.")
            axes.append(
                {c: c if body.get("valuePresentation") == "Code" else texts[c] for c in codes}
            )
        lines = []
        for key in product(*axes):
            value = float(values.get(key, 0))
            text = ".." if value != value else repr(value).removesuffix(".0")
            if not (is_bulk and text == info["suppressedDataValue"]):
                text = text.replace(".", ",") if body["lang"] == "da" and text != ".." else text
                lines.append(";".join([*map(dict.get, axes, key), text]))
        if not is_bulk and len(lines) * (len(axes) + 1) > self.server.cell_limit:
            return self.refuse("REQUEST-LIMIT", "The request has too many cells.")
        header = ";".join([*(variable["id"].upper() for variable in info["variables"]), "INDHOLD"])
        content = "\r\n".join([header, *(reversed(lines) if is_bulk else lines), ""])
        return self.send(content.encode("utf-8" if is_bulk else "utf-8-sig"))


@pytest.fixture
def statbank(tmp_path, monkeypatch):
    """An empty ``LocalStatBank``. ``StatBank()`` finds it, and caches in a scratch folder."""
    with LocalStatBank() as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        monkeypatch.setenv("NORDAGRI_STATBANK_URL", server.url)
        monkeypatch.setenv("NORDAGRI_CACHE_DIR", str(tmp_path / "statbank cache"))
        yield server
        server.shutdown()
