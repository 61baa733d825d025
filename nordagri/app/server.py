"""Serving the page to this computer's own browser, and to no one else."""

import gc
import os
import re
import socket
import warnings
from contextlib import suppress
from functools import partial
from pathlib import Path

import uvicorn
from shiny import App
from starlette.datastructures import Headers, MutableHeaders
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from nordagri import report
from nordagri.app.layout import page
from nordagri.app.session import connect, prepare
from nordagri.core.errors import InputError, ModelWarning
from nordagri.core.plugins import load_model, model_names

LOOPBACK, USUAL_PORT = "127.0.0.1", 8765
_OWN_HOST = re.compile(r"(127\.0\.0\.1|localhost)(:[0-9]+)?")
_POLICY = (
    "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data:; "
    "connect-src 'self' ws://{host}; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
)


def guarded(app: ASGIApp) -> ASGIApp:
    """Refuse other hosts and origins, and forbid the page to load anything from elsewhere.

    Any site that the user visits can send requests to loopback. The Origin gives it away; or the
    Host does, if the site has pointed a name of its own at this computer.
    """

    async def guard(scope: Scope, receive: Receive, send: Send) -> None:
        headers = Headers(scope=scope)
        host = headers.get("host", "")

        async def send_with_policy(message: Message) -> None:
            if message["type"] == "http.response.start":
                sent = MutableHeaders(scope=message)
                sent["Content-Security-Policy"] = _POLICY.format(host=host)
                sent["X-Content-Type-Options"] = "nosniff"
                sent["Cache-Control"] = "no-cache"
            await send(message)

        if _OWN_HOST.fullmatch(host) and set(headers.getlist("origin")) <= {f"http://{host}"}:
            await app(scope, receive, send_with_policy)
        elif scope["type"] == "websocket":
            await send({"type": "websocket.close", "code": 1008})
        else:
            refusal = PlainTextResponse("nordagri answers only its own page on this computer.", 403)
            await refusal(scope, receive, send)

    return guard


def listen(port: int | None = None) -> socket.socket:
    """A socket on loopback. With no port given, the usual one or else any that is free."""
    try:
        return socket.create_server((LOOPBACK, USUAL_PORT if port is None else port))
    except OSError as error:
        if port is None:
            return listen(0)
        cause = os.strerror(error.errno or 0).lower()
        raise InputError(f"port {port} cannot be used: {cause}; give another --port") from None


def server(lang: str = "en") -> uvicorn.Server:
    """A server to ``run`` on a socket from ``listen``."""
    assets = {
        "/static": Path(__file__).with_name("static"),
        "/report.css": Path(report.__file__).with_name("style.css"),
    }
    app = guarded(App(partial(page, lang=lang), connect, static_assets=assets))
    options = uvicorn.Config(
        app,
        lifespan="off",
        log_level="warning",
        proxy_headers=False,
        timeout_graceful_shutdown=2,
        ws_per_message_deflate=False,
        ws_ping_timeout=None,  # a solver may hold the interpreter for longer than a ping waits
    )
    return uvicorn.Server(options)


def serve(listener: socket.socket, lang: str = "en", model: str | None = None) -> None:
    """Answer until Ctrl+C. ``model`` is the one that the browser opens on, if any."""
    warnings.simplefilter("ignore", ModelWarning)  # the page shows them beside their figures
    for name in model_names():
        with suppress(InputError):
            load_model(name)
            if model is None:
                prepare(name)
    # Each chart leaves cycles behind, and collecting them would search all the libraries too.
    gc.freeze()
    with suppress(KeyboardInterrupt):
        server(lang).run([listener])
