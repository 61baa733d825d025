"""``nordagri init`` and ``nordagri tables``: a model's inputs, to see and to edit."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from nordagri.cli.display import say, show
from nordagri.core.errors import Fault, InputError, unknown
from nordagri.core.folders import whole_folder
from nordagri.core.plugins import load_model

if TYPE_CHECKING:
    from nordagri.core.inputs import Schema

ModelName = Annotated[str, typer.Argument(metavar="MODEL", help="A model, such as kram.")]
Edition = Annotated[
    str | None,
    typer.Option(
        "--edition", "--scenario", metavar="NAME", help="A base year, or a scenario that has it."
    ),
]


def of_edition(schema: "Schema", name: str | None) -> "Schema":
    # A bare number is a year, and is refused as one if the model lacks it.
    if name is None or name.isdecimal() or name in [s.edition for s in (schema, *schema.editions)]:
        return schema.of_edition(name)
    return schema.of_edition(schema.resolve(name).edition)


def init(
    model: ModelName,
    folder: Annotated[
        Path, typer.Argument(metavar="DIR|BOOK.xlsx", help="A new folder, or a new workbook.")
    ],
    edition: Edition = None,
) -> None:
    """Copy a model's tables to edit: into one workbook, or a folder with its scenarios too."""
    from nordagri.core.book import is_book
    from nordagri.core.originals import Original
    from nordagri.core.sources import (
        INDEX_FILE,
        RECORD_FILE,
        SCENARIO_FOLDER,
        SWEEP_FOLDER,
        index_text,
    )

    whole = load_model(model).schema
    schema = of_edition(whole, edition)
    if is_book(folder):
        from nordagri.report.book import write_tables

        if folder.suffix.casefold() != ".xlsx":
            raise InputError(Fault("a workbook's name ends in .xlsx", str(folder)))
        if folder.exists():
            raise InputError(Fault("exists, and may hold edits; choose another name", str(folder)))
        count = write_tables(schema, folder)
        say(f"Wrote {count} tables to {folder}. Edit it, and then run: nordagri effect {folder}")
        return
    files = {Path(f"{name}.csv"): schema.file(name) for name in schema.file_names()}
    count = len(files)
    for kind in (SCENARIO_FOLDER, SWEEP_FOLDER):
        files |= {Path(kind, file.name): file for file in (whole.folder / kind).glob("*.toml")}
    with whole_folder(folder) as scratch:
        for name, file in files.items():
            (scratch / name).parent.mkdir(exist_ok=True)
            # Excel takes a CSV file for UTF-8 only if it starts with a byte-order mark.
            text = file.read_text(encoding="utf-8")
            encoding = "utf-8-sig" if file.suffix == ".csv" and not text.isascii() else "utf-8"
            (scratch / name).write_text(text, encoding=encoding, newline="\n")
        record = Original.of(schema.contents(), (scratch / SCENARIO_FOLDER).glob("*.toml"))
        (scratch / RECORD_FILE).write_text(record.as_text(), encoding="utf-8")
        index = index_text(schema.model, schema.edition)
        (scratch / INDEX_FILE).write_text(index, encoding="utf-8", newline="\n")
    say(
        f"Copied {count} tables, with scenarios and sweeps, to {folder}. Give edited tables to "
        "'nordagri effect' as a policy, or to a run with --data as its base year."
    )


def tables(
    model: ModelName,
    table: Annotated[str | None, typer.Argument(metavar="TABLE", help="One table to show.")] = None,
    edition: Edition = None,
) -> None:
    """List a model's input tables and how much of each is assumed, or show one table's rows."""
    from nordagri.core.book import sheet_frame
    from nordagri.core.scenario import Scenario
    from nordagri.core.views import View

    plugin = load_model(model)
    schema = of_edition(plugin.schema, edition)
    frames = (plugin.tables or plugin.schema.frames)(Scenario(edition=schema.edition or None))
    if table is None:
        show(frames.views)
        return
    known = {name: sheet_frame(own) for name, own in schema.contents().items()} | dict(frames)
    if (name := table.casefold()) not in known:
        homes = [s for s in (plugin.schema, *plugin.schema.editions) if name in s.file_names()]
        if homes and homes[0] is not schema:
            raise InputError(f"the table '{name}' needs --edition {homes[0].edition}")
        raise InputError(unknown("table", table, known))
    frame, notes = known[name], []
    keys = list(frame.columns[: list(frame).index("value") if "value" in frame else 1])
    frame = frame.set_index(keys)
    if "value" in frame:
        # These are inputs, so every digit is shown.
        frame["value"] = [f"{value:,.10g}" for value in frame["value"]]
    for column in ("unit", "status", "source", "note"):
        if column in frame and len(frame) > 1 and frame[column].nunique() == 1:
            said = frame.pop(column).iloc[0]
            notes += [f"{column.capitalize()} of every row: {said}"] if said else []
    holds = next((spec.description for spec in schema.tables if spec.name == name), "")
    show([View(name, frame, "\n".join(notes) if len(frame) else "The table has no rows.", holds)])
