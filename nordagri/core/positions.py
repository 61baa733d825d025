"""Where levers stand: reading a position as people write it, and moving a scenario's levers."""

import math
import re
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

from nordagri.core.errors import InputError, refuse, unknown
from nordagri.core.levers import Lever, Position
from nordagri.core.plugins import Model, load_model
from nordagri.core.run_inputs import Inputs
from nordagri.core.scenario import TEXT_KEYS, Change, is_number
from nordagri.core.tables import YEAR, parse_year

_NUMBER = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)(e[+-]?\d+)?", re.ASCII | re.IGNORECASE)
_MAY_BE_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_YEAR_IN_PATH = re.compile(r"(?:^|[,;\s])\s*(\d{4})\s*[:=]")


def with_levers(inputs: Inputs, given: Mapping[str, Any], file: str | None = None) -> Inputs:
    """The inputs with these levers moved.

    A position takes the place of the lever's earlier one from its first year on. Levers act in the
    model's order, so the order in which they are written does not matter.
    """
    model = load_model(inputs.model)
    levers = model.suited(inputs)
    for name, position in read_positions(model, inputs, given, file).items():
        steps = model.ready(levers[name], inputs).steps(position)
        if any(change.lever == name for change in inputs.scenario.changes):
            inputs = inputs.with_only(_ended(inputs.scenario.changes, name, steps[0][1]))
        lever = model.ready(levers[name], inputs)
        inputs = inputs.with_changes(c for step in steps for c in lever.changes_in(*step))
    return inputs


def _ended(changes: Iterable[Change], lever: str, year: int | None) -> Iterable[Change]:
    """The changes, with those of one lever stopped before a year."""
    for change in changes:
        if change.lever != lever:
            yield change
        elif year is not None and (change.from_year or 0) < year:
            yield replace(change, to_year=min(change.to_year or year, year - 1))


def read_positions(
    model: Model,
    inputs: Inputs,
    given: Mapping[str, Any],
    file: str | None = None,
    from_year: int | None = None,
) -> dict[str, Position]:
    """Checked positions by name, in the model's order. A plain value starts in ``from_year``."""
    found, causes = {}, []
    for name, value in given.items():
        try:
            lever = lever_named(model, inputs, name)
            if lever.name in found:
                raise InputError(f"the lever '{lever.name}' is given twice")
            found[lever.name] = read_position(lever, value, from_year)
        except InputError as error:
            causes.append(str(error))
    refuse(causes, file)
    return {name: found[name] for name in model.suited(inputs) if name in found}


def lever_named(model: Model, inputs: Inputs, written: object) -> Lever:
    """A lever of these inputs, by its name in any letter case."""
    suited, name = model.suited(inputs), str(written).strip().casefold()
    if name in suited:
        return model.ready(suited[name], inputs)
    if name in TEXT_KEYS:
        raise InputError(f"'{name}' must stand above the line [levers]")
    bases = [base.scenario for base in model.page.bases]
    if homes := [base for base in bases if name in model.suited(model.schema.load(base))]:
        raise InputError(f"the lever '{name}' is not for this base, but for {' and '.join(homes)}")
    advice = f"'nordagri levers {model.schema.model}' lists them"
    # A lever that is described by all the words is nearer than one that is spelt alike.
    words = set(name.split("_"))
    meant = [n for n, own in suited.items() if words <= set(own.label.casefold().split())]
    if len(meant) == 1:
        raise InputError(f"unknown lever '{written}'; did you mean '{meant[0]}'? ({advice})")
    raise InputError(f"{unknown('lever', written, suited)} ({advice})")


def read_position(lever: Lever, given: Any, from_year: int | None = None) -> Position:
    """A number or a path within the lever's range. As text, a path is ``2030:300,2035:750``."""
    if isinstance(given, str) and len(parts := _YEAR_IN_PATH.split(given.strip("{} "))) > 1:
        if parts[0].strip():
            raise _refusal(lever, "needs a year before each value, as in 2030:300,2035:750")
        pairs = list(zip(parts[1::2], parts[2::2], strict=True))
    elif isinstance(given, Mapping):
        pairs = list(given.items())
    elif from_year is not None:
        pairs = [(from_year, given)]
    else:
        return _value(lever, given)
    path = {parse_year(str(year)) or 0: _value(lever, value) for year, value in pairs}
    if not path or 0 in path or len(path) < len(pairs):
        raise _refusal(lever, "needs one value for each year of a path, as in 2030:300,2035:750")
    if not _has_years(lever):
        raise _refusal(lever, "has no years; give it one value, and no first year")
    return dict(sorted(path.items()))


def _has_years(lever: Lever) -> bool:
    if lever.from_year is not None or lever.inputs is None:
        return True
    specs = [lever.inputs.unchanged(change.table).spec for change in _ends(lever)]
    return all(spec.dated or YEAR in spec.keys for spec in specs) and YEAR not in lever.where


def _ends(lever: Lever) -> list[Change]:
    return [*lever.changes(lever.low), *lever.changes(lever.high)]


def _value(lever: Lever, given: Any) -> float:
    value = _number(lever, given) if isinstance(given, str) else given
    if value is None or not is_number(value):
        raise _refusal(lever, f"takes a number, not {str(given)[:40]!r}")
    if not lever.low <= value <= lever.high:
        ends = f"{lever.low:.10g} to {lever.high:.10g} {lever.unit}"
        raise _refusal(lever, f"goes from {ends}, and {value:.10g} is outside that")
    return float(value)


def _number(lever: Lever, given: str) -> float | None:
    """Either mark may be the decimal one, unless it could as well part the thousands."""
    text = given.strip().removesuffix(lever.unit).replace("\u2212", "-").replace("\u2013", "-")
    text = re.sub(r"(?<=\d)[\s_](?=\d{3}\b)", "", text.strip())
    if not _NUMBER.fullmatch(text):
        return None
    value = float(text.replace(",", "."))
    if _MAY_BE_THOUSANDS.fullmatch(text) and lever.low <= 1000 * value <= lever.high:
        raise _refusal(lever, f"cannot tell what '{text}' is; write {1000 * value:.0f} or {value}0")
    return value


def _refusal(lever: Lever, cause: str) -> InputError:
    return InputError(f"the lever '{lever.name}' {cause}")


def positions_in(changes: Iterable[Change]) -> dict[str, Position]:
    """Where the levers that made these changes stood. A path has only the years where it turns."""
    steps: dict[str, dict[int, float]] = {}
    for change in changes:
        if change.lever is not None and change.position is not None:
            steps.setdefault(change.lever, {})[change.from_year or 0] = change.position
    return {name: path[0] if 0 in path else _corners(path) for name, path in steps.items()}


def _corners(steps: Mapping[int, float]) -> dict[int, float]:
    years = range(min(steps), max(steps) + 1)
    value = {year: steps[max(y for y in steps if y <= year)] for year in years}
    return {
        year: value[year]
        for year in years
        if year in (years[0], years[-1])
        or not math.isclose(2 * value[year], value[year - 1] + value[year + 1], abs_tol=1e-9)
    }
