"""The ``nordagri`` command: its subcommands and exit statuses."""

import io
import sys
import warnings
from collections.abc import Sequence
from importlib import import_module
from importlib.util import find_spec
from typing import Annotated, Any

import typer

from nordagri.cli import compare, general, study, sweep, table
from nordagri.cli.display import say
from nordagri.core.errors import InputError, NordagriError
from nordagri.core.paths import guarding_inputs
from nordagri.core.plugins import model_names
from nordagri.core.version import __version__

BAD_INPUT = 2
FAILED_SOLVE = 3


def _print_version(wanted: bool) -> None:
    if wanted:
        say(f"nordagri {__version__}")
        raise typer.Exit


def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Print the version.")
    ] = False,
) -> None:
    """Open sector models of Nordic agriculture."""


def build_app() -> typer.Typer:
    """Every installed model gets its commands from ``cli/NAME.py``, or else a plain ``run``."""
    app = typer.Typer(
        callback=_root, no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False
    )
    for command in (
        general.demo,
        general.init,
        general.scenarios,
        general.tables,
        general.graph,
        general.validate,
        compare.compare,
        study.study,
        sweep.sweep,
        table.table,
    ):
        app.command()(command)
    for name in model_names():
        module = f"nordagri.cli.{name}"
        is_built_in = name.isidentifier() and find_spec(module) is not None
        commands = import_module(module).app if is_built_in else general.plugin_commands(name)
        app.add_typer(commands, name=name, rich_help_panel="Models")
    return app


def _show_warning(message: Warning | str, *_: Any, **__: Any) -> None:
    say(f"Warning: {message}", style="yellow", stderr=True)


def main(arguments: Sequence[str] | None = None) -> None:
    """Run the command line. Bad input exits with status 2 and a failed solve with 3."""
    for stream in (sys.stdout, sys.stderr):
        # Redirected output on Windows has a legacy code page, which lacks β and λ.
        if isinstance(stream, io.TextIOWrapper) and not stream.isatty():
            stream.reconfigure(encoding="utf-8", errors="replace")
    try:
        with warnings.catch_warnings(), guarding_inputs():
            warnings.showwarning = _show_warning
            build_app()(args=arguments, prog_name="nordagri")
    except NordagriError as error:
        say(f"Error: {error}", style="red", stderr=True)
        sys.exit(BAD_INPUT if isinstance(error, InputError) else FAILED_SOLVE)
