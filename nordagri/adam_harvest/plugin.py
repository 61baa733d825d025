"""The model as the command line and other packages find it."""

from nordagri.adam_harvest.estimation import estimate
from nordagri.adam_harvest.inputs.schema import SCHEMA
from nordagri.adam_harvest.model import GRAPH, run
from nordagri.adam_harvest.outputs.page import PAGE, unshocked
from nordagri.adam_harvest.outputs.validation import validate
from nordagri.core.plugins import Model

MODEL = Model(
    title="ADAM's harvest correction (hostkor) and agriculture block",
    schema=SCHEMA,
    graph=lambda: GRAPH,
    run=run,
    demo=lambda _: estimate(),
    validate=lambda _: validate(),
    page=PAGE,
    own_base=unshocked,
)
