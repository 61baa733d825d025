"""How large an input may be. Each limit is checked before the work that it bounds."""

from nordagri.core.errors import Fault, InputError

MAX_BYTES = 256 * 2**20
MAX_UNPACKED_BYTES = 64 * 2**20
MAX_VALUES = 5_000_000
MAX_CELLS = 30_000_000
MAX_COLUMNS = 16_384
MAX_DIMENSIONS = 30
MAX_FAULTS = 200


def check_size(count: int, limit: int, what: str, file: str) -> None:
    """Refuse more than ``limit`` of ``what``."""
    if count > limit:
        cause = f"too large: the limit is {limit:,} {what}; select a part of the table"
        raise InputError(Fault(cause, file))


def check_workbook(cells: int, file: str) -> None:
    """Refuse a workbook whose sheets have too many cells together."""
    check_size(cells, MAX_VALUES, "cells a workbook", file)


def check_bytes(count: int, limit: int, what: str, file: str) -> None:
    """The same, worded in megabytes."""
    check_size(-(-count // 2**20), limit // 2**20, f"MB {what}", file)
