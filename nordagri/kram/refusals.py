"""Scenario changes that the model could not act on, and so refuses."""

from collections.abc import Iterator, Sequence

import numpy as np

from nordagri.core.errors import Fault, raise_faults
from nordagri.core.inputs import Inputs
from nordagri.kram.layout import Layout
from nordagri.kram.norms import Norms


def refuse_idle_changes(
    inputs: Inputs, layout: Layout, base: Norms, planned: Sequence[Norms]
) -> None:
    """``base`` holds the tables before any dated change, and ``planned`` each year's."""
    raise_faults(
        [
            *_new_links(inputs, layout, base, planned),
            *_animal_parameters(inputs, layout, base, planned),
            *_past_changes(inputs),
        ]
    )


def _new_links(
    inputs: Inputs, layout: Layout, base: Norms, planned: Sequence[Norms]
) -> Iterator[Fault]:
    """Which animals give or need which goods shapes the programme, so the base year sets it."""
    allowed = (base.animal_output != 0) | layout.is_market
    allowed[layout.dairy_cows, layout.milk] = False
    used = np.any([norms.animal_output != 0 for norms in (base, *planned)], axis=0)
    for a, p in np.argwhere(used & ~allowed):
        animal, product = layout.animals.labels[a], layout.products.labels[p]
        remedy = (
            "base_herd and animal_progress set it" if p == layout.milk else "add it to the table"
        )
        cause = f"a row for {animal} and {product} cannot be given here; {remedy}"
        yield Fault(cause, inputs.table("animal_output").file)


def _animal_parameters(
    inputs: Inputs, layout: Layout, base: Norms, planned: Sequence[Norms]
) -> Iterator[Fault]:
    def changed(name: str) -> np.ndarray:
        return np.any([norms.animal[name] != base.animal[name] for norms in planned], axis=0)

    file, animals = inputs.table("animal_parameter").file, np.array(layout.animals.labels)
    if names := ", ".join(animals[changed("roughage") & (base.animal["roughage"] == 0)]):
        cause = f"a scenario cannot give roughage to {names}, which eat none; add it to the table"
        yield Fault(cause, file)
    if changed("livestock_units").any():
        cause = (
            "livestock_units only serve to form the farm groups, so a scenario cannot change "
            "them; the density rule is the instrument 'manure_limit' of the table 'policy'"
        )
        yield Fault(cause, file)


def _past_changes(inputs: Inputs) -> Iterator[Fault]:
    first = int(inputs.table("setting")["base_year"])
    for change in inputs.scenario.changes:
        ends = change.to_year
        if ends is not None and ends < first and inputs.table(change.table.casefold()).spec.dated:
            cause = f"the change to '{change.table}' ends in {ends}, before the base year {first}"
            yield Fault(cause, change.origin or None)
