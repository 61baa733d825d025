"""The graph of submodels. What each reads and writes decides the order and the loops."""

import inspect
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import networkx as nx
import numpy as np
import xarray as xr

from nordagri.core.errors import InputError, SolveError, unknown
from nordagri.core.loop import Arrays, LoopSettings, iterate

__all__ = ["Graph", "Iteration", "LoopRecord", "Step", "Submodel"]

LAST = "last_"


@dataclass(frozen=True)
class Submodel:
    """A node of the graph.

    ``solve`` takes each of ``reads`` by name, and each of ``reads_last_year`` as ``last_<name>``.
    It returns a mapping with exactly the names in ``writes``. The name ``year`` is always there to
    be read. ``starts`` names, for a variable that a loop feeds back, the variable that holds its
    first guess; without one, the loop starts from last year's value.
    """

    name: str
    solve: Callable[..., Mapping[str, Any]]
    reads: tuple[str, ...] = ()
    writes: tuple[str, ...] = ()
    reads_last_year: tuple[str, ...] = ()
    starts: Mapping[str, str] = field(default_factory=dict)
    description: str = ""

    @classmethod
    def of(
        cls,
        function: Callable[..., Any],
        writes: str | Sequence[str] | None = None,
        *,
        name: str | None = None,
        starts: Mapping[str, str] | None = None,
        reads_last_year: Sequence[str] = (),
    ) -> "Submodel":
        """A function as a submodel, described by the first line of its docstring.

        It reads what its parameters are called; ``last_x`` is last year's ``x``. Its result is the
        variable ``writes``, by default the function's name. Given a list of names, it returns a
        mapping of them. ``reads_last_year`` adds variables that it takes through ``**``.
        """
        taken = inspect.signature(function).parameters.values()
        parameters = [p.name for p in taken if p.kind != p.VAR_KEYWORD]
        parameters += [LAST + variable for variable in reads_last_year]
        writes = function.__name__ if writes is None else writes

        def solve(**values: Any) -> Mapping[str, Any]:
            return {str(writes): function(**values)}

        return cls(
            name or function.__name__.lstrip("_"),
            solve if isinstance(writes, str) else function,
            tuple(p for p in parameters if not p.startswith(LAST)),
            (writes,) if isinstance(writes, str) else tuple(writes),
            tuple(p.removeprefix(LAST) for p in parameters if p.startswith(LAST)),
            starts or {},
            (inspect.getdoc(function) or "").partition("\n")[0],
        )

    def run(self, values: Mapping[str, Any], last: Mapping[str, Any]) -> Mapping[str, Any]:
        """Solve with the declared values and no others."""
        arguments = {name: values[name] for name in self.reads}
        arguments |= {LAST + name: last[name] for name in self.reads_last_year}
        written = self.solve(**arguments)
        if set(written) != set(self.writes):
            wrong = ", ".join(sorted(set(written) ^ set(self.writes)))
            raise InputError(f"submodel '{self.name}' does not write what it declares: {wrong}")
        return written


@dataclass(frozen=True)
class Iteration:
    """One pass of a loop. ``variable`` moved most, and ``residual`` is its relative change.

    ``values`` are the graph's variables after the pass. They are for reading, not for changing.
    """

    year: int | None
    submodels: tuple[str, ...]
    number: int
    residual: float
    variable: str
    values: Mapping[str, Any] = field(repr=False, compare=False)

    def __str__(self) -> str:
        when = "" if self.year is None else f"{self.year}, "
        return f"{when}iteration {self.number}: residual {self.residual:.1e} in {self.variable}"


OnIteration = Callable[[Iteration], object]


@dataclass(frozen=True)
class LoopRecord:
    """The undamped residual of each iteration of one loop in one year."""

    submodels: tuple[str, ...]
    residuals: tuple[float, ...]


@dataclass(frozen=True)
class Step:
    """One solved year: every variable, and how each loop converged."""

    year: int | None
    values: Mapping[str, Any]
    loops: tuple[LoopRecord, ...]

    def convergence(self) -> list[dict[str, Any]]:
        """The loops as a run folder keeps them."""
        return [
            {
                "year": self.year,
                "submodels": list(loop.submodels),
                "residuals": list(loop.residuals),
            }
            for loop in self.loops
        ]


class Graph:
    """Submodels, and the variables that are ``given`` from outside.

    ``stages`` is the solving order. A stage of several submodels is a loop, run in the order in
    which its members were listed.
    """

    def __init__(self, submodels: Sequence[Submodel], given: Iterable[str] = ()) -> None:
        self.submodels = tuple(submodels)
        self.given = tuple(given)
        self.network = self._connect()
        rank = {submodel.name: position for position, submodel in enumerate(self.submodels)}
        components = nx.condensation(self.network)
        members = {
            node: sorted(rank[name] for name in data["members"])
            for node, data in components.nodes(data=True)
        }
        order = nx.lexicographical_topological_sort(components, key=lambda node: members[node][0])
        self.stages = tuple(tuple(self.submodels[i] for i in members[node]) for node in order)

    def _connect(self) -> nx.DiGraph:
        network = nx.DiGraph()
        writers: dict[str, str | None] = dict.fromkeys(("year", *self.given))
        for submodel in self.submodels:
            if submodel.name in network:
                raise InputError(f"two submodels are named '{submodel.name}'")
            network.add_node(submodel.name)
            for variable in submodel.writes:
                if variable in writers:
                    first = f"'{writers[variable]}'" if writers[variable] else "the given values"
                    raise InputError(f"'{variable}' has two writers: {first} and '{submodel.name}'")
                writers[variable] = submodel.name
        for submodel in self.submodels:
            this_year = (*submodel.reads, *submodel.starts.values())
            for variable in (*this_year, *submodel.reads_last_year):
                if variable not in writers:
                    cause = unknown("variable", variable, writers)
                    raise InputError(f"nothing feeds an input of '{submodel.name}': {cause}")
            for variable in this_year:
                if writer := writers[variable]:
                    network.add_edge(writer, submodel.name)
        return network

    @staticmethod
    def feedback(stage: Sequence[Submodel]) -> tuple[str, ...]:
        """The variables that a stage reads before it has written them; empty if it is no loop."""
        return tuple(
            variable
            for position, writer in enumerate(stage)
            for variable in writer.writes
            if any(variable in reader.reads for reader in stage[: position + 1])
        )

    def solve(
        self,
        given: Mapping[str, Any],
        last: Mapping[str, Any] | None = None,
        *,
        year: int | None = None,
        settings: LoopSettings | None = None,
        on_iteration: OnIteration | None = None,
    ) -> Step:
        """Solve one year, or a static model. ``last`` holds last year's values.

        ``on_iteration`` is called after each pass of a loop.
        """
        last, settings = last or {}, settings or LoopSettings()
        absent = [name for name in self.given if name not in given]
        absent += [
            f"last year's {name}"
            for s in self.submodels
            for name in s.reads_last_year
            if name not in last
        ]
        if absent:
            raise InputError(f"the graph needs a value for: {', '.join(dict.fromkeys(absent))}")
        values = {**given, "year": year}
        loops = []
        try:
            for stage in self.stages:
                if self.feedback(stage):
                    loops.append(self._solve_loop(stage, values, last, settings, on_iteration))
                else:
                    values.update(stage[0].run(values, last))
        except SolveError as error:
            if year is not None:
                error.args = (f"In {year}, {error}",)
            raise
        return Step(year, values, tuple(loops))

    def run(
        self,
        years: Iterable[int],
        given: Mapping[str, Any],
        last: Mapping[str, Any] | None = None,
        *,
        settings: LoopSettings | None = None,
        on_iteration: OnIteration | None = None,
    ) -> Iterator[Step]:
        """Solve year after year. ``last`` holds the values of the year before the first."""
        for year in years:
            step = self.solve(given, last, year=year, settings=settings, on_iteration=on_iteration)
            last = step.values
            yield step

    def _solve_loop(
        self,
        stage: Sequence[Submodel],
        values: dict[str, Any],
        last: Mapping[str, Any],
        settings: LoopSettings,
        on_iteration: OnIteration | None,
    ) -> LoopRecord:
        names = tuple(submodel.name for submodel in stage)
        starts = {v: guess for submodel in stage for v, guess in submodel.starts.items()}
        first = {}
        for variable in self.feedback(stage):
            if variable not in starts and variable not in last:
                raise InputError(f"the loop through '{variable}' has no value to start from")
            first[variable] = values[starts[variable]] if variable in starts else last[variable]

        def one_pass(point: Arrays) -> Arrays:
            values.update({v: _like(first[v], array) for v, array in point.items()})
            for submodel in stage:
                values.update(submodel.run(values, last))
            return {v: np.asarray(values[v], dtype=float) for v in point}

        def report(number: int, residual: float, variable: str) -> None:
            if on_iteration:
                on_iteration(
                    Iteration(values["year"], names, number, residual, variable, dict(values))
                )

        start = {v: np.asarray(value, dtype=float) for v, value in first.items()}
        title = f"the loop {' -> '.join(names)}"
        residuals = iterate(one_pass, start, settings, title, report)
        return LoopRecord(names, tuple(residuals))


def _like(template: Any, array: np.ndarray) -> Any:
    """Fed-back variables are numbers, numpy arrays or xarray arrays; each keeps its kind."""
    if isinstance(template, xr.DataArray):
        return template.copy(data=array)
    return array if isinstance(template, np.ndarray) else float(array)
