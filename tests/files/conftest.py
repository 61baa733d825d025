import math

import openpyxl
import pytest

from nordagri import InputPath
from nordagri.core.files import read_frame


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    path = tmp_path_factory.mktemp("files") / "Søren Å"
    path.mkdir()
    return path


@pytest.fixture(scope="module")
def save(folder):
    """Write text or bytes as they are, or lists of rows as a workbook's sheets."""

    def write(content, name="table.csv"):
        if isinstance(content, list | dict):
            book = openpyxl.Workbook()
            book.remove(book.active)
            for title, rows in (content if isinstance(content, dict) else {"Ark": content}).items():
                sheet = book.create_sheet(title)
                for row in rows:
                    sheet.append(row)
            path = (folder / name).with_suffix(".xlsx")
            book.save(path)
            return path
        (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return folder / name

    return write


@pytest.fixture(scope="module")
def tidy(save):
    """The rows that some content reads to, headings first, with None for a missing value."""

    def read(content, name="table.csv", **options):
        frame = read_frame(InputPath(save(content, name), **options))
        rows = frame.itertuples(index=False, name=None)
        return [
            tuple(frame),
            *((*row[:-1], None if math.isnan(row[-1]) else row[-1]) for row in rows),
        ]

    return read


@pytest.fixture
def read(tidy):
    """The table that some content reads to, as text. In both, ``|`` ends a line."""

    def lines(content, **options):
        text = content.replace("|", "\n") + "\n" if isinstance(content, str) else content
        rows = tidy(text, **options)
        texts = ([*row[:-1], f"{row[-1]:g}" if row[-1] is not None else ""] for row in rows[1:])
        return "|".join(",".join(row) for row in (rows[0], *texts))

    return lines
