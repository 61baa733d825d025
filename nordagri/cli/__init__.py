"""The command line. Commands import their models when they run, so that help appears at once."""

from nordagri.cli.app import main

__all__ = ["main"]
