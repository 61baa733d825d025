"""Adding a crop, an animal or any other label to a model, as a copy of one that it has."""

import pandas as pd

from nordagri.core.book import sheet_frame
from nordagri.core.errors import InputError, unknown
from nordagri.core.plugins import load_model
from nordagri.core.scenario import Scenario
from nordagri.core.sets import LabelSet
from nordagri.core.sources import Data, index_of
from nordagri.core.tables import Row, Table


def add_label(
    model: str,
    kind: str,
    label: str,
    *,
    like: str,
    share: float | None = None,
    data: Data | None = None,
    edition: str | None = None,
) -> dict[str, pd.DataFrame]:
    """The sets and tables with a new ``label`` of a ``kind``, such as a crop, that copies another.

    The copy gets every row of ``like``, as assumed. Where the model counts amounts of the kind,
    such as hectares, it takes ``share`` of them from ``like``, so the base year's totals stay. The
    result holds all that differs from the bundled tables, your own ``data`` included, and can be
    edited and given to a run as ``data``.
    """
    whole = load_model(model).schema
    edition = edition or (None if data is None else index_of(data).edition)
    inputs, schema = whole.load(Scenario(edition=edition), data), whole.of_edition(edition)
    specs = {spec.name: spec for spec in schema.sets if not spec.labels}
    if (spec := specs.get(kind.casefold())) is None:
        raise InputError(unknown("set", kind, specs))
    labels = inputs.sets[spec.name]
    like = labels.labels[labels.position(like)]
    if not label or label != label.strip():
        raise InputError("the new label must not be empty, or start or end with a space")
    if labels.find(label):
        raise InputError(f"there is already a {spec.name} '{labels.find(label)}'")
    if spec.amounts and not any(
        like in key for n in spec.amounts for key in inputs._tables[n].rows
    ):
        raise InputError(f"{like} has no row in {', '.join(spec.amounts)} for a copy to share")
    if spec.amounts and not (share is not None and 0 < share < 1):
        raise InputError(
            f"the new {spec.name} takes a share of what {like} has in {', '.join(spec.amounts)}; "
            "give that share, above 0 and below 1"
        )
    if share is not None and not spec.amounts:
        raise InputError(f"no table of {schema.model} is shared out by {spec.name}; give no share")

    columns = {name: {**cells, label: cells[like]} for name, cells in labels.columns.items()}
    if "description" in columns:
        columns["description"][label] = f"A copy of {like}"
    longer = LabelSet(spec.name, (*labels, label), columns)
    bundled = schema.contents()
    found: dict[str, Table | LabelSet] = {}
    for name, own in bundled.items():
        if isinstance(own, LabelSet):
            found[name] = longer if name == spec.name else inputs.sets[name]
        else:
            taken = share if name in spec.amounts else None
            found[name] = _with_copy(inputs._tables[name], longer, like, taken)
    frames = {n: sheet_frame(own) for n, own in found.items() if own.digest != bundled[n].digest}
    whole.load(Scenario(edition=edition), frames)
    return frames


def _with_copy(table: Table, labels: LabelSet, like: str, share: float | None) -> Table:
    """``labels`` ends with the new one. A table of pairs gets it on each side in turn."""
    rows, sets = dict(table.rows), dict(table.sets)
    for axis, name in enumerate(table.spec.keys):
        own = sets.get(name)
        if own is None or (own.name, own.labels) != (labels.name, labels.labels[:-1]):
            continue
        sets[name] = labels
        for key, row in [(key, row) for key, row in rows.items() if key[axis] == like]:
            new = (*key[:axis], labels.labels[-1], *key[axis + 1 :])
            if share is None:
                rows[new] = Row(row.value, note=f"copied from {like}")
            else:
                rows[new] = Row(row.value * share, note=f"{share:g} of what {like} had")
                rows[key] = Row(row.value * (1 - share), note=f"less the share of {new[axis]}")
    if table.spec.sparse:
        # What a label does to itself, such as an own-price elasticity, it does not do to its copy.
        pair = {like, labels.labels[-1]}
        rows = {key: row for key, row in rows.items() if key in table.rows or not pair <= set(key)}
    return Table(table.spec, sets, rows, table.file)
