"""The ``nordagri`` command: its subcommands and exit statuses."""

import codecs
import io
import sys
import unicodedata
import warnings
from collections.abc import Sequence
from importlib import import_module
from importlib.util import find_spec
from typing import Annotated, Any

import typer

from nordagri.cli import compare, effect, general, inputs, levers, serve, study, sweep, table
from nordagri.cli.display import say
from nordagri.core.errors import InputError, NordagriError
from nordagri.core.paths import guarding_inputs
from nordagri.core.plugins import model_names
from nordagri.core.version import __version__

BAD_INPUT = 2
FAILED_SOLVE = 3
_PLAIN = {"\u2212": "-", "\u2013": "-", "→": "->", "≤": "<=", "≥": ">=", "≈": "~"}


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
        effect.effect,
        levers.levers,
        serve.app,
        inputs.init,
        inputs.add,
        general.scenarios,
        inputs.tables,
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
        is_here = name.isidentifier() and find_spec(module) is not None
        commands = getattr(import_module(module), "app", None) if is_here else None
        # A plug-in may share its name with a module here that is no model's.
        if not isinstance(commands, typer.Typer):
            commands = general.plugin_commands(name)
        app.add_typer(commands, name=name, rich_help_panel="Models")
    return app


def _without_types(command: Any) -> Any:
    """Keep Python's types, such as ``<bool>``, out of the help: they look like words to type."""
    make_help = command.format_help

    def format_help(context: Any, formatter: Any) -> None:
        # Typer makes the parameter --help anew each time that it is asked.
        parameters = command.get_params(context)
        command.get_params = lambda _: parameters
        for parameter in parameters:
            if parameter.param_type_name == "argument" or getattr(parameter, "is_flag", False):
                parameter.display_type_rich = lambda ctx: None
        make_help(context, formatter)

    command.format_help = format_help
    for inner in getattr(command, "commands", {}).values():
        _without_types(inner)
    return command


def _spell(error: UnicodeError) -> tuple[str, int]:
    """Write a character that the terminal lacks in plain letters: beta for β, and 2 for ₂."""
    if not isinstance(error, UnicodeEncodeError):
        raise error
    character = error.object[error.start]
    name = unicodedata.name(character, "").lower()
    plain = unicodedata.normalize("NFKD", character).encode("ascii", "ignore").decode()
    spelt = name.split()[-1] if name.startswith("greek") else _PLAIN.get(character, plain)
    return spelt or "?", error.start + 1


def _show_warning(message: Warning | str, *_: Any, **__: Any) -> None:
    say(f"Warning: {message}", style="yellow", stderr=True)


def main(arguments: Sequence[str] | None = None) -> None:
    """Run the command line. Bad input exits with status 2 and a failed solve with 3."""
    codecs.register_error("spell", _spell)
    for stream in (sys.stdout, sys.stderr):
        # A legacy code page lacks β and λ. A file can do without it, but a terminal cannot.
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding=None if stream.isatty() else "utf-8", errors="spell")
    try:
        with warnings.catch_warnings(), guarding_inputs():
            warnings.showwarning = _show_warning
            _without_types(typer.main.get_command(build_app()))(arguments, prog_name="nordagri")
    except NordagriError as error:
        say(f"Error: {error}", style="red", stderr=True)
        sys.exit(BAD_INPUT if isinstance(error, InputError) else FAILED_SOLVE)
