"""Finding a sweep by its name."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from nordagri.core.errors import InputError, unknown
from nordagri.core.paths import AnyPath
from nordagri.core.plugins import load_model, model_names
from nordagri.core.scenario_files import scenario_files
from nordagri.core.sources import SWEEP_FOLDER
from nordagri.studies.sweep.definition import Sweep
from nordagri.studies.sweep.reading import read_sweep, sweep_of


def find_sweep(sweep: AnyPath | Mapping[str, Any], data: AnyPath | None = None) -> Sweep:
    """A sweep from a mapping, a file, or a name as ``NAME`` or ``MODEL/NAME``."""
    if isinstance(sweep, Mapping):
        return sweep_of(sweep, None)
    text = str(sweep)
    if Path(text).is_file() or text.casefold().endswith(".toml"):
        return read_sweep(sweep)
    own = {} if data is None else scenario_files([Path(data) / SWEEP_FOLDER])
    if text in own:
        return read_sweep(own[text])
    if Path(f"{text}.toml").is_file():
        return read_sweep(f"{text}.toml")
    model, _, name = text.rpartition("/")
    bundled = {
        f"{owner}/{stem}": path
        for owner in ([model] if model in model_names() else model_names())
        for stem, path in scenario_files([load_model(owner).schema.folder / SWEEP_FOLDER]).items()
    }
    found = [full for full, path in bundled.items() if text in (full, path.stem)]
    if len(found) > 1:
        raise InputError(f"several models have a sweep '{name}'; write {' or '.join(found)}")
    if not found:
        raise InputError(unknown("sweep", text, [*own, *(p.stem for p in bundled.values())]))
    return read_sweep(bundled[found[0]])
