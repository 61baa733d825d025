"""The model as the command line and other packages find it."""

from nordagri.adam_harvest.block import GRAPH
from nordagri.adam_harvest.estimation import estimate
from nordagri.adam_harvest.multipliers import shock
from nordagri.adam_harvest.schema import SCHEMA
from nordagri.adam_harvest.validation import validate
from nordagri.core.plugins import Model

MODEL = Model(
    title="ADAM's harvest correction (hostkor) and agriculture block",
    schema=SCHEMA,
    graph=lambda: GRAPH,
    run=shock,
    demo=lambda _: estimate(),
    validate=lambda _: validate(),
)
