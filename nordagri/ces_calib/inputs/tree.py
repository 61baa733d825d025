"""The tree of nests, from node.csv. The nest of domestic and imported goods repeats by supplier."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from nordagri.ces_calib.inputs.assumptions import Assumptions
from nordagri.ces_calib.inputs.schema import INPUTS, ORIGINS
from nordagri.core.errors import Fault, InputError, refuse, unknown
from nordagri.core.sets import LabelSet

_FILE = "node.csv"
# The CES price loses a digit for each factor of ten by which E nears 1.
_COBB_DOUGLAS_WITHIN = 1e-5


@dataclass(frozen=True)
class Tree:
    """The nodes from the root down, each after its parent. A supplier's is ``kind:supplier``."""

    nodes: tuple[str, ...]
    parents: tuple[str, ...]

    @cached_property
    def nests(self) -> dict[int, list[int]]:
        """The position of each nest, from the root down, with those of its inputs."""
        position = {node: i for i, node in enumerate(self.nodes)}
        found: dict[int, list[int]] = {}
        for child, parent in enumerate(self.parents[1:], start=1):
            found.setdefault(position[parent], []).append(child)
        return dict(sorted(found.items()))

    @cached_property
    def kinds(self) -> list[str]:
        """Each node's name without its supplier."""
        return [node.partition(":")[0] for node in self.nodes]

    @cached_property
    def leaves(self) -> list[int]:
        """The positions of the inputs that are bought."""
        return [i for i in range(len(self.nodes)) if i not in self.nests]

    def of_kind(self, *kinds: str) -> list[int]:
        """The positions of the nodes of some kinds; one kind's come in the order of suppliers."""
        return [i for i, kind in enumerate(self.kinds) if kind in kinds]


def build_tree(nodes: LabelSet, suppliers: Sequence[str], used: Collection[str]) -> Tree:
    """Expand the table. Inputs that are not ``used`` go, and so does a nest left with one input."""
    parent_of = {n: nodes.find(text) or text for n, text in nodes.columns["parent"].items()}
    children = {node: [n for n in nodes if parent_of[n] == node] for node in ("", *nodes)}
    refuse(_objections(parent_of, children, used), _FILE)
    goods = parent_of[ORIGINS[0]]

    def is_live(node: str) -> bool:
        return node in used or any(map(is_live, children[node]))

    def expand(node: str, parent: str) -> list[tuple[str, str]]:
        if node == goods:
            return [
                (f"{kind}:{supplier}", parent if kind == goods else f"{goods}:{supplier}")
                for supplier in suppliers
                for kind in (goods, *ORIGINS)
            ]
        live = [child for child in children[node] if is_live(child)]
        if len(live) == 1 and live != [goods] and parent:
            return expand(live[0], parent)
        return [(node, parent), *(pair for child in live for pair in expand(child, node))]

    names, parents = zip(*expand(children[""][0], ""), strict=True)
    return Tree(names, parents)


def _objections(
    parent_of: Mapping[str, str], children: Mapping[str, list[str]], used: Collection[str]
) -> list[str]:
    causes = [unknown("parent", p, parent_of) for p in parent_of.values() if p not in children]
    causes += [f"the input '{name}' has no row" for name in used if name not in parent_of]
    if len(children[""]) != 1:
        causes.append("exactly one node, the output, must have an empty parent")
    if causes:
        return causes
    reached = list(children[""])
    for node in reached:
        reached += children[node]
    for node in parent_of:
        if node not in reached:
            causes.append(f"the parents of '{node}' run in a circle")
        if ":" in node:
            causes.append(f"'{node}' has a colon, which marks a supplier")
        if node in INPUTS and children[node]:
            causes.append(f"'{node}' is an input and cannot be a parent")
        if node not in INPUTS and not children[node]:
            causes.append(f"the nest '{node}' is empty; the inputs are {', '.join(INPUTS)}")
    if sorted(children[parent_of[ORIGINS[0]]]) != sorted(ORIGINS):
        causes.append("'domestic' and 'imported' must have a nest to themselves")
    return causes


def elasticities(tree: Tree, assumptions: Assumptions) -> np.ndarray:
    """E by industry and node; NaN for a node that is no nest."""
    table, sectors = assumptions.elasticity, assumptions.sectors
    sector_of = dict(zip(assumptions.industries, sectors, strict=True))
    if strays := sorted({node for _, node in table.rows if node in INPUTS}):
        cause = f"'{strays[0]}' is an input; an elasticity belongs to the nest above it"
        raise InputError(Fault(cause, table.file))
    values = np.full((len(sectors), len(tree.nodes)), np.nan)
    for nest in tree.nests:
        kind, _, supplier = tree.nodes[nest].partition(":")
        values[:, nest] = [table[sector_of.get(supplier, sector), kind] for sector in sectors]
    return np.where(np.abs(values - 1) < _COBB_DOUGLAS_WITHIN, 1.0, values)
