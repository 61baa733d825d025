"""The errors and warnings a user can meet, each with a message that names its cause."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from difflib import get_close_matches

__all__ = [
    "Caveat",
    "ConvergenceError",
    "InfeasibleError",
    "InputError",
    "ModelWarning",
    "NordagriError",
    "SolveError",
]

_FAULTS_SHOWN = 20
_LABELS_SHOWN = 12


class NordagriError(Exception):
    """Base of every error that nordagri raises on purpose."""


@dataclass(frozen=True)
class Fault:
    """One thing wrong with an input, and where it stands. Rows count as an editor shows them."""

    cause: str
    file: str | None = None
    row: int | None = None
    column: str | None = None

    def __str__(self) -> str:
        place = [
            self.file,
            None if self.row is None else f"row {self.row}",
            None if self.column is None else f"column '{self.column}'",
        ]
        where = ", ".join(part for part in place if part)
        return f"{where}: {self.cause}" if where else self.cause


class InputError(NordagriError):
    """An input cannot be used. ``faults`` holds everything found wrong with it."""

    def __init__(self, faults: str | Fault | Iterable[Fault]) -> None:
        if isinstance(faults, str):
            faults = Fault(faults)
        self.faults = (faults,) if isinstance(faults, Fault) else tuple(dict.fromkeys(faults))
        super().__init__(self.faults)

    def __str__(self) -> str:
        if len(self.faults) == 1:
            return str(self.faults[0])
        lines = [f"{len(self.faults)} faults in the input:"]
        lines += [f"  {fault}" for fault in self.faults[:_FAULTS_SHOWN]]
        if len(self.faults) > _FAULTS_SHOWN:
            lines.append(f"  and {len(self.faults) - _FAULTS_SHOWN} more")
        return "\n".join(lines)


class SolveError(NordagriError):
    """A model has no answer that passes its checks."""


@dataclass(frozen=True)
class Conflict:
    """A constraint that takes part in an infeasibility, and how far it would have to give."""

    constraint: str
    index: tuple[object, ...]
    shortfall: float


class InfeasibleError(SolveError):
    """The constraints cannot all hold. ``conflicts`` lists those that contradict each other."""

    def __init__(self, message: str, conflicts: Sequence[Conflict] = ()) -> None:
        super().__init__(message)
        self.conflicts = tuple(conflicts)


class ConvergenceError(SolveError):
    """A loop of submodels did not settle. ``residuals`` has one value an iteration."""

    def __init__(self, message: str, residuals: Sequence[float] = ()) -> None:
        super().__init__(message)
        self.residuals = tuple(residuals)


class ModelWarning(UserWarning):
    """A run has an answer, and a reason to doubt it."""


@dataclass(frozen=True)
class Caveat:
    """A reason for care, and the summary's variables that it concerns; none means all."""

    text: str
    variables: tuple[str, ...] = ()


def raise_faults(faults: Sequence[Fault]) -> None:
    """Report all the faults at once, if there are any."""
    if faults:
        raise InputError(faults)


def refuse(causes: Iterable[str], file: str | None, row: int | None = None) -> None:
    """The same for causes that share one place."""
    raise_faults([Fault(cause, file, row) for cause in causes])


def unknown(kind: str, name: object, valid: Iterable[object]) -> str:
    """Word the refusal of a name, with the nearest valid one."""
    names = {str(label).casefold(): str(label) for label in valid}
    text = str(name)[:80]
    nearest = get_close_matches(text.casefold(), names, n=1, cutoff=0.55)
    if nearest:
        return f"unknown {kind} '{text}'; did you mean '{names[nearest[0]]}'?"
    choices = first_few(list(names.values()), _LABELS_SHOWN) or "none"
    return f"unknown {kind} '{text}'; the choices are: {choices}"


def first_few(names: Sequence[str], most: int = 5) -> str:
    """'a, b, c, ...'."""
    return ", ".join(names[:most]) + (", ..." if len(names) > most else "")


def counted(count: int, noun: str) -> str:
    """'1 cell', '2 cells'."""
    return f"1 {noun}" if count == 1 else f"{count:,} {noun}s"


def year_list(years: Iterable[int]) -> str:
    """Sorted years with their runs joined, as in ``2009, 2012–2014``."""
    runs: list[list[int]] = []
    for year in years:
        if runs and runs[-1][1] == year - 1:
            runs[-1][1] = year
        else:
            runs.append([year, year])
    return (
        ", ".join(str(first) if first == last else f"{first}–{last}" for first, last in runs)
        or "no year"
    )
