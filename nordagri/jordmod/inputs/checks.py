"""Errors in a whole table."""

from nordagri.core.errors import Fault, InputError
from nordagri.core.tables import Table


def refuse(table: Table, cause: str) -> InputError:
    """An error in a table that no single row shows."""
    return InputError(Fault(cause, table.file))
