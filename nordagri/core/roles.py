"""What a plug-in says of edits to its tables: what they change, and why one may do nothing."""

from collections.abc import Mapping
from typing import Any, Literal, NamedTuple


class TableRole(NamedTuple):
    """What an edit of these rows changes, when it is asked as a policy.

    ``behaviour``: someone in the model answers it. ``accounts``: sums change, and nobody answers.
    ``calibration``: the model is fitted to the rows, so an edit is another assumption about today.
    ``leaves_out`` is a sentence on what would follow in reality and does not here. ``lever`` is
    the one that is probably meant, where that is not simply the lever that changes these rows.
    """

    tables: str | tuple[str, ...]
    role: Literal["behaviour", "accounts", "calibration"]
    leaves_out: str = ""
    where: Mapping[str, Any] = {}
    lever: str = ""


class Slack(NamedTuple):
    """Rows that had no effect in a run, with a sentence on why and by how much.

    A cap that does not bind is one. The answer says it where the policy has changed those rows.
    """

    tables: str | tuple[str, ...]
    where: Mapping[str, Any]
    text: str
