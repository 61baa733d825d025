"""All that a worker needs to solve a sweep's cases, and the solving of one case."""

import hashlib
import math
import pickle
import warnings
import zlib
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from importlib.metadata import entry_points
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

import pandas as pd

from nordagri.core.errors import InputError, NordagriError, SolveError
from nordagri.core.inputs import Inputs
from nordagri.core.paths import InputPath
from nordagri.core.plugins import GROUP, Model, load_model
from nordagri.core.results import SUMMARY_COLUMNS, Results, SummaryRow
from nordagri.core.sources import Data
from nordagri.core.version import __version__
from nordagri.studies.comparison.differences import is_clear
from nordagri.studies.headlines import DIAGNOSTICS
from nordagri.studies.runs import finer, run_with, span, takes_years
from nordagri.studies.sweep.definition import Output, Sweep
from nordagri.studies.sweep.pairing import Pair

_LONGEST_MESSAGE = 1000

Case = tuple[int, tuple[float, ...]]
"""A case's number, and the value of each input."""


class Outcome(NamedTuple):
    """A finished case. ``message`` is why it failed, or what a solved one warned of."""

    number: int
    inputs: tuple[float, ...]
    solved: bool
    message: str = ""
    outputs: tuple[Output, ...] = ()
    values: Sequence[float] = ()


class Parcel(NamedTuple):
    """A job on its way. The versions lie outside, to be compared before anything is unpacked."""

    model: str
    versions: Mapping[str, str]
    content: bytes


def versions(model: str) -> dict[str, str]:
    """The release of nordagri, and of the package that provides the model."""
    owners = [entry.dist for entry in entry_points(group=GROUP, name=model) if entry.dist]
    return {owner.name: owner.version for owner in owners} | {"nordagri": __version__}


class _Run(NamedTuple):
    """A run's numbers and warnings, and the numbers of the baseline that it holds, if any."""

    values: Mapping[Output, float]
    messages: Sequence[str] = ()
    own_base: Mapping[Output, float] | None = None


@dataclass(frozen=True, eq=False)
class Job:
    """A sweep with its tables as they were when it started. It needs nothing from the disk.

    ``files`` holds the user's data, for a model that is called through ``run``. With a ``pair``,
    a case is two runs, and its values are the differences.
    """

    sweep: Sweep
    inputs: Inputs
    data: InputPath | Mapping[str, pd.DataFrame] | None
    files: Mapping[str, bytes]
    pair: Pair | None = None
    _kept: dict[str, Any] = field(default_factory=dict, init=False)

    def pack(self) -> Parcel:
        """The job as it is sent."""
        model = self.sweep.model
        return Parcel(model, versions(model), zlib.compress(pickle.dumps(self)))

    def own_file_hashes(self) -> dict[str, str]:
        """The files that the model reads itself, which the hash of the tables does not cover."""
        schema = load_model(self.sweep.model).schema
        data = self.data if isinstance(self.data, InputPath) else None
        options = repr((data.decimal, data.encoding)).encode() if data else b""
        return {
            name: hashlib.sha256(content + options).hexdigest()[:16]
            for name, content in self.files.items()
            if schema._is_own(Path(name).stem)
        }

    def solve(self, model: Model, case: Case) -> Outcome:
        """Whatever goes wrong belongs to this case, and the sweep goes on."""
        try:
            found = self._case(model, case[1])
        except Exception as error:
            return Outcome(*case, False, _reason(error)[:_LONGEST_MESSAGE])
        message = "; ".join(dict.fromkeys(found.messages))[:_LONGEST_MESSAGE]
        return Outcome(*case, True, message, tuple(found.values), list(found.values.values()))

    def _case(self, model: Model, values: Sequence[float]) -> _Run:
        world, pair = self.sweep.applied(self.inputs, values), self.pair
        years = None if model.horizon else self.sweep.years
        if pair is None:
            return self._run(model, world, years)
        policy = self.sweep.applied(world.with_changes(pair.policy), values, of_policy=True)
        without = world.with_changes(pair.base)
        if first := finer(model, without.scenario, [policy.scenario]):
            policy, without = policy.with_changes(first), without.with_changes(first)
        run = self._run(model, policy, years)
        if run.own_base is not None:
            return _Run(self._effects(model, run.own_base, run.values), run.messages)
        if takes_years(model) and not model.horizon:
            years = span(output.year for output in run.values)
        # Where only the policy varies, one base serves every case.
        if self._kept.get("of") != (without.scenario.changes, years):
            try:
                base = self._run(model, without, years)
            except Exception as error:
                raise SolveError(f"without the policy: {_reason(error)}") from None
            self._kept.update(of=(without.scenario.changes, years), base=base)
        base = self._kept["base"]
        return _Run(self._effects(model, base.values, run.values), [*run.messages, *base.messages])

    def _effects(
        self, model: Model, base: Mapping[Output, float], run: Mapping[Output, float]
    ) -> dict[Output, float]:
        """The differences, with rounding as 0, as ``effect`` shows them."""
        zeros, found = model.page.variant(self.inputs.edition).zero_if_absent, {}
        for output in (o for o in {**run, **base} if o.variable not in DIAGNOSTICS):
            pair = (side.get(output, math.nan) for side in (base, run))
            old, new = (0.0 if output.variable in zeros and math.isnan(x) else x for x in pair)
            found[output] = (new - old) * is_clear(new - old, old) + 0.0
        return found

    def _run(self, model: Model, inputs: Inputs, years: int | None) -> _Run:
        """The quick way through ``summarise``, if that gives all that is wanted."""
        regional = model.page.variant(inputs.edition).regional
        pair = self.pair
        own_base = (
            model.own_base if pair and not (pair.base or self.inputs.scenario.changes) else None
        )
        if model.summarise and not (years or own_base or self._kept.get("lacks regions")):
            with _warnings() as messages:
                values = _values(model.summarise(inputs))
            if regional is None or any(output.region for output in values):
                return _Run(values, messages)
            self._kept["lacks regions"] = True

        def numbers(results: Results) -> dict[Output, float]:
            rows = results.summary[list(SUMMARY_COLUMNS)].itertuples(index=False, name=None)
            found, more = _values(rows), _values(regional(results) if regional else ())
            return found | {output: x for output, x in more.items() if output not in found}

        with _warnings() as messages, self._data() as data:
            results = run_with(model, inputs.scenario, data=data, years=years)
        # The label of a run on generated data must follow its numbers.
        messages += [str(label) for label in [results.record.get("example")] if label]
        return _Run(numbers(results), messages, numbers(own_base(results)) if own_base else None)

    @contextmanager
    def _data(self) -> Iterator[Data | None]:
        """The user's tables as they were, for as long as a run needs them."""
        if not (isinstance(self.data, InputPath) and self.files):
            yield None if isinstance(self.data, InputPath) else self.data
            return
        with TemporaryDirectory(prefix="nordagri-") as folder:
            for name, content in self.files.items():
                (Path(folder) / name).write_bytes(content)
            book = next((name for name in self.files if str(self.data).endswith(name)), "")
            path = str(Path(folder) / book)
            try:
                yield replace(self.data, path=path)
            except InputError as error:
                raise InputError(str(error).replace(path, str(self.data))) from None


@contextmanager
def _warnings() -> Iterator[list[str]]:
    """A list that holds the warnings once the block has ended."""
    messages: list[str] = []
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("ignore")
        for category in (UserWarning, RuntimeWarning):
            warnings.simplefilter("always", category)
        yield messages
    messages += [str(warning.message) for warning in caught]


def _values(rows: Iterable[SummaryRow]) -> dict[Output, float]:
    found = {}
    for name, item, region, year, value, unit in rows:
        when = None if year is None or pd.isna(year) else int(year)
        if (output := Output(str(name), str(item), str(region), when, str(unit))) in found:
            raise ValueError("the model's summary has the same row twice")
        found[output] = float(value) if math.isfinite(value) else math.nan
    return found


def _reason(error: Exception) -> str:
    return str(error) if isinstance(error, NordagriError) else f"{type(error).__name__}: {error}"


def unpack(parcel: Parcel) -> tuple[Job, Model]:
    """Open a job, unless this installation could give other numbers than the sender's."""
    here = versions(parcel.model)
    for package, wanted in parcel.versions.items():
        if here.get(package) != wanted:
            raise InputError(other_version("a worker", package, here.get(package), wanted))
    return pickle.loads(zlib.decompress(parcel.content)), load_model(parcel.model)


def other_version(worker: str, package: str, found: str | None, wanted: str) -> str:
    """Word the refusal of a worker."""
    has = f"{package} {found}" if found else f"no {package}"
    return f"{worker} has {has}, and this sweep needs {package} {wanted}; install that there"
