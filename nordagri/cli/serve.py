"""``nordagri app``."""

from importlib.util import find_spec
from threading import Thread
from typing import Annotated

import typer

from nordagri.cli import options
from nordagri.cli.display import say
from nordagri.core.errors import InputError
from nordagri.core.language import checked
from nordagri.core.plugins import load_model

_INSTALL = """the page needs the extra 'app'. In nordagri's folder, install it with
    python -m pip install ".[app]"
or, from anywhere, with
    python -m pip install shiny"""


def app(
    model: Annotated[
        str | None, typer.Argument(metavar="MODEL", help="The model to open with.")
    ] = None,
    port: Annotated[
        int | None,
        typer.Option(metavar="N", min=0, max=65535, help="The port; else 8765, or any free one."),
    ] = None,
    no_browser: Annotated[
        bool, typer.Option("--no-browser", help="Print the address, and do not open it.")
    ] = False,
    lang: options.Lang = "en",
) -> None:
    """Move a model's levers in your browser, and see the figures and the map change."""
    if find_spec("shiny") is None:
        raise InputError(_INSTALL)
    checked(lang)
    if model:
        load_model(model)
    import webbrowser

    from nordagri.app import layout, server

    with server.listen(port) as listener:
        host, port = listener.getsockname()
        address = f"http://{host}:{port}/{layout.address_of(model) if model else ''}"
        say(f"The page is at {address}\nPress Ctrl+C to stop.")
        if not no_browser:
            # With some browsers the call lasts as long as the browser does.
            Thread(target=webbrowser.open, args=(address,), daemon=True).start()
        server.serve(listener, lang, model)
