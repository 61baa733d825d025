"""What StatBank says about a table, and a selection checked against it."""

import json
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from nordagri.core.errors import refuse, unknown
from nordagri.core.files.cube import Dimension
from nordagri.statistics.transport import StatBankError

Selection = Mapping[str, str | int | Iterable[str | int]]
ALL = "*"


@dataclass(frozen=True, kw_only=True)
class Variable:
    """A dimension of a table. ``labels`` maps each code to its text, in StatBank's order."""

    code: str
    title: str
    is_time: bool
    labels: Mapping[str, str] = field(repr=False)


@dataclass(frozen=True, kw_only=True)
class TableInfo:
    """A table's description. ``suppressed`` is the value whose rows BULK leaves out.

    A table that is not ``active`` is closed: it may still be served, but gets no new periods.
    """

    code: str
    title: str
    unit: str
    updated: str
    footnote: str
    suppressed: str
    variables: Mapping[str, Variable]
    active: bool = True


def parse_info(reply: bytes, table: str) -> TableInfo:
    """Read a ``tableinfo`` reply."""
    try:
        content = json.loads(reply)
        variables = {
            str(entry["id"]): Variable(
                code=str(entry["id"]),
                title=str(entry["text"]),
                is_time=bool(entry.get("time")),
                labels={str(value["id"]): str(value["text"]) for value in entry["values"]},
            )
            for entry in content["variables"]
        }
        suppressed = content.get("suppressedDataValue")
        return TableInfo(
            code=str(content["id"]),
            title=str(content["text"]),
            unit=str(content.get("unit") or ""),
            updated=str(content.get("updated") or ""),
            footnote=str((content.get("footnote") or {}).get("text") or ""),
            suppressed="" if suppressed is None else str(suppressed),
            variables=variables,
            active=content.get("active") is not False,
        )
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
        start = reply[:80].decode("utf-8", "replace")
        raise StatBankError(f"the reply does not describe {table}; it starts {start!r}") from None


def select(info: TableInfo, selection: Selection) -> list[Dimension]:
    """The chosen codes of every variable, in the table's order; all of one that is not named."""
    place = f"StatBank table {info.code}"
    known = {code.casefold(): variable for code, variable in info.variables.items()}
    chosen: dict[str, set[str]] = {}
    causes = []
    for name, wanted in selection.items():
        variable = known.get(str(name).casefold())
        if variable is None:
            causes.append(unknown("variable", name, info.variables))
            continue
        several = isinstance(wanted, Iterable) and not isinstance(wanted, str)
        texts = [str(code) for code in wanted] if several else [str(wanted)]  # type: ignore[union-attr]
        if not texts:
            causes.append(f"nothing is selected of {variable.code}")
        folded = {code.casefold(): code for code in variable.labels}
        codes = chosen.setdefault(variable.code, set())
        for text in texts:
            if text == ALL:
                codes.update(variable.labels)
            elif text.casefold() in folded:
                codes.add(text if text in variable.labels else folded[text.casefold()])
            elif len(causes) < 50:
                causes.append(_unknown_code(variable, text))
    refuse(causes, place)
    dimensions = []
    for name, variable in info.variables.items():
        kept = [code for code in variable.labels if name not in chosen or code in chosen[name]]
        dimensions.append(Dimension(name, kept, [variable.labels[code] for code in kept]))
    return dimensions


def _unknown_code(variable: Variable, text: str) -> str:
    codes = list(variable.labels)
    if variable.is_time and codes:
        return f"{variable.code} has no period '{text}'; it runs from {codes[0]} to {codes[-1]}"
    if owners := [c for c, label in variable.labels.items() if label.casefold() == text.casefold()]:
        return (
            f"'{text}' is a label of {variable.code}; select it by its code, {' or '.join(owners)}"
        )
    return unknown(f"{variable.code} code", text, codes)
