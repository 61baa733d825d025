"""The one way in for users' files."""

from nordagri.core.files.formats import SUFFIXES
from nordagri.core.files.frame import read_frame
from nordagri.core.files.records import NamedFrame, Records, Source, read_records
from nordagri.core.files.text import read_text
from nordagri.core.files.workbook import read_sheets, sheet_names

__all__ = [
    "SUFFIXES",
    "NamedFrame",
    "Records",
    "Source",
    "read_frame",
    "read_records",
    "read_sheets",
    "read_text",
    "sheet_names",
]
