"""Where each of a model's tables comes from: the user's folder or frames, or the bundled files."""

from collections.abc import Callable, Mapping, Sequence
from difflib import get_close_matches
from os import PathLike
from pathlib import Path

import pandas as pd

from nordagri.core.errors import Fault, InputError, raise_faults, unknown
from nordagri.core.files import SUFFIXES, NamedFrame, Source
from nordagri.core.paths import AnyPath, InputPath, input_path

SCENARIO_FOLDER, SWEEP_FOLDER = "scenarios", "sweeps"
Data = AnyPath | Mapping[str, pd.DataFrame]
"""A user's tables: a folder, a workbook, or DataFrames by name. The rest stay as bundled."""


def user_sources(
    data: Data, names: Sequence[str], is_own: Callable[[str], bool]
) -> dict[str, Source]:
    """A user's tables by name, less those that the model reads itself.

    A stray table is refused: it is most likely misspelt.
    """
    if isinstance(data, Mapping):
        given = [name for name in data if not is_own(str(name))]
        raise_faults([Fault(unknown("table", n, names), "data") for n in given if n not in names])
        return {name: NamedFrame(f"data['{name}']", data[name]) for name in given}
    if not isinstance(data, str | PathLike):
        cause = "data is a folder, or a mapping from table names to DataFrames"
        raise InputError(f"{cause}, not a {type(data).__name__}")
    return dict(_user_files(input_path(data), names, is_own))


def _user_files(
    data: InputPath, names: Sequence[str], is_own: Callable[[str], bool]
) -> dict[str, InputPath]:
    folder = Path(data)
    if not folder.is_dir():
        raise InputError(Fault("the data folder does not exist", str(folder)))
    known = {name.casefold(): name for name in names}
    has_own_files = False
    found: dict[str, InputPath] = {}
    faults = []
    for path in sorted(folder.iterdir()):
        # Spreadsheets and macOS leave lock and metadata files beside the real ones.
        if path.name.startswith((".", "~$")) or not path.is_file():
            continue
        name = known.get(path.stem.casefold())
        if path.suffix.casefold() not in SUFFIXES:
            if name is not None and not any((folder / (path.stem + s)).exists() for s in SUFFIXES):
                faults.append(Fault(f"save the table as one of {', '.join(SUFFIXES)}", str(path)))
        elif is_own(path.stem):
            has_own_files = True
        elif name is None:
            # A text file is more often a note than a table, unless its name is nearly a table's.
            is_note = path.suffix.casefold() in (".txt", ".json")
            if not is_note or get_close_matches(path.stem.casefold(), known, cutoff=0.8):
                faults.append(Fault(unknown("table", path.stem, names), str(path)))
        elif name in found:
            faults.append(Fault(f"the same table is also in {found[name]}", str(path)))
        else:
            found[name] = data / path.name
    if not (found or has_own_files or faults or (folder / SCENARIO_FOLDER).is_dir()):
        faults.append(Fault("the data folder holds none of the model's tables", str(folder)))
    raise_faults(faults)
    return found
