"""Any supported file as a tidy data frame."""

from typing import TYPE_CHECKING

from nordagri.core.errors import Fault, raise_faults
from nordagri.core.files.cube import Cube, tidy_frame
from nordagri.core.files.formats import load, notation
from nordagri.core.files.headings import time_name
from nordagri.core.files.layout import Long, lengthen
from nordagri.core.files.numbers import parse_numbers
from nordagri.core.paths import AnyPath, input_path

if TYPE_CHECKING:
    import pandas as pd


def read_frame(path: AnyPath) -> "pd.DataFrame":
    """Read a table to one row a value: columns of text, then the number in ``value``.

    A missing value is NaN. A dimension of JSON-stat or PC-Axis gives a column of codes, and
    ``NAME_label`` where its labels differ from them. Columns that the file leaves unnamed are
    ``year`` or ``time`` if they hold periods, else ``label_1``, ``label_2`` and so on down the
    side and ``variable`` across the top. ``attrs`` has the ``title``, ``unit`` and ``notes`` that
    the file gives.
    """
    source = input_path(path)
    content = load(source)
    if isinstance(content, Cube):
        return content.frame()
    long, style = lengthen(content), notation(content, source)
    del content
    values, causes = parse_numbers(long.values, style)
    raise_faults(
        [Fault(why, long.file, long.rows[i], long.heading(i)) for i, why in causes.items()]
    )
    labels = [list(map(str, cells)) for _, cells in long.labels]
    return tidy_frame(list(zip(_column_names(long), labels, strict=True)), values, long.about)


def _column_names(long: Long) -> list[str]:
    names = []
    for position, (name, cells) in enumerate(long.labels):
        is_across = position >= len(long.labels) - long.across
        names.append(
            name or time_name(cells) or ("variable" if is_across else f"label_{position + 1}")
        )
    return names
