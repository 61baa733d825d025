"""The calibration as a plug-in: what the ``ces`` entry point refers to."""

from nordagri.ces_calib.model import calibrate, graph
from nordagri.ces_calib.schema import SCHEMA
from nordagri.ces_calib.validation import validate
from nordagri.core.plugins import Model

MODEL = Model(
    title="CES calibration of productivity and markups",
    schema=SCHEMA,
    graph=graph,
    run=calibrate,
    demo=lambda _: calibrate(),
    validate=lambda _: validate(),
)
