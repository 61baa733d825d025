"""A Pyomo expression as a sum of terms: a number, times parameters, times variables.

Kept in this shape, all of a model's coefficients are recomputed by a few array operations.
"""

from collections.abc import Sequence
from itertools import chain
from numbers import Real
from typing import Any

import numpy as np
import pyomo.environ as pyo
from pyomo.core.expr import numeric_expr as nodes

from nordagri.core.errors import SolveError

Term = tuple[float, tuple[int, ...], tuple[int, ...]]
_PLAIN = frozenset((int, float, np.float64))
_SUMS = (nodes.SumExpression, nodes.NPV_SumExpression)


class Expander:
    """Expands expressions, and numbers the variables and parameters that it meets."""

    def __init__(self) -> None:
        self.variables: list[Any] = []
        self.parameters: list[Any] = []
        self.columns: dict[int, int] = {}
        self._leaves: dict[int, Sequence[Term]] = {}

    def expand(self, node: Any) -> Sequence[Term]:
        """The terms of an expression."""
        if known := self._leaves.get(id(node)):
            return known
        kind = type(node)
        if kind in _PLAIN:
            return [(node, (), ())]
        if issubclass(kind, nodes.ProductExpression):
            left, right = node.args
            return _multiply(self.expand(left), self.expand(right))
        if issubclass(kind, _SUMS):
            return [term for argument in node.args for term in self.expand(argument)]
        if issubclass(kind, nodes.NegationExpression):
            return [(-number, p, v) for number, p, v in self.expand(node.args[0])]
        if not hasattr(node, "is_variable_type") and isinstance(node, Real):
            return [(float(node), (), ())]
        if node.is_variable_type():
            self.columns[id(node)] = column = len(self.variables)
            self.variables.append(node)
            return self._leaves.setdefault(id(node), ((1.0, (), (column,)),))
        if node.is_named_expression_type():
            return self.expand(node.expr)
        if not node.is_potentially_variable():
            # A parameter, or a function of parameters that Pyomo evaluates at each solve.
            self.parameters.append(node)
            return self._leaves.setdefault(id(node), ((1.0, (len(self.parameters) - 1,), ()),))
        if isinstance(node, nodes.DivisionExpression) and _is_data(node.args[1]):
            return _multiply(self.expand(node.args[0]), self.expand(1 / node.args[1]))
        if isinstance(node, nodes.PowExpression) and type(node.args[1]) in _PLAIN:
            base = self.expand(node.args[0])
            if node.args[1] in (1, 2):
                return base if node.args[1] == 1 else _multiply(base, base)
        raise SolveError(f"the expression {str(node)[:80]} is neither linear nor quadratic")


def _is_data(node: Any) -> bool:
    return not pyo.is_potentially_variable(node)


def _multiply(left: Sequence[Term], right: Sequence[Term]) -> list[Term]:
    if len(left) == 1 == len(right):  # nearly always, and twice as quick
        (a, p, v), (b, q, w) = left[0], right[0]
        return [(a * b, p + q, v + w)]
    return [(a * b, p + q, v + w) for a, p, v in left for b, q, w in right]


class Coefficients:
    """Terms placed at rows and columns of a matrix or vector."""

    def __init__(self, entries: Sequence[tuple[int, int, float, tuple[int, ...]]]) -> None:
        rows, columns, numbers, slots = zip(*entries, strict=True) if entries else [()] * 4
        self.rows, self.columns = np.array(rows, dtype=np.int64), np.array(columns, dtype=np.int64)
        self._numbers = np.array(numbers, dtype=float)
        lengths = np.fromiter(map(len, slots), np.int64, len(slots))
        is_used = np.arange(lengths.max(initial=0)) < lengths[:, None]
        padded = np.full(is_used.shape, -1, dtype=np.int64)
        padded[is_used] = list(chain.from_iterable(slots))
        self._slots = padded.T.copy()

    def values(self, parameters: np.ndarray) -> np.ndarray:
        """Each term's coefficient."""
        with np.errstate(invalid="ignore"):
            return self._numbers * parameters[self._slots].prod(axis=0)

    def vector(self, parameters: np.ndarray, size: int) -> np.ndarray:
        """The coefficients summed by row."""
        return np.bincount(self.rows, self.values(parameters), minlength=size).astype(float)
