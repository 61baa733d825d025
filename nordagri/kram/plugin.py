"""KRAM as a plug-in."""

from nordagri.core.plugins import Model
from nordagri.kram.api import run, summarise
from nordagri.kram.inputs.catchments import alike
from nordagri.kram.inputs.schema import SCHEMA
from nordagri.kram.model import graph
from nordagri.kram.outputs.balances import money_identities
from nordagri.kram.outputs.page import PAGE
from nordagri.kram.outputs.uncertainties import uncertainties
from nordagri.kram.outputs.validation import validate

MODEL = Model(
    title="KRAM: Danish farms",
    schema=SCHEMA,
    graph=graph,
    run=run,
    demo=lambda progress: run("baseline", progress=progress),
    validate=validate,
    summarise=summarise,
    page=PAGE,
    uncertainties=uncertainties,
    horizon=("setting", "years"),
    first_year=("setting", "lever_year"),
    alike=alike,
    identities=money_identities,
)
