"""Every installed model's levers do what they say. benchmarks/levers.py tries more positions."""

from dataclasses import replace
from functools import wraps

import pytest

from nordagri.core.plugins import load_model, model_names
from nordagri.studies import check_levers


def solving_each_base_once(model):
    """Each lever is checked in a call of its own, and every call asks for the same few bases."""
    solved = {}

    @wraps(model.run)
    def run(scenario, **options):
        if scenario.changes and scenario.changes[-1].lever == scenario.name:
            return model.run(scenario, **options)
        key = repr((scenario, options))
        if key not in solved:
            solved[key] = model.run(scenario, **options)
        return solved[key]

    return replace(model, run=run)


def each_lever_once(name):
    """Each lever of each base year, on the first base that has it."""
    model, found = solving_each_base_once(load_model(name)), {}
    for base in [base.scenario for base in model.page.bases] or [None]:
        for lever in model.levers(base):
            if lever.checked_on and lever.needs:
                continue  # a variant of a policy that needs a slower model; the benchmark has it
            case = pytest.param(model, base, lever, id=f"{name}-{base}-{lever.name}")
            found.setdefault((lever.inputs.edition, lever.name), case)
    return found.values()


LEVERS = [case for name in model_names() for case in each_lever_once(name)]


@pytest.mark.parametrize(("model", "base", "lever"), LEVERS)
def test_a_lever_does_what_it_says(model, base, lever):
    assert lever.group and lever.meaning.endswith(".")
    shares = (1.0,) if model.horizon else (0.1, 1.0)
    assert not check_levers(model, base, names=[lever.name], shares=shares, years_after=1)
