"""JORDMOD's entry point."""

from nordagri.core.plugins import Model
from nordagri.jordmod.graphs import graph
from nordagri.jordmod.inputs.schema import SCHEMA
from nordagri.jordmod.model import run, summarise
from nordagri.jordmod.outputs.identities import identities
from nordagri.jordmod.outputs.page import PAGE
from nordagri.jordmod.outputs.validation import validate

MODEL = Model(
    title="JORDMOD: Norwegian agriculture in long-run equilibrium (2001 version; 1998 and 2024)",
    schema=SCHEMA,
    graph=graph,
    run=run,
    demo=lambda _: run("base"),
    validate=validate,
    summarise=summarise,
    page=PAGE,
    identities=identities,
)
