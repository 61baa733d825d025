"""From a file of applications to what each farm is paid."""

from collections.abc import Mapping
from typing import Any
from warnings import warn

import pandas as pd

from nordagri.core.errors import Caveat, ModelWarning
from nordagri.core.frames import Frames
from nordagri.core.inputs import Inputs
from nordagri.core.language import message
from nordagri.core.paths import AnyPath
from nordagri.core.scenario import AnyScenario
from nordagri.core.sources import Data
from nordagri.jordmod.applications import counting
from nordagri.jordmod.applications.idle import idle_changes
from nordagri.jordmod.applications.reading import Applications, Remark, read_applications
from nordagri.jordmod.applications.result import Payments
from nordagri.jordmod.applications.rules import changed_rules, round_rules, untested
from nordagri.jordmod.inputs.payments import TABLES
from nordagri.jordmod.submodels.payments import production_payments

_NAMED = 10


def payments(
    file: AnyPath,
    scenario: AnyScenario | None = None,
    *,
    data: Data | None = None,
    year: int | None = None,
    levers: Mapping[str, Any] | None = None,
) -> Payments:
    """Apply the payment rules to Landbruksdirektoratet's open file of applications.

    The rules are those of the file's round, or of ``year``. A ``scenario``, or ``levers`` of 2024
    by name, change them and are compared with them. ``data`` is a folder or DataFrames with tables
    that replace bundled ones.
    """
    read = read_applications(file, counting.FIELDS)
    rules = round_rules(read.year if year is None else year, data)
    is_plain = scenario is None and not levers
    changed, doubts = (rules, []) if is_plain else changed_rules(rules, scenario, data, levers)
    places, remarks = counting.placed(read.farms["municipality"], rules.sets["municipality"])
    read = read.remarked(remarks)
    orgnr = pd.Index(read.farms["orgnr"], name="orgnr")

    def paid(under: Inputs) -> pd.DataFrame:
        holdings = counting.count_holdings(read.claims, places, under)
        tables = {spec.name: under.table(spec.name) for spec in TABLES}
        frame = pd.DataFrame(production_payments(holdings, **tables).schemes, orgnr).round()
        # The file shows the deduction as a positive amount.
        return frame.assign(deduction=-frame["deduction"], total=frame.sum(axis=1)) + 0.0

    base = paid(rules)
    farms = base if is_plain else paid(changed)
    doubts = [
        *rules.warnings,
        *untested(rules),
        *doubts,
        *_doubts(read),
        *idle_changes(rules, changed, paid, farms),
    ]
    doubts = list(dict.fromkeys(doubts))
    for doubt in doubts:
        warn(doubt.text, ModelWarning, stacklevel=2)
    record = {"applications_year": read.year, "rules_year": int(rules.edition)}
    return Payments(
        farms=farms,
        base=None if is_plain else base,
        classes=places[["region"]].join(counting.classes(read.claims, rules)).set_axis(orgnr),
        paid=read.paid.set_axis(orgnr),
        remarks=pd.DataFrame(read.remarks, columns=Remark._fields),
        tables=Frames({name: changed.table(name) for name in changed.table_names}),
        warnings=tuple(doubts),
        record=record | changed.record(),
    )


def _doubts(read: Applications) -> list[Caveat]:
    texts = []
    if read.absent:
        texts.append(f"{read.file} has no column {', '.join(read.absent)}, so no farm claims it.")
    if read.empty_count:
        texts.append(
            message(
                "No farm in the file has animals at the {count} count. The rules average the two "
                "counts, so each herd is paid as half of what it was at the other.",
                count=read.empty_count,
            )
        )
    for left_out, head in ((True, "Left out"), (False, "Read with a remark")):
        remarks = [remark for remark in read.remarks if remark.left_out == left_out]
        named = [f"row {remark.row}: {remark.cause}" for remark in remarks[:_NAMED]]
        if len(remarks) > _NAMED:
            named.append(f"and {len(remarks) - _NAMED:,} more in the remarks")
        if named:
            texts.append(f"{head} in {read.file}: {'; '.join(named)}.")
    return [Caveat(text) for text in texts]
