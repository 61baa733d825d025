"""Running one submodel alone, on the values that it meets in the solved base year."""

from typing import Any

import numpy as np
import xarray as xr

from nordagri.core.errors import InputError, unknown
from nordagri.core.graph import LAST, Submodel
from nordagri.kram.model import SUBMODELS, Setup
from nordagri.kram.outputs.coordinates import exchanges

_NAMES = ("livestock", "crops", "sector", "market", "expectations", "structure")


class BaseYear:
    """A solved base year, in which each of the six submodels can be solved again."""

    def __init__(self, setup: Setup) -> None:
        self._base = setup.base
        last = {LAST + name: value for name, value in setup.before.items()}
        self._values = {**next(setup.steps()).values, **last}

    def _arguments(self, name: str) -> tuple[Submodel, dict[str, Any]]:
        if name not in _NAMES:
            raise InputError(unknown("submodel", name, _NAMES))
        submodel = next(s for s in SUBMODELS if s.name == name)
        names = (*submodel.reads, *(LAST + n for n in submodel.reads_last_year))
        values = self._values | {
            "programme": self._values["programme"].afresh(),
            "dressing_price": None,
        }
        return submodel, {n: values[n] for n in names}

    def inputs(self, submodel: str) -> xr.Dataset:
        """What the submodel receives from the others, as a copy to change."""
        return exchanges(self._base, self._arguments(submodel)[1])

    def solve(self, submodel: str, **changed: Any) -> xr.Dataset:
        """What the submodel returns when some of its ``inputs`` are replaced."""
        node, arguments = self._arguments(submodel)
        inputs = self.inputs(submodel)
        for name, value in changed.items():
            if name not in inputs.data_vars:
                raise InputError(unknown(f"input of {submodel}:", name, inputs.data_vars))
            array = _like(inputs[name], value, name)
            if name in arguments:
                arguments[name] = array
            else:
                bundle = next(
                    b
                    for b in arguments
                    if name.startswith(f"{b}_") and isinstance(arguments[b], tuple)
                )
                arguments[bundle] = arguments[bundle]._replace(**{name[len(bundle) + 1 :]: array})
        return exchanges(self._base, node.solve(**arguments))


def _like(template: xr.DataArray, value: Any, name: str) -> np.ndarray:
    try:
        if isinstance(value, xr.DataArray):
            value = value.reindex_like(template).broadcast_like(template).transpose(*template.dims)
        array = np.broadcast_to(np.asarray(value, dtype=float), template.shape).copy()
    except ValueError:
        array = np.array(np.nan)
    if not np.isfinite(array).all():
        raise InputError(f"'{name}' needs a number for every {', '.join(map(str, template.dims))}")
    return array
