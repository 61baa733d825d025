"""A modeller's own constraints on the sector programme, and how their prices are reported."""

from collections.abc import Iterator, Mapping
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import pyomo.environ as pyo
from pyomo.core.expr.numeric_expr import NPV_Expr_ifExpression

from nordagri.kram.base_year.fitted import Base
from nordagri.kram.inputs.territories import COUNTRY
from nordagri.kram.submodels.sector.shape import YEARS, Shape


class Rule(NamedTuple):
    """A row that gets a shadow price: its dual times ``scale``, in ``unit``."""

    row: Any
    item: str
    territory: str
    scale: float
    unit: str


def add_labels(model: Any, base: Base, shape: Shape) -> None:
    """The sets, and the function ``dated``, that a modeller writes rules with."""
    groups, types = np.array(base.groups.labels), base.layout.sets["farm_type"].labels
    of_type = {name: groups[base.groups.farm_type == i].tolist() for i, name in enumerate(types)}
    model.planning_years = pyo.Set(initialize=YEARS)
    model.regions = pyo.Set(initialize=base.layout.regions.labels)
    model.groups = pyo.Set(initialize=base.groups.labels)
    model.groups_in = pyo.Set(list(shape.groups_in), initialize=shape.groups_in)
    model.groups_of = pyo.Set(list(types), initialize=of_type)
    model.dated = partial(_dated, model.calendar_year)


def _dated(calendar: Any, t: str, values: Mapping[int, float], before: float = np.inf) -> Any:
    """A number that follows the calendar: each of ``values`` holds from its year."""
    number = before
    for year in sorted(values):
        # Pyomo's own Expr_if would count as a variable, and make the row nonlinear.
        number = NPV_Expr_ifExpression((calendar[t] >= year, values[year], number))
    return number


def rules_of(family: Any, shape: Shape) -> Iterator[Rule]:
    """A family's rows. Of a family by planning year, those of the year that is carried out."""
    rows = {_labels(key): row for key, row in family.items()}
    this_year = {
        tuple(label for label in key if label != YEARS[0]): row
        for key, row in rows.items()
        if YEARS[0] in key
    }
    # The programme's money is in millions, so a row in thousands has its dual in 1000 DKK a unit.
    per = family.doc or "unit"
    scale, unit = 1.0, f"million DKK/{per}"
    if per.startswith("thousand "):
        scale, unit = 1000.0, f"DKK/{per.removeprefix('thousand ')}"
    for key, row in (this_year or rows).items():
        places = [label for label in key if label in shape.groups_in]
        territory = places[0] if len(places) == 1 else COUNTRY
        others = ",".join(str(label) for label in key if label != territory)
        item = f"{family.name}[{others}]" if others else family.name
        yield Rule(row, item, territory, scale, unit)


def _labels(key: Any) -> tuple[Any, ...]:
    return () if key is None else key if isinstance(key, tuple) else (key,)
