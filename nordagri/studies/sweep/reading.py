"""Reading sweep files."""

import json
import math
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any, TypeVar

from nordagri.core.errors import Fault, InputError, raise_faults, refuse, unknown
from nordagri.core.paths import AnyPath
from nordagri.core.scenario import OPERATIONS, Scenario, is_number
from nordagri.core.scenario_files import read_change
from nordagri.core.toml_files import is_entries, not_text, read_toml, stray_keys
from nordagri.studies.sweep.definition import (
    AT_LEAST,
    AT_MOST,
    GOAL,
    GRID,
    LATIN_HYPERCUBE,
    SOBOL,
    TARGET,
    Goal,
    Selection,
    Spread,
    Sweep,
    Varied,
)

MOST_CASES = 100_000
MOST_INPUTS = 50
MOST_SEED = 2**32 - 1
_MOST_YEARS = 1000

_TEXTS = ("model", "name", "description", "extends", "edition", "design")
_TABLES = ("levers", "change", "policy", "vary", "show", "goal", "abatement")
_KEYS = (*_TEXTS, "samples", "seed", "years", *_TABLES)
_GOALS = (TARGET, AT_LEAST, AT_MOST)
_DESIGNS = (GRID, LATIN_HYPERCUBE, SOBOL)
_VARY_KEYS = ("name", "table", "where", *OPERATIONS, "from_year", "to_year", "policy")
_LEVER_KEYS = ("name", "lever", "set", "from_year", "policy")
_RANGE_KEYS = ("low", "high", "steps", "mode", "mean", "sd")
_OUTPUT_KEYS = ("variable", "item", "region", "year")
_TAKEN_NAMES = ("", "sample", "status", "message")

Entry = Mapping[str, Any]
Part = TypeVar("Part")


def years_faults(years: Any) -> list[str]:
    """What is wrong with a number of years, if one is given."""
    is_sound = years is None or is_whole(years, 1, _MOST_YEARS)
    return [f"'years' is a number of years, from 1 to {_MOST_YEARS:,}"] if not is_sound else []


def read_sweep(path: AnyPath) -> Sweep:
    """Read a sweep file, and report all its faults together."""
    return sweep_of(read_toml(path), str(path))


def _plain(value: Any) -> Any:
    """Lets Python callers give arrays and ranges, and turns TOML's dates into text to refuse."""
    if hasattr(value, "tolist"):
        return value.tolist()
    if isinstance(value, range):
        return list(value[: MOST_CASES + 1])
    return dict(value) if isinstance(value, Mapping) else str(value)


def is_whole(value: Any, least: int, most: int) -> bool:
    return is_number(value) and value % 1 == 0 and least <= value <= most


def sweep_of(given: Entry, file: str | None) -> Sweep:
    """The sweep in a file's entries."""
    try:
        document = json.loads(json.dumps(given, default=_plain))
    except (TypeError, ValueError, RecursionError) as error:
        raise InputError(Fault(f"not a sweep: {error}", file)) from None
    faults = [Fault(cause, file) for cause in _head_faults(document)]

    def parts(key: str, read: Callable[[Entry, str], Part], *, single: bool = False) -> list[Part]:
        entries = [document[key]] if single and key in document else document.get(key, [])
        if not is_entries(entries):
            line = f"[{key}], in single" if single else f"[[{key}]], in double"
            faults.append(Fault(f"'{key}' starts with the line {line} brackets", file))
            return []
        if key == "vary" and len(entries) > MOST_INPUTS:
            refuse([f"a sweep varies at most {MOST_INPUTS} inputs, not {len(entries)}"], file)
        found = []
        for number, entry in enumerate(entries, start=1):
            place = key if single else f"{key} {number}"
            try:
                found.append(read(entry, f"{file}, {place}" if file else place))
            except InputError as error:
                faults.extend(error.faults)
        return found

    changes, varied = parts("change", read_change), parts("vary", _read_varied)
    show, goal = parts("show", _read_selection), parts("goal", _read_goal, single=True)
    abatement = parts("abatement", _read_abatement, single=True)
    policy = document.get("policy")
    if not isinstance(policy, str | None):
        policy = tuple(parts("policy", read_change))
    raise_faults(faults)
    design = GOAL if goal else document.get("design", GRID)
    is_sampled = design in (LATIN_HYPERCUBE, SOBOL)
    sweep = Sweep(
        model=document["model"],
        scenario=Scenario(
            changes,
            extends=document.get("extends"),
            name=document.get("name", Path(file).stem if file else "sweep"),
            description=document.get("description", ""),
            edition=document.get("edition"),
            levers=document.get("levers", {}),
            _file=file,
        ),
        varied=tuple(varied),
        design=design,
        samples=int(document["samples"]) if is_sampled else None,
        seed=int(document.get("seed", 0)) if is_sampled else None,
        show=tuple(show),
        goal=goal[0] if goal else None,
        abatement=abatement[0] if abatement else None,
        abatement_parts=document["abatement"].get("parts") if abatement else None,
        file=file,
        policy=policy,
        years=document.get("years") and int(document["years"]),
    )
    refuse(_mismatches(sweep), file)
    return sweep


def _head_faults(document: Entry) -> list[str]:
    causes = stray_keys(document, _KEYS) + not_text(document, _TEXTS)
    if not causes and "model" not in document:
        causes.append("the key 'model' is missing")
    if not causes and not document.get("vary"):
        causes.append("a sweep needs at least one [[vary]], a change with several values")
    causes += years_faults(document.get("years"))
    if not isinstance(policy := document.get("policy", "none"), str | list) or not policy:
        causes.append("'policy' is a scenario's name in quotes, or changes under [[policy]]")
    design = document.get("design", GRID)
    if "goal" in document:
        unused = [key for key in ("design", "samples", "seed", "abatement") if key in document]
        causes += [f"a goal chooses its own cases; leave out '{key}'" for key in unused]
    elif design not in _DESIGNS:
        causes.append(unknown("design", design, _DESIGNS))
    elif design == GRID:
        causes += [
            f"a grid has no '{key}'; leave it out, or set design to 'latin_hypercube' or 'sobol'"
            for key in ("samples", "seed")
            if key in document
        ]
    else:
        samples = document.get("samples", 0)
        if not is_whole(samples, 2, MOST_CASES):
            causes.append(f"'samples' must be a whole number from 2 to {MOST_CASES:,}")
        elif design == SOBOL and int(samples).bit_count() != 1:
            above = 2 ** int(samples).bit_length()
            causes.append(f"Sobol 'samples' must be a power of two, like {above // 2} or {above}")
        if not is_whole(document.get("seed", 0), 0, MOST_SEED):
            causes.append(f"'seed' must be a whole number from 0 to {MOST_SEED}")
    return causes


def _read_varied(entry: Entry, origin: str) -> Varied:
    keys = _LEVER_KEYS if "lever" in entry else (*_VARY_KEYS, "lever")
    refuse(stray_keys(entry, keys) + not_text(entry, ["name", "lever"]), origin)
    if not isinstance(is_policy := entry.get("policy", False), bool):
        refuse(["'policy' is true or false here; a scenario's name goes at the top"], origin)
    operations = [key for key in OPERATIONS if key in entry]
    if "lever" in entry and not operations:
        refuse(["it needs the lever's values in 'set'"], origin)
    if len(operations) != 1:
        refuse(["it needs exactly one of 'set', 'multiply' and 'add'"], origin)
    operation = operations[0]
    spread = _read_spread(entry[operation], operation, origin)
    fields = {key: value for key, value in entry.items() if key not in ("name", "policy")}
    if lever := fields.pop("lever", "").strip().casefold():
        fields["table"] = lever
    change = read_change(fields | {operation: spread.low}, origin)
    name = entry.get("name", change.table).strip()
    return Varied(name, change, operation, spread, is_policy, lever or None)


def _read_spread(given: Any, operation: str, origin: str) -> Spread:
    if isinstance(given, list):
        if not all(map(is_number, given)):
            refuse([f"the values of '{operation}' must be finite numbers, without quotes"], origin)
        values = tuple(sorted(map(float, given)))
        if len(values) < 2 or len(set(values)) < len(values):
            cause = f"'{operation}' needs two or more values, each once, with decimal points"
            refuse([cause], origin)
        return Spread(values[0], values[-1], values)
    if not isinstance(given, dict):
        shapes = "a list such as [0.5, 1], or a range such as { low = 0.5, high = 1 }"
        refuse([f"'{operation}' must be {shapes}; a fixed number goes in a [[change]]"], origin)
    causes = stray_keys(given, _RANGE_KEYS)
    causes += [f"'{k}' must be a finite number" for k, v in given.items() if not is_number(v)]
    refuse(causes or [f"the range needs '{k}'" for k in ("low", "high") if k not in given], origin)
    numbers = {key: float(value) for key, value in given.items()}
    low, high = numbers.pop("low"), numbers.pop("high")
    if not 0 < high - low < math.inf:
        refuse([f"'low' ({low:g}) must be below 'high' ({high:g}), by a finite amount"], origin)
    if set(numbers) not in (set(), {"steps"}, {"mode"}, {"mean", "sd"}):
        causes.append("besides 'low' and 'high', a range has 'steps', 'mode', or 'mean' and 'sd'")
    causes += [
        f"'{key}' must lie between 'low' and 'high'"
        for key in ("mode", "mean")
        if not low <= numbers.get(key, low) <= high
    ]
    if numbers.get("sd", 1) <= 0:
        causes.append("'sd' must be above zero")
    if not is_whole(numbers.get("steps", 2), 2, MOST_CASES):
        causes.append(f"'steps' must be a whole number from 2 to {MOST_CASES:,}")
    refuse(causes, origin)
    gaps = int(numbers.pop("steps", 1)) - 1
    # Rounded, so that a step is the 0.3 that a user would type and not 0.30000000000000004.
    digits = 12 - math.floor(math.log10(high - low))
    inner = (round(low + (high - low) * i / gaps, digits) for i in range(1, gaps))
    return Spread(low, high, (low, *inner, high) if gaps else (), **numbers)


def _read_selection(entry: Entry, origin: str, more: Sequence[str] = ()) -> Selection:
    causes = stray_keys(entry, (*_OUTPUT_KEYS, *more)) + not_text(entry, _OUTPUT_KEYS[:3])
    if not causes and "variable" not in entry:
        causes.append("the key 'variable' is missing")
    if not is_whole(entry.get("year", 0), 0, 9999):
        causes.append(f"'year' must be a year, not {entry['year']!r}")
    refuse(causes, origin)
    year = int(entry["year"]) if "year" in entry else None
    return Selection(entry["variable"], entry.get("item"), entry.get("region", ""), year, origin)


def _read_abatement(entry: Entry, origin: str) -> Selection:
    refuse(not_text(entry, ["parts"]), origin)
    return _read_selection(entry, origin, ["parts"])


def _read_goal(entry: Entry, origin: str) -> Goal:
    output = _read_selection(entry, origin, (*_GOALS, "tolerance"))
    kind, *others = [key for key in _GOALS if key in entry] or [TARGET]
    tolerance, causes = entry.get("tolerance"), []
    if others:
        causes.append("a goal has one of 'target', 'at_least' and 'at_most'")
    elif not is_number(entry.get(kind)):
        other = ", or else 'at_least' or 'at_most'" if kind not in entry else ""
        causes.append(f"'{kind}' must be a finite number{other}")
    if tolerance is not None and not (is_number(tolerance) and tolerance > 0):
        causes.append("'tolerance' must be a number above zero")
    refuse(causes, origin)
    return Goal(output, float(entry[kind]), tolerance and float(tolerance), kind)


def _mismatches(sweep: Sweep) -> list[str]:
    """What is wrong between parts that are each sound."""
    names = [varied.name for varied in sweep.varied]
    first = sweep.varied[0]
    causes = [
        f"the input '{name}' needs a 'name' of its own"
        for name in names
        if names.count(name) > 1 or name in _TAKEN_NAMES
    ]
    levers = [varied.lever for varied in sweep.varied if varied.lever]
    causes += [f"the lever '{name}' is varied twice" for name in levers if levers.count(name) > 1]
    if sweep.goal and (
        len(names) > 1 or first.spread != Spread(first.spread.low, first.spread.high)
    ):
        causes.append("a goal needs exactly one [[vary]], with only 'low' and 'high'")
    if sweep.abatement and (sweep.design != GRID or len(names) > 1 or first.operation != "set"):
        causes.append("an abatement curve needs a grid with one [[vary]], which sets the tax")
    if sweep.abatement and (sweep.policy or first.is_policy):
        causes.append("an abatement curve is measured from its lowest tax; leave out 'policy'")
    cases = sweep.samples or 0
    if sweep.design == GRID:
        causes += [
            f"on a grid, '{varied.name}' needs a list of values, or 'steps' in its range"
            for varied in sweep.varied
            if not varied.spread.values
        ]
        cases = math.prod(len(varied.spread.values) for varied in sweep.varied)
    elif sweep.design == SOBOL:
        cases *= len(names) + 2
    if cases > MOST_CASES:
        causes.append(f"this makes {cases:,} cases, and the limit is {MOST_CASES:,}")
    return causes
