"""Every installed model's levers do what they say. benchmarks/levers.py tries more positions."""

import pytest

from nordagri.core.plugins import load_model, model_names
from nordagri.studies import check_levers


def first_base_of_each_edition(model):
    bases = [base.scenario for base in reversed(model.page.bases)] or [None]
    return list({model.schema.resolve(base).edition: base for base in bases}.values())


LEVERS = [
    pytest.param(model, base, lever, id=f"{name}-{base}-{lever.name}")
    for name, model in ((name, load_model(name)) for name in model_names())
    for base in first_base_of_each_edition(model)
    for lever in model.levers(base)
]


@pytest.mark.parametrize(("model", "base", "lever"), LEVERS)
def test_a_lever_does_what_it_says(model, base, lever):
    assert lever.group and lever.meaning.endswith(".")
    shares = (1.0,) if model.horizon else (0.1, 1.0)
    assert not check_levers(model, base, names=[lever.name], shares=shares, years_after=1)
