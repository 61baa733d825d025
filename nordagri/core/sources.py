"""Where each of a model's tables comes from: the user's folder or frames, or the bundled files."""

import json
import tomllib
from collections.abc import Callable, Mapping, Sequence
from difflib import get_close_matches
from os import PathLike
from pathlib import Path

import pandas as pd

from nordagri.core.book import (
    EDITION,
    INDEX,
    MODEL,
    OWN_BASE_YEAR,
    Index,
    book_original,
    is_book,
    read_index,
)
from nordagri.core.errors import Fault, InputError, raise_faults, refuse, unknown
from nordagri.core.files import SUFFIXES, NamedFrame, Source, read_text
from nordagri.core.originals import RECORD, Original, parse_original
from nordagri.core.paths import AnyPath, InputPath, input_path
from nordagri.core.toml_files import stray_keys

SCENARIO_FOLDER, SWEEP_FOLDER = "scenarios", "sweeps"
INDEX_FILE, RECORD_FILE = f"{INDEX}.toml", f"{RECORD}.json"
Data = AnyPath | Mapping[str, pd.DataFrame]
"""A user's tables: a folder, a workbook, or DataFrames by name. The rest stay as bundled."""


def place_of(data: Data) -> str:
    """What messages call a user's tables."""
    return "data" if isinstance(data, Mapping) else str(data)


def index_of(data: Data) -> Index:
    """What the tables say of themselves: on a sheet, in a file or under a key named ``index``."""
    if is_book(data):
        return read_index(data)
    said, place = {}, f"data['{INDEX}']"
    if isinstance(data, Mapping):
        said = data.get(INDEX, {})
    elif isinstance(data, str | PathLike) and (file := Path(data) / INDEX_FILE).is_file():
        try:
            said, place = tomllib.loads(read_text(file).replace("\r\n", "\n")), str(file)
        except ValueError as error:
            cause = f"not valid TOML: {error}; text needs straight quotes"
            raise InputError(Fault(cause, str(file))) from None
    if not isinstance(said, Mapping):
        raise InputError(Fault(f"looks like {{'{OWN_BASE_YEAR}': 'a name'}}", place))
    keys = (MODEL, EDITION, OWN_BASE_YEAR)
    refuse(stray_keys(said, keys), place)
    model, edition, own = (str(said[key]) if said.get(key) else None for key in keys)
    return Index(model and model.casefold(), edition, own_base_year=own)


def index_text(model: str, edition: str, own_base_year: str) -> str:
    """The index of a new folder."""
    lines = [f'{MODEL} = "{model}"', *([f'{EDITION} = "{edition}"'] if edition else [])]
    lines += [
        "",
        "# If your edits describe a base year of your own, and are no policy, name it here. The",
        "# tables are then read as they stand by later releases, and runs do not warn of them.",
        f"{OWN_BASE_YEAR} = {json.dumps(own_base_year, ensure_ascii=False)}",
    ]
    return "\n".join(lines) + "\n"


def original_of(data: Data) -> Original | None:
    """The record that ``nordagri init`` left with the tables, if it is there."""
    if is_book(data):
        return book_original(data)
    if isinstance(data, str | PathLike) and (file := Path(data) / RECORD_FILE).is_file():
        return parse_original(read_text(file), str(file))
    return None


def user_sources(
    data: Data, names: Sequence[str], is_own: Callable[[str], bool]
) -> dict[str, Source]:
    """A user's tables by name, less those that the model reads itself.

    A stray table is refused: it is most likely misspelt.
    """
    if isinstance(data, Mapping):
        given = [name for name in data if name != INDEX and not is_own(str(name))]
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
        if path.name.startswith((".", "~$")) or path.name == RECORD_FILE or not path.is_file():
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
    is_made_for_it = (folder / SCENARIO_FOLDER).is_dir() or (folder / INDEX_FILE).is_file()
    if not (found or has_own_files or faults or is_made_for_it):
        faults.append(Fault("the data folder holds none of the model's tables", str(folder)))
    raise_faults(faults)
    return found
