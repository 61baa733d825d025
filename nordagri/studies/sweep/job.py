"""All that a worker needs to solve a sweep's cases, and the solving of one case."""

import hashlib
import math
import pickle
import warnings
import zlib
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from fnmatch import fnmatchcase
from importlib.metadata import entry_points
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

import pandas as pd

from nordagri.core.errors import Fault, InputError, NordagriError, unknown
from nordagri.core.files import SUFFIXES
from nordagri.core.files.text import read_bytes
from nordagri.core.inputs import Inputs, Schema
from nordagri.core.paths import AnyPath, InputPath, input_path
from nordagri.core.plugins import GROUP, Model, load_model
from nordagri.core.results import SUMMARY_COLUMNS, SummaryRow
from nordagri.core.scenario import Scenario
from nordagri.core.scenario_files import scenario_files
from nordagri.core.sources import SCENARIO_FOLDER
from nordagri.core.version import __version__
from nordagri.studies.sweep.definition import Output, Sweep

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


@dataclass(frozen=True, eq=False)
class Job:
    """A sweep with its tables as they were when it started. It needs nothing from the disk.

    ``files`` holds the user's data folder, for a model that has only ``run``.
    """

    sweep: Sweep
    inputs: Inputs
    data: InputPath | None
    files: Mapping[str, bytes]

    def pack(self) -> Parcel:
        """The job as it is sent."""
        model = self.sweep.model
        return Parcel(model, versions(model), zlib.compress(pickle.dumps(self)))

    def own_file_hashes(self) -> dict[str, str]:
        """The files that the model reads itself, which the hash of the tables does not cover."""
        schema = load_model(self.sweep.model).schema
        options = repr((self.data.decimal, self.data.encoding)).encode() if self.data else b""
        return {
            name: hashlib.sha256(content + options).hexdigest()[:16]
            for name, content in self.files.items()
            if _is_own(Path(name), schema)
        }

    def solve(self, model: Model, case: Case) -> Outcome:
        """Whatever goes wrong belongs to this case, and the sweep goes on."""
        try:
            with warnings.catch_warnings(record=True) as caught:
                warnings.simplefilter("ignore")
                for category in (UserWarning, RuntimeWarning):
                    warnings.simplefilter("always", category)
                rows = list(self._rows(model, case[1]))
            outputs = tuple(
                Output(str(name), str(item), str(region), None if pd.isna(y) else int(y), str(unit))  # type: ignore[arg-type]
                for name, item, region, y, _, unit in rows
            )
            if len(set(outputs)) < len(outputs):
                raise ValueError("the model's summary has the same row twice")
            values = [float(row[4]) if math.isfinite(row[4]) else math.nan for row in rows]
        except Exception as error:
            kind = "" if isinstance(error, NordagriError) else f"{type(error).__name__}: "
            return Outcome(*case, False, f"{kind}{error}"[:_LONGEST_MESSAGE])
        message = "; ".join(dict.fromkeys(str(warning.message) for warning in caught))
        return Outcome(*case, True, message[:_LONGEST_MESSAGE], outputs, values)

    def _rows(self, model: Model, values: Sequence[float]) -> Iterable[SummaryRow]:
        inputs = self.inputs.with_changes(self.sweep.changes(values))
        if model.summarise is not None:
            return model.summarise(inputs)
        if self.data is None or not self.files:
            results = model.run(inputs.scenario, data=None)
        else:
            with TemporaryDirectory(prefix="nordagri-") as folder:
                for name, content in self.files.items():
                    (Path(folder) / name).write_bytes(content)
                try:
                    results = model.run(inputs.scenario, data=replace(self.data, path=folder))
                except InputError as error:
                    raise InputError(str(error).replace(folder, str(self.data))) from None
        # The label of a run on generated data must follow its numbers.
        if label := results.record.get("example"):
            warnings.warn(str(label), stacklevel=1)
        return results.summary[list(SUMMARY_COLUMNS)].itertuples(index=False, name=None)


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


def prepare(sweep: Sweep, data: AnyPath | None) -> Job:
    """Read the model's tables and the scenario."""
    try:
        model = load_model(sweep.model)
        scenario = _with_located_parent(sweep, model.schema, data)
        inputs = model.schema.load(scenario, data)
    except InputError as error:
        raise InputError(replace(f, file=f.file or sweep.file) for f in error.faults) from None
    files = {}
    if data is not None and model.summarise is None:
        names = {name.casefold() for name in model.schema.file_names()}
        files = {
            path.name: read_bytes(path)
            for path in sorted(Path(data).iterdir())
            if path.is_file()
            and path.suffix.casefold() in SUFFIXES
            and (path.stem.casefold() in names or _is_own(path, model.schema))
        }
    # As text, since a Windows path cannot be unpickled on a Linux cluster.
    source = None if data is None else replace(input_path(data), path=str(data))
    return Job(replace(sweep, model=model.schema.model), inputs, source, files)


def _is_own(path: Path, schema: Schema) -> bool:
    return any(fnmatchcase(path.stem.casefold(), pattern) for pattern in schema.own_files)


def _with_located_parent(sweep: Sweep, schema: Schema, data: AnyPath | None) -> Scenario:
    """As in a scenario file, ``extends`` is a scenario's name or else a file beside this one."""
    parent = sweep.scenario.extends
    folders = [Path(folder) / SCENARIO_FOLDER for folder in (schema.folder, data) if folder]
    if parent is None or sweep.file is None or parent in scenario_files(folders):
        return sweep.scenario
    beside = Path(sweep.file).parent / parent
    if beside.suffix.casefold() == ".toml" or Path(f"{beside}.toml").is_file():
        return replace(sweep.scenario, extends=str(beside))
    raise InputError(Fault(unknown("scenario", parent, scenario_files(folders)), sweep.file))
