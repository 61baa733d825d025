"""Solving Pyomo models as sparse linear or convex quadratic programmes."""

from nordagri.core.solvers.numbers import assign
from nordagri.core.solvers.problem import Problem
from nordagri.core.solvers.solution import Solution
from nordagri.core.solvers.warm import WarmStart

__all__ = ["Problem", "Solution", "WarmStart", "assign"]
