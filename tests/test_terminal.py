"""The help, and terminals with a legacy code page."""

import io
import re
import sys

import pytest
import typer

from nordagri.cli import main
from nordagri.cli.app import build_app


def commands(command, words=()):
    yield words
    for name, inner in getattr(command, "commands", {}).items():
        yield from commands(inner, (*words, name))


def test_no_help_shows_a_python_type(cli):
    for words in commands(typer.main.get_command(build_app())):
        shown = cli(*words, "--help")
        assert shown.status == 0 and "--help" in shown.out
        assert not re.search(r"<(bool|str|path|int|float|list)", shown.out), words


class Terminal(io.BytesIO):
    def isatty(self):
        return True


@pytest.mark.parametrize(("flags", "word"), [((), b"beta"), (("--help",), b"lambda")])
def test_a_windows_1252_terminal_gets_greek_letters_by_name(monkeypatch, flags, word):
    screen = Terminal()
    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(screen, "cp1252", write_through=True))
    with pytest.raises(SystemExit) as stopped:
        main(["harvest", "estimate", *flags])
    assert stopped.value.code == 0 and word in screen.getvalue()
