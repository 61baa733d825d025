"""Reading a model's ranges of uncertainty from a table."""

import math
from collections.abc import Mapping
from pathlib import Path
from types import MappingProxyType

from nordagri.core.errors import Fault, raise_faults, unknown
from nordagri.core.files import read_records
from nordagri.core.levers import Uncertainty

_NUMBERS = ("low", "mode", "high", "from_year")


def read_uncertainties(
    file: Path, errors: Mapping[str, float] = MappingProxyType({})
) -> tuple[Uncertainty, ...]:
    """One uncertain input a row, as factors from ``low`` to ``high`` on the rows of a ``table``.

    ``where`` selects rows, as in ``animal=sows; parameter=cost|ceiling``. A row with a ``mode`` is
    triangular. A row that names an ``estimate`` needs no ends: it spans that estimate's relative
    standard error, from ``errors``, each way.
    """
    optional = ("where", *_NUMBERS, "estimate", "basis")
    records = read_records(file, ("label", "table"), optional)
    faults: list[Fault] = []
    numbers = {
        name: records.numbers(name, faults, missing_ok=True).tolist()
        for name in _NUMBERS
        if name in records.columns
    }
    found = []
    for i, row in enumerate(records.rows):
        text = {name: cells[i] for name, cells in records.columns.items()}
        given = {name: values[i] for name, values in numbers.items() if not math.isnan(values[i])}
        if estimate := text.get("estimate"):
            if estimate not in errors:
                cause = unknown("estimate", estimate, errors)
                faults.append(Fault(cause, records.file, row, "estimate"))
                continue
            given |= {"low": 1 - errors[estimate], "high": 1 + errors[estimate]}
        low, high = given.get("low", math.nan), given.get("high", math.nan)
        if not low <= given.get("mode", low) <= high:
            cause = "a range needs low and high, in that order, with any mode between them"
            faults.append(Fault(cause, records.file, row, "low"))
        parts = [part.partition("=") for part in text.get("where", "").split(";") if part.strip()]
        if not all(labels.strip() for _, _, labels in parts):
            cause = "write a selection as key=label, with ; between keys and | between labels"
            faults.append(Fault(cause, records.file, row, "where"))
        found.append(
            Uncertainty(
                text["label"],
                text["table"],
                {key.strip(): _labels(labels) for key, _, labels in parts},
                low=low,
                high=high,
                mode=given.get("mode"),
                from_year=int(given["from_year"]) if "from_year" in given else None,
                basis=text.get("basis") or "assumed",
            )
        )
    raise_faults(faults)
    return tuple(found)


def _labels(text: str) -> str | tuple[str, ...]:
    labels = tuple(label.strip() for label in text.split("|"))
    return labels if len(labels) > 1 else labels[0]
