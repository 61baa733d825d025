"""Workbooks: xlsx, xls and ods."""

from nordagri.core.files.workbook.book import is_workbook
from nordagri.core.files.workbook.sheets import read_sheets, read_workbook, sheet_names

__all__ = ["is_workbook", "read_sheets", "read_workbook", "sheet_names"]
