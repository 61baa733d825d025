"""The call that compares runs."""

from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from nordagri.core.errors import InputError
from nordagri.core.language import checked, message
from nordagri.core.plugins import Progress
from nordagri.core.results import Results
from nordagri.core.run_folder import load_run
from nordagri.core.scenario import Scenario
from nordagri.core.sources import Data
from nordagri.core.version import __version__
from nordagri.studies.comparison.changes import aligned, recorded_changes, rows_key, scenario_name
from nordagri.studies.comparison.differences import KEYS, differences, gains, keyed, years_of
from nordagri.studies.comparison.inputs import COLUMNS, input_differences
from nordagri.studies.comparison.result import Comparison
from nordagri.studies.comparison.split import MAX_RUNS, plan_split
from nordagri.studies.headlines import DIAGNOSTICS, find_results
from nordagri.studies.money import Restatement
from nordagri.studies.names import Names

Run = Results | str | Path


def compare(
    base: Run,
    *runs: Run,
    split: bool = False,
    max_runs: int = MAX_RUNS,
    data: Data | None = None,
    progress: Progress | None = None,
    lead: str | Sequence[str] = (),
    lang: str = "en",
    price_year: int | None = None,
) -> Comparison:
    """Set one or more runs of a model beside a base run. Each is a ``Results`` or a run folder.

    ``split`` shares out each difference among the changes that set the scenarios apart, by running
    the model again: as Shapley values if their 2^n runs are within ``max_runs``, and otherwise
    over two orders, in 2n runs. ``data`` is the folder of tables that the runs were made on.
    ``lead`` names the results to open with, as ``"area:wheat"`` or ``"Farm income"``.
    ``lang`` is ``"en"``, ``"da"`` or ``"nb"``, and ``price_year`` restates all money.
    """
    checked(lang)
    if not runs:
        raise InputError("a comparison needs a base and at least one more run")
    if data is not None and not split:
        raise InputError("the data folder is only read to split the effect; add --split")
    given = (base, *runs)
    loaded = [run if isinstance(run, Results) else load_run(run) for run in given]
    named = dict(zip(_names(given, loaded), loaded, strict=True))
    (base_name, first), *others = named.items()

    money = None if price_year is None else _restatement(loaded, price_year, data)
    before, rows, notes, inputs = keyed(first, base_name), {}, [], {}
    names, base_names = {name: Names.of(run) for name, run in others}, Names.of(first)
    for name, run in others:
        if run.model != first.model:
            raise InputError(
                f"'{base_name}' is a run of {first.model} and '{name}' one of {run.model}; "
                "only runs of one model can be compared"
            )
        after = keyed(run, name)
        rows[name] = differences(before, after)
        if rows[name]["difference"].isna().all():
            raise InputError(f"'{base_name}' and '{name}' have no result and year in common")
        if years_of(before) != years_of(after) and (years := years_of(rows[name])):
            notes.append(
                message(
                    "{run} and {base} cover different years, and are compared in {first}–{last}.",
                    run=name,
                    base=base_name,
                    first=min(years),
                    last=max(years),
                )
            )
        if base_names.edition != names[name].edition:
            notes.append(
                message(
                    "{base} starts from the tables of {first} and {run} from those of {second}, "
                    "each in its own year's money. The differences mix base year, prices and "
                    "policy, and are not the effect of a policy.",
                    base=base_name,
                    run=name,
                    first=base_names.edition,
                    second=names[name].edition,
                )
            )
        alike = base_names.model.alike if base_names.model else None
        if alike and alike(recorded_changes(first), recorded_changes(run)):
            notes.append(
                message(
                    "{run} was solved with a finer model than {base}, so small differences are not "
                    "the policy's. `effect` solves both alike.",
                    run=name,
                    base=base_name,
                )
            )
        entries = aligned(first, run, names[name])
        inputs[name] = pd.DataFrame(
            input_differences(first, run, entries, names[name]), columns=COLUMNS
        )
        # The later steps of a path that has begun are no surprise.
        starts: dict[str, list[int]] = {}
        for change in (entry.change for entry in entries if entry.side != "both"):
            starts.setdefault(rows_key(change), []).append(change.from_year or 0)
        last = max(years_of(rows[name]), default=None)
        if last and (late := [min(own) for own in starts.values() if min(own) > last]):
            notes.append(
                message(
                    "The comparison ends in {last}, before a change of {run} in {year}.",
                    last=last,
                    run=name,
                    year=min(late),
                )
            )
    wanted_first = [lead] if isinstance(lead, str) else lead
    leading = find_results(wanted_first, pd.concat(rows.values()), base_names) if lead else ()
    versions = {str(run.recorded("nordagri_version") or __version__) for run in loaded}
    if len(versions) > 1:
        notes.append(
            message(
                "The runs come from different releases: {all}.", all=", ".join(sorted(versions))
            )
        )

    plans = [plan_split(n, first, r, data=data, max_runs=max_runs) for n, r in others if split]
    parts, methods = {}, {}
    for plan in plans:
        own = rows[plan.name]
        parts[plan.name] = plan.parts(own, progress or (lambda *_: None))
        wanted = own.loc[~own["variable"].isin(DIAGNOSTICS), "difference"].count()
        lost = wanted - len(parts[plan.name]) // len(plan.changes)
        methods[plan.name] = plan.method
        if lost:
            methods[plan.name] += " " + message(
                "Left unsplit, as undefined in some of these runs: {lost} of {all} results.",
                lost=lost,
                all=wanted,
            )

    no_parts = pd.DataFrame(columns=[*KEYS, "change", "part", "difference"])
    found = Comparison(
        runs=named,
        differences=_stacked(rows),
        gains=_stacked({name: gains(first, run, names[name].page) for name, run in others}),
        inputs=_stacked(inputs),
        parts=_stacked(parts or {"": no_parts}),
        methods=methods,
        notes=tuple(notes),
        lead=leading,
        lang=lang,
    )
    return found._restated(money) if money else found


def _restatement(runs: Sequence[Results], year: int, data: Data | None) -> Restatement:
    """By the model's price index, from the one year whose prices all the runs are in."""
    names = Names.of(runs[0])
    own = {run.recorded("price_year") for run in runs}
    if len(own) > 1:
        raise InputError("the runs are in different years' prices; leave the price year out")
    if names.model is None or own == {None}:
        return Restatement.of(None, year)
    money = names.model.schema.load(Scenario(edition=names.edition or None), data).money
    start, end = (Restatement.of(money, known) for known in (own.pop(), year))
    return end._replace(factor=end.factor / start.factor)


def _names(given: Sequence[Run], loaded: Sequence[Results]) -> list[str]:
    """The scenarios' names if they tell the runs apart, else the folders', else with a number."""
    scenarios = [scenario_name(run) or run.model for run in loaded]
    folders = [
        name if isinstance(run, Results) else Path(run).resolve().name
        for run, name in zip(given, scenarios, strict=True)
    ]
    for names in (scenarios, folders):
        if len(set(names)) == len(names):
            return names
    return [f"{name} ({number})" for number, name in enumerate(folders, start=1)]


def _stacked(frames: dict[str, pd.DataFrame]) -> pd.DataFrame:
    filled = {name: frame for name, frame in frames.items() if len(frame)} or frames
    return pd.concat(filled, names=["run"]).reset_index(level="run").reset_index(drop=True)
