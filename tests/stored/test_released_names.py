"""A program written against an earlier release must keep working.

Each ``released-*.json`` lists a release's public names with their parameters (``*`` marks
keyword-only, ``=`` a default), and its commands with their flags. Never remake an old one.
"""

import inspect
import json
from pathlib import Path
from pkgutil import resolve_name

import pytest
import typer

from nordagri.cli.app import build_app

RELEASES = sorted(Path(__file__).parent.glob("released-*.json"))
each_release = pytest.mark.parametrize("file", RELEASES, ids=lambda file: file.stem)


def breaks(target, released):
    """Why a call that the released parameters allowed would now fail or mean something else."""
    signature, words = inspect.signature(target), released.split()
    # Some classes are made by nordagri alone, and have private parameters.
    public = [p for p in signature.parameters.values() if not p.name.startswith("_")]
    signature = signature.replace(parameters=public)
    in_order = [word.strip("=") for word in words if not word.startswith("*")]
    try:
        signature.bind(**{word.strip("*="): None for word in words})
        signature.bind(**{word.strip("*"): None for word in words if not word.endswith("=")})
        bound = signature.bind_partial(*in_order).arguments
    except TypeError as error:
        return str(error)
    return None if list(bound) == in_order else f"the order is now {list(bound)}"


def test_the_check_sees_each_kind_of_break():
    assert breaks(lambda a, b=1, c=2: None, "a b=") is None
    for changed in (lambda a: 0, lambda a, b: 0, lambda a, c=1, b=2: 0, lambda a, *, b=1: 0):
        assert breaks(changed, "a b=")


@each_release
def test_released_names_take_their_released_parameters(file):
    broken = {}
    for name, released in json.loads(file.read_text(encoding="utf-8"))["names"].items():
        target = resolve_name(name)
        if released and (cause := breaks(target, released)):
            broken[name] = cause
    assert not broken


@each_release
def test_released_commands_take_their_released_flags(file):
    root = typer.main.get_command(build_app())
    for words, flags in json.loads(file.read_text(encoding="utf-8"))["commands"].items():
        command = root
        for word in words.split():
            command = command.commands[word]
        assert set(flags.split()) <= {flag for p in command.params for flag in p.opts}, words
