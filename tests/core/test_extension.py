import pyomo.environ as pyo
import pytest

from nordagri import InputError
from nordagri.core.extension import Extension


@pytest.fixture
def model():
    m = pyo.ConcreteModel()
    m.x = pyo.Var(range(500))
    m.land = pyo.Constraint(expr=m.x[0] <= 1)
    return m


def test_only_the_added_constraints_are_recorded_and_a_long_row_keeps_its_bound(model):
    def limit(m):
        m.total = pyo.Constraint(expr=sum(m.x.values()) <= 77, doc="ha")

    record = Extension.apply(limit, model).record()
    (family,) = record["constraints"]
    assert (family["name"], family["unit"], family["rows"]) == ("total", "ha", 1)
    assert family["first_row"].endswith("77") and len(family["first_row"]) < 2100
    assert record["source"].startswith("def limit(m):")


@pytest.mark.parametrize("name", ["land", "x", "co2e"])
def test_a_name_that_is_taken_is_refused(model, name):
    with pytest.raises(InputError, match=f"'{name}' is the model's own"):
        Extension.apply(lambda m: setattr(m, name, pyo.ConstraintList()), model, ["co2e"])
