"""What a plug-in declares about showing its results. It is all data; shared code draws it.

Every part is optional, and one that names a result which a run lacks is passed over, so the
stored runs of earlier releases still draw.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

from nordagri.core.errors import Caveat
from nordagri.core.levers import Base, Lever, Uncertainty
from nordagri.core.roles import Slack, TableRole

if TYPE_CHECKING:
    import pandas as pd

    from nordagri.core.results import Results, SummaryRow
    from nordagri.core.scenario import Change

__all__ = [
    "Base",
    "Caveat",
    "Chart",
    "Derived",
    "Gains",
    "Headline",
    "Lever",
    "Map",
    "ModelPage",
    "Party",
    "Preset",
    "Scorecard",
    "Showcase",
    "Slack",
    "TableRole",
    "Topic",
    "Uncertainty",
]


class Showcase(NamedTuple):
    """A model's place in the demo, lowest first. A bundled ``policy`` is shown as its effect."""

    title: str = ""
    policy: str = ""
    place: int = 50


class Preset(NamedTuple):
    """A bundled scenario by its title. If it only moves levers, it can be opened on the page."""

    label: str
    scenario: str


class Party(NamedTuple):
    """One who gains or pays: the sum of some national results, each ``"variable:item"``.

    A result with a minus before it is taken away, and one that a run lacks counts as 0.
    ``parts`` has the words, such as "mostly abroad", for a result that holds most of the change.
    """

    label: str
    results: tuple[str, ...]
    note: str = ""
    parts: Mapping[str, str] = {}


class Scorecard(NamedTuple):
    """What every effect shows first: each party's gain, their sum, and the results in ``also``.

    ``total`` is the result that the parties add up to, if the summary has one. The results in
    ``beside`` stand among the policy's aims whenever they move.
    """

    parties: tuple[Party, ...]
    also: tuple[str, ...] = ()
    total: str = ""
    beside: tuple[str, ...] = ()


class Headline(NamedTuple):
    """A national row of the summary, and what to call it in a sentence.

    The answer is its last year, unless it ``is_passing``: then it is the year when it is largest.
    """

    label: str
    variable: str
    item: str = ""
    is_passing: bool = False


@dataclass(frozen=True, eq=False)
class Chart:
    """A plot on a run's page. ``name`` is its key in ``results.plots()``.

    ``values`` is a variable of the summary, of which ``items`` picks some; or else numbers in
    ``unit``. A Series gives bars. A DataFrame has a row a year for ``lines`` and ``areas``, and a
    row a bar for ``bars``.
    """

    name: str
    title: str
    values: "str | pd.Series | pd.DataFrame"
    unit: str = ""
    _: KW_ONLY
    kind: Literal["lines", "areas", "bars"] = "lines"
    items: Sequence[str] = ()
    note: str = ""
    section: str = "Results"


class Map(NamedTuple):
    """A GeoJSON file in degrees, whose features have a region's label in the property ``key``.

    The regions have their names from the descriptions in the set ``labels``.
    """

    file: Path
    key: str = "region"
    credit: str = ""
    labels: str = "region"


class Gains(NamedTuple):
    """The measure of who gains: a variable of the results, and the coordinates that group it.

    ``total`` is its sum in the summary, as ``"variable:item"``, if that has another name.
    """

    label: str
    variable: str
    by: tuple[str, ...] = ("region", "farm_type")
    note: str = ""
    total: str = ""


class Derived(NamedTuple):
    """A figure that only a comparison has, such as the cost of a tonne abated.

    ``value`` gets the differences by ``"variable:item"``, with 0 for one that is only rounding. It
    returns None where the figure has no meaning. One that asks for a missing result is left out.
    With ``beside``, it is shown only where that result is what the whole policy aims at.
    ``objection`` gets the figure and the changes. Any text that it returns is said in its place.
    """

    label: str
    unit: str
    value: Callable[[Mapping[str, float]], float | None]
    note: str = ""
    beside: str = ""
    objection: Callable[[float, Sequence["Change"]], str] | None = None


class Topic(NamedTuple):
    """A kind of policy, known by the rows that it changes.

    Its effect opens with the results in ``lead``, each ``"variable:item"``, and has its caveats.
    The first of them is what such a policy aims at. ``"area:{crop}"`` stands for the crops that
    the change names, if they are few. Those in ``maps`` are drawn by region too.
    ``withholds`` are results whose change then means nothing. They are left out, with the parties
    that count them, and the caveats say why. ``"scorecard:All together"`` is the parties' sum.
    """

    tables: str | tuple[str, ...]
    where: Mapping[str, Any] = {}
    lead: tuple[str, ...] = ()
    caveats: tuple[Caveat, ...] = ()
    maps: tuple[str, ...] = ()
    withholds: tuple[str, ...] = ()


class Alert(NamedTuple):
    """What to say beside any answer in which a result moves by ``percent`` or more, either way.

    ``text`` is given the per cent. It is not said of a policy that changes a table in ``unless``.
    It can be kept to policies that change the rows in ``about``, to those that end
    (``if_passing``), and to differences for which ``when`` holds.
    """

    result: str
    percent: float
    text: Callable[[float], str]
    unless: tuple[str, ...] = ()
    about: tuple[Topic, ...] = ()
    if_passing: bool = False
    when: Callable[[Mapping[str, float]], bool] | None = None


@dataclass(frozen=True, eq=False, kw_only=True)
class ModelPage:
    """All that the pages, the terminal and the levers know of a model.

    Where one text names a result, it is written ``"variable:item"``.
    """

    headlines: Sequence[Headline] = ()
    """The figures that a page opens with."""
    scorecard: Scorecard | None = None
    caveats: Sequence[Caveat] = ()
    """For the model. A doubt about one run goes in ``Results.of(warnings=)``."""
    charts: Sequence[Chart | Callable[["Results"], Iterable[Chart]]] = ()
    """Charts, or functions that work them out. A function must check ``"name" in results``."""

    names: Mapping[str, str] = field(default_factory=dict)
    """What people call a variable, a label or a unit. A region has its set's description.

    ``"variable:item/other"`` names a result in a sentence that also states the variable ``other``.
    """
    phrases: Mapping[str, str] = field(default_factory=dict)
    """How a variable and an item read together, as ``{"area": "{} area"}``."""
    units: Mapping[str, str] = field(default_factory=dict)
    """Units to show for the summary's. ``{product}`` is the item's ``unit`` in that set."""

    more_is_better: Sequence[str] = ()
    more_is_worse: Sequence[str] = ()
    """Variables, or ``"variable:item"``, whose changes are coloured as good and bad."""
    catalogues: Path | None = None
    """The folder of ``da.po`` and ``nb.po``. The page of a variant needs none of its own."""

    map: Map | None = None
    other_maps: Sequence[Map] = ()
    """For results by other regions, such as catchments. A result gets the map of its labels."""
    regional: Callable[["Results"], Iterable["SummaryRow"]] | None = None
    """Rows by region, for results that the summary has only for the whole country. Give them in
    ``summarise`` too, or sweeps fall back on ``run``."""
    regional_caveat: str = ""
    """A sentence to follow whatever is said of regions and groups."""
    gains: Sequence[Gains] = (Gains("Farm income", "income"), Gains("Farm income", "farm_income"))
    """The first that both runs have is used, so list a new measure before the old one."""
    accounts: Callable[["Results"], Chart | None] | None = None
    """Bars of who gets what, if finer than the scorecard. Levers then name these, not parties."""
    topics: Sequence[Topic] = ()
    derived: Sequence[Derived] = ()
    details: Sequence[str] = ()
    """The variables among whose items to look for what moves most; all if none."""
    watched: Sequence[str] = ()
    """Results of which the sentence states the one that moves most, if by a tenth or more."""
    alerts: Sequence[Alert] = ()
    zero_if_absent: Sequence[str] = ()
    """Variables whose rows a run leaves out when they are 0, as it may a shadow price."""
    relative: Sequence[str] = ()
    """Variables that are relative changes already. Their effect is in per cent, not in points."""
    without_percent: Sequence[str] = ()
    """Variables whose level means little, so that their effect is no per cent of it."""

    showcase: Showcase = field(default=Showcase())
    bases: Sequence[Base] = ()
    """Those of every edition. Only the main page lists them."""
    presets: Sequence[Preset] = ()
    levers: Sequence[Lever] = ()
    roles: Sequence[TableRole] = ()
    """What an edit of each table changes. Those for some of a table's rows come first."""
    uncertainties: Sequence[Uncertainty] = ()

    recorded: Mapping[str, str] = field(default_factory=dict)
    """Entries of a run's record that are inputs beside the tables, and what to call them."""
    inputs_note: str = ""
    """What to add to the count of assumed inputs."""
    title: str = ""
    """The title of a job that is no scenario, and does not go through the model's graph."""
    variants: Mapping[str, "ModelPage"] = field(default_factory=dict)
    """The page of another edition, or of runs whose record has this ``job`` or ``variant``."""

    def variant(self, *names: str | None) -> "ModelPage":
        """The page of the first of these jobs or editions that has its own; else this one."""
        return next((self.variants[name] for name in names if name and name in self.variants), self)
