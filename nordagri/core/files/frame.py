"""Any supported file as a tidy data frame."""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

import numpy as np

from nordagri.core.errors import Fault, InputError, counted, raise_faults
from nordagri.core.files.checks import first_repeat
from nordagri.core.files.cube import Cube, tidy_frame
from nordagri.core.files.formats import load, notation
from nordagri.core.files.grid import listed
from nordagri.core.files.layout import Long, lengthen
from nordagri.core.files.numbers import describe_numbers, parse_numbers
from nordagri.core.files.periods import time_name
from nordagri.core.files.roles import Choice
from nordagri.core.paths import AnyPath, InputPath, input_path

if TYPE_CHECKING:
    import pandas as pd


def read_frame(path: AnyPath, *, explain: Callable[[str], object] | None = None) -> "pd.DataFrame":
    """Read a table to one row a value: columns of text, then the number in ``value``.

    A missing value is NaN. A dimension of JSON-stat or PC-Axis gives a column of codes, and
    ``NAME_label`` where its labels differ from them. Columns that the file leaves unnamed are
    ``year`` or ``time`` if they hold periods, else ``label_1``, ``label_2`` and so on down the
    side and ``variable`` across the top. ``attrs`` has the ``title``, ``unit`` and ``notes`` that
    the file gives. ``explain``, such as ``print``, is told how the file was read.
    """
    source = input_path(path)
    choice = Choice(source.labels, source.values)
    content = load(source)
    if isinstance(content, Cube):
        if choice:
            cause = "says itself which are its labels and values; leave out --labels and --values"
            raise InputError(Fault(cause, content.file))
        frame = content.frame()
        sizes = [f"{axis.name} ({len(axis.codes):,})" for axis in content.dimensions]
        account = [*content.account, f"Labels: {listed(sizes)}."]
    else:
        long, style = lengthen(content, choice), notation(content, source)
        del content
        values, causes = parse_numbers(long.values, style)
        raise_faults(
            [Fault(why, long.file, long.rows[i], long.heading(i)) for i, why in causes.items()]
        )
        account = [*long.account, *_check_keys(long, source, wanted=explain is not None)]
        account += describe_numbers(long.values, values, style) if explain else []
        frame = tidy_frame(_named_columns(long), values, long.about)
    if explain:
        missing = int(np.isnan(frame["value"].to_numpy()).sum())
        count = f"{counted(len(frame), 'value')}, {missing:,} missing"
        explain("\n  ".join([f"Read {source} as {account[0]}: {count}.", *account[1:]]))
    return frame


def _check_keys(long: Long, source: InputPath, *, wanted: bool) -> list[str]:
    """Refuse rows with the same labels if the layout was a guess, since they show it wrong."""
    is_guess = long.across and not (source.labels or source.values)
    if not (is_guess or long.headings_again or wanted):
        return []
    step = len(long.value_headings)
    down = long.labels[: len(long.labels) - long.across]
    keys: Sequence[Sequence[str]] = [cells[::step] if step > 1 else cells for _, cells in down]
    repeat = first_repeat(long.rows[::step], keys)
    if repeat is None:
        return []
    row, earlier, labels = repeat
    same = f"the same labels as row {earlier} ({labels})"
    if long.headings_again and earlier < long.headings_again < row:
        cause = f"a second table seems to start here, since row {row} has {same}"
        raise InputError(Fault(cause, long.file, long.headings_again))
    if is_guess:
        cause = (
            f"it has {same}, so a column of codes may have been taken for values, or a heading "
            "between the two been missed; name the columns with --labels or --values to read it so"
        )
        raise InputError(Fault(cause, long.file, row))
    return [f"The labels are not unique: row {row} has {same}."]


def _named_columns(long: Long) -> list[tuple[str, Sequence[str]]]:
    columns = []
    for position, (name, cells) in enumerate(long.labels):
        is_across = position >= len(long.labels) - long.across
        name = name or time_name(cells) or ("variable" if is_across else f"label_{position + 1}")
        columns.append((name, list(map(str, cells)) if long.is_sheet else cells))
    return [*columns, *long.flags]
