"""``nordagri init`` and ``nordagri tables``: a model's inputs, to see and to edit."""

from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from nordagri.cli import options
from nordagri.cli.display import say, show
from nordagri.core.errors import Fault, InputError, unknown
from nordagri.core.folders import whole_folder
from nordagri.core.plugins import load_model

if TYPE_CHECKING:
    from nordagri.core.inputs import Schema
    from nordagri.core.sets import LabelSet
    from nordagri.core.tables import Table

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

    whole = load_model(model).schema
    count = _write(whole, of_edition(whole, edition), folder, {})
    if is_book(folder):
        say(f"Wrote {count} tables to {folder}. Edit it, and then run: nordagri effect {folder}")
        return
    say(
        f"Copied {count} tables, with scenarios and sweeps, to {folder}. Give edited tables to "
        "'nordagri effect' as a policy, or to a run with --data as its base year."
    )


def _write(
    whole: "Schema",
    schema: "Schema",
    target: Path,
    own: Mapping[str, "Table | LabelSet"],
    own_base_year: str | None = None,
) -> int:
    """Write a new workbook or folder of one base year, with ``own`` in place of the bundled."""
    from nordagri.core.book import is_book, sheet_frame
    from nordagri.core.csv_output import csv_text
    from nordagri.core.originals import Original
    from nordagri.core.sources import (
        INDEX_FILE,
        RECORD_FILE,
        SCENARIO_FOLDER,
        SWEEP_FOLDER,
        index_text,
    )

    if is_book(target):
        from nordagri.report.book import write_tables

        if target.suffix.casefold() != ".xlsx":
            raise InputError(Fault("a workbook's name ends in .xlsx", str(target)))
        if target.exists():
            raise InputError(Fault("exists, and may hold edits; choose another name", str(target)))
        return write_tables(schema, target, own=own, own_base_year=own_base_year)
    files = {Path(f"{name}.csv"): schema.file(name) for name in schema.file_names()}
    count = len(files)
    for kind in (SCENARIO_FOLDER, SWEEP_FOLDER):
        files |= {Path(kind, file.name): file for file in (whole.folder / kind).glob("*.toml")}
    texts = {name: file.read_text(encoding="utf-8") for name, file in files.items()}
    for name, content in own.items():
        texts[Path(f"{name}.csv")] = csv_text(sheet_frame(content))
    record = Original.of(schema.contents(), (whole.folder / SCENARIO_FOLDER).glob("*.toml"))
    texts[Path(RECORD_FILE)] = record.as_text()
    texts[Path(INDEX_FILE)] = index_text(schema.model, schema.edition, own_base_year or "")
    with whole_folder(target) as scratch:
        for path, text in texts.items():
            (scratch / path).parent.mkdir(exist_ok=True)
            # Excel takes a CSV file for UTF-8 only if it starts with a byte-order mark.
            encoding = "utf-8-sig" if path.suffix == ".csv" and not text.isascii() else "utf-8"
            (scratch / path).write_text(text, encoding=encoding, newline="\n")
    return count


@options.grouped
def add(
    model: ModelName,
    kind: Annotated[str, typer.Argument(metavar="SET", help="Such as crop or animal.")],
    label: Annotated[str, typer.Argument(metavar="LABEL", help="The new label.")],
    like: Annotated[str, typer.Option(metavar="LABEL", help="The label whose rows it copies.")],
    out: Annotated[
        Path, typer.Option(metavar="DIR|BOOK.xlsx", help="A new folder or workbook, for --data.")
    ],
    share: Annotated[
        float | None,
        typer.Option(metavar="S", help="Its share of the other's hectares or head, such as 0.1."),
    ] = None,
    data: options.Data = None,
    edition: Edition = None,
    *,
    reading: options.Reading,
) -> None:
    """Add a crop, an animal or another label to a model's tables, as a copy of one that it has."""
    from nordagri.core.book import sheet_frame
    from nordagri.core.scenario import Scenario
    from nordagri.core.sources import index_of
    from nordagri.studies.labels import add_label

    whole, own = load_model(model).schema, reading.path(data)
    index = index_of({} if own is None else own)
    schema = of_edition(whole, edition or index.edition)
    year = schema.edition or None
    frames = add_label(model, kind, label, like=like, share=share, data=own, edition=year)
    inputs = whole.load(Scenario(edition=year), frames)
    contents: dict[str, Table | LabelSet] = {**inputs.sets, **inputs._tables}
    _write(whole, schema, out, {name: contents[name] for name in frames}, index.own_base_year)
    named = [name for name in frames if sheet_frame(contents[name]).isin([label]).any(axis=None)]
    say(f"Wrote the tables to {out}. Edit the rows of {label} in {', '.join(named)}.")
    if share is None:
        say(f"They repeat those of {like}, so any amount in them, such as land, now counts twice.")
    say(f"Then give them to a run with --data {out}")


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
