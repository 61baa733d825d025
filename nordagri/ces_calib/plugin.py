"""The calibration as a plug-in: what the ``ces`` entry point refers to."""

from nordagri.ces_calib.inputs.schema import SCHEMA
from nordagri.ces_calib.model import graph, run, tables
from nordagri.ces_calib.outputs.page import PAGE
from nordagri.ces_calib.outputs.validation import validate
from nordagri.core.plugins import Model

MODEL = Model(
    title="CES calibration of productivity and markups",
    schema=SCHEMA,
    graph=graph,
    run=run,
    demo=lambda _: run(),
    validate=lambda _: validate(),
    page=PAGE,
    tables=tables,
)
