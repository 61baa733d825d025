"""Official statistics: from a saved file, or from StatBank Denmark."""

from nordagri.core.files import read_frame, read_sheets
from nordagri.statistics.metadata import TableInfo, Variable
from nordagri.statistics.statbank import StatBank
from nordagri.statistics.transport import StatBankError

__all__ = ["StatBank", "StatBankError", "TableInfo", "Variable", "read_frame", "read_sheets"]
