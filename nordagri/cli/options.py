"""The options that commands share."""

from collections.abc import Callable
from dataclasses import dataclass, is_dataclass
from functools import wraps
from inspect import Parameter, Signature, signature
from pathlib import Path
from typing import Annotated, Any, overload

import typer

from nordagri.core.errors import InputError
from nordagri.core.folders import FolderKind, check_target
from nordagri.core.paths import InputPath

ScenarioName = Annotated[
    str, typer.Argument(metavar="SCENARIO", help="A bundled scenario's name, or a .toml file.")
]
Out = Annotated[
    Path | None,
    typer.Option(metavar="DIR", help="Save the results here; otherwise they are only printed."),
]
Overwrite = Annotated[bool, typer.Option("--overwrite", help="Replace an earlier run in --out.")]
NoReport = Annotated[
    bool, typer.Option("--no-report", help="Leave report.html and results.xlsx out of --out.")
]
Data = Annotated[
    Path | None, typer.Option(metavar="DIR", help="Your own tables; the rest stay as bundled.")
]
Decimal = Annotated[
    str | None, typer.Option(metavar="MARK", help="The decimal mark in your files: '.' or ','.")
]
Encoding = Annotated[
    str | None, typer.Option(metavar="NAME", help="The encoding of your files, such as cp865.")
]
Dash = Annotated[
    str | None, typer.Option(metavar="zero|missing", help="What '-' means among the values.")
]
Sheet = Annotated[
    str | None, typer.Option(metavar="NAME", help="The sheet to read, if a workbook has several.")
]
Years = Annotated[int | None, typer.Option(metavar="N", help="How many years to run.")]
Levers = Annotated[
    list[str] | None,
    typer.Option(
        "--set",
        metavar="NAME=VALUE",
        help="Move a lever; 'nordagri levers' lists them. A path is NAME=2030:300,2035:750.",
    ),
]
Lang = Annotated[
    str, typer.Option(metavar="en|da|nb", help="Answer in English, Danish or Norwegian.")
]
PriceYear = Annotated[
    int | None, typer.Option(metavar="YEAR", help="Give all money in this year's prices.")
]
Workers = Annotated[
    int | None,
    typer.Option(metavar="N", help="Processes; one a core unless given, and none with 0."),
]
Solver = Annotated[
    str | None, typer.Option(metavar="NAME", help="piqp, clarabel, highs or a Pyomo solver.")
]


@dataclass(frozen=True)
class Saving:
    """Where and how a command's results are saved."""

    out: Out = None
    overwrite: Overwrite = False
    no_report: NoReport = False

    def check(self, kind: FolderKind) -> None:
        """Refuse an unusable folder before the work starts."""
        if self.out is not None:
            check_target(self.out, overwrite=self.overwrite, kind=kind)


@dataclass(frozen=True)
class Reading:
    """How the user's files are read."""

    decimal: Decimal = None
    encoding: Encoding = None
    dash: Dash = None

    @overload
    def path(self, path: Path, sheet: str | None = None) -> InputPath: ...
    @overload
    def path(self, path: None, sheet: str | None = None) -> None: ...
    def path(self, path: Path | None, sheet: str | None = None) -> InputPath | None:
        """A file or folder from the command line, with these options."""
        if path is None:
            return None
        return InputPath(path, self.decimal, self.encoding, sheet=sheet, dash=self.dash)


def grouped(command: Callable[..., None]) -> Callable[..., None]:
    """Let a command take a group of options, such as ``Saving``, as one parameter."""
    groups: dict[str, Any] = {}
    flat: list[Parameter] = []
    for parameter in signature(command).parameters.values():
        if is_dataclass(parameter.annotation):
            groups[parameter.name] = parameter.annotation
            members = signature(groups[parameter.name]).parameters.values()
            flat += [member.replace(kind=Parameter.KEYWORD_ONLY) for member in members]
        else:
            flat.append(parameter)

    @wraps(command)
    def spread(**given: Any) -> None:
        for name, group in groups.items():
            given[name] = group(**{n: given.pop(n) for n in signature(group).parameters})
        command(**given)

    spread.__signature__ = Signature(flat)  # type: ignore[attr-defined]
    spread.__annotations__ = {parameter.name: parameter.annotation for parameter in flat}
    return spread


def positions(settings: list[str] | None) -> dict[str, str]:
    """What --set was given, by the lever's name."""
    found: dict[str, str] = {}
    for setting in settings or ():
        name, equals, value = (part.strip() for part in setting.partition("="))
        if not equals:
            raise InputError(f"--set takes NAME=VALUE with no spaces, not '{setting}'")
        if name in found:
            raise InputError(f"the lever '{name}' is given twice; a path is 2030:300,2035:750")
        found[name] = value
    return found
