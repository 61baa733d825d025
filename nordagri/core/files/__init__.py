"""The one way in for users' files."""

from nordagri.core.files.records import SUFFIXES, Records, read_records
from nordagri.core.files.text import read_text

__all__ = ["SUFFIXES", "Records", "read_records", "read_text"]
