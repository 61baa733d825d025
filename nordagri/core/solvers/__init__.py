"""Solving Pyomo models as sparse linear or convex quadratic programmes."""

from nordagri.core.solvers.problem import Problem, assign
from nordagri.core.solvers.solution import Solution

__all__ = ["Problem", "Solution", "assign"]
