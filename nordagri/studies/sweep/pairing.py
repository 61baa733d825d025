"""A policy and its base, as the changes that they share and those that set them apart."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import takewhile
from typing import Any, NamedTuple

from nordagri.core.scenario import Change, Scenario
from nordagri.studies.comparison.changes import is_horizon
from nordagri.studies.names import Names


class Pair(NamedTuple):
    """What a case's two runs have after their shared changes and the varied inputs."""

    name: str
    base_name: str
    policy: tuple[Change, ...] = ()
    base: tuple[Change, ...] = ()
    notes: tuple[str, ...] = ()

    def as_dict(self) -> dict[str, Any]:
        """The pair as the folder records it."""
        sides = {"changes": self.policy, "base_changes": self.base}
        found = {key: [change.as_dict() for change in own] for key, own in sides.items()}
        return {"name": self.name, "base": self.base_name, **found}


def paired(base: Scenario, run: Scenario, notes: Sequence[str] = ()) -> tuple[Scenario, Pair]:
    """Split two resolved scenarios where they part.

    The uncertain inputs go in at that place, so that the policy acts on each case's own world.
    """
    names = Names(run.model or "", run.edition)
    horizon = [c for side in (base, run) for c in side.changes if is_horizon(c, names)]
    before, after = ([c for c in s.changes if not is_horizon(c, names)] for s in (base, run))
    shared = [c for c, _ in takewhile(lambda c: c[0] == c[1], zip(before, after, strict=False))]
    rests = tuple(after[len(shared) :]), tuple(before[len(shared) :])
    return replace(run, changes=[*shared, *horizon]), Pair(run.name, base.name, *rests, (*notes,))
