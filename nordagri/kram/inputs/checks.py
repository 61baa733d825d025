"""What is refused: rows that contradict each other, and changes that could not act."""

from collections.abc import Callable, Iterator, Mapping, Sequence

import numpy as np

from nordagri.core.changes import selected
from nordagri.core.errors import Caveat, Fault, raise_faults
from nordagri.core.inputs import Inputs
from nordagri.core.tables import Table
from nordagri.kram.inputs.exogenous import Norms
from nordagri.kram.inputs.layout import Layout, by_last_key
from nordagri.kram.inputs.schema.abatement import MEASURES, REWETTED, USES
from nordagri.kram.inputs.schema.leaching import CLASSES
from nordagri.kram.inputs.territories import COUNTRY

_STAND_INS = (
    ("soil", "get Denmark's mean soil", ("nitrogen",)),
    ("nles5_class", "leach as a winter cereal does", ("nitrogen",)),
    ("peat_area", "have no peat", ("emissions", "land_retired")),
    ("crop_capital", "have no depreciation", ("operating_result",)),
    ("animal_capital", "have no depreciation", ("operating_result",)),
)


def refuse_contradictions(norms: Norms, table: Callable[[str], Table]) -> None:
    """What no single row's range can catch, in the norms that were read from these tables."""
    crop, animal, spreading = norms.crop, norms.animal, norms.spreading
    linear = (crop["nitrogen_norm"] > 0) & (crop["response_quadratic"] <= 0)
    response = crop["response_linear"] + crop["response_quadratic"]
    usable = (spreading["allowed"] * spreading["utilisation"]).any(axis=1)
    housed, mixed = norms.manure_share.sum(axis=1), animal["grain_share"] + animal["protein_share"]
    rules = (
        ("crop_parameter", linear, "has a nitrogen norm but no response_quadratic"),
        ("crop_parameter", response > 1.5, "has responses that sum to more than 1.5"),
        ("spreading", ~usable, "has no allowed technique with a utilisation above 0"),
        ("manure_share", housed > 1 + 1e-9, "has shares that sum to more than 1"),
        (
            "animal_parameter",
            mixed > 1 + 1e-9,
            "has a grain_share and a protein_share that sum to more than 1",
        ),
        (
            "consumption_tax",
            (norms.consumption_tax > 0) & ~np.all([*norms.home_market.values()], axis=0),
            "is taxed, and so needs its three rows in home_market",
        ),
        ("product_parameter", norms.product["outside_response"] <= 0, "has no outside_response"),
    )
    raise_faults(
        [
            Fault(f"{table(name).labels(table(name).spec.keys[0])[i]} {cause}", table(name).file)
            for name, broken, cause in rules
            for i in np.flatnonzero(broken)
        ]
    )


def refuse_covers(inputs: Inputs) -> None:
    """A crop's shares of NLES5's classes, and of room for catch crops, must fit its land."""
    classes, room = inputs.table("nles5_class"), inputs.table("catch_crop_room")
    shares, crops = by_last_key(classes), classes.labels("crop")
    faults = [
        Fault(f"{crops[c]} has shares that sum to more than 1", room.file)
        for c in np.flatnonzero(room.array().sum(axis=1) > 1 + 1e-9)
    ]
    for names in CLASSES.values():
        total, span = np.sum([shares[name] for name in names], axis=0), f"{names[0]}-{names[-1]}"
        faults += [
            Fault(f"{crops[c]} has shares of {span} that sum to {total[c]:g}, not 1", classes.file)
            for c in np.flatnonzero((total > 0) & (np.abs(total - 1) > 1e-6))
        ]
    raise_faults(faults)


def refuse_impossible_policy(
    inputs: Inputs, land: np.ndarray, planned: Mapping[int, Norms]
) -> None:
    """A target must fit the land that could be converted, and a banned measure is not required."""
    regions = inputs.sets["region"].labels
    for year, norms in planned.items():
        use, policy = norms.land_use, norms.measure_policy
        room = use.room(land)
        if (all_peat := room[:, REWETTED] >= land).any():
            place = regions[all_peat.argmax()]
            cause = f"the peat in {place}, with its margins, is more than all the farmland"
            raise_faults([Fault(cause, inputs.table("peat_area").file)])
        targets = (
            ("regional_land_target", regions, use.regional_target, room),
            ("land_target", [COUNTRY], use.national_target[None], room.sum(axis=0)[None]),
        )
        faults = [
            Fault(
                f"the target for {USES[u]} land in {places[r]} is {target[r, u]:,.0f} ha in "
                f"{year}, but peat_area and land_factor leave room for {most[r, u]:,.0f}",
                inputs.table(name).file,
            )
            for name, places, target, most in targets
            for r, u in np.argwhere(target > most)
        ]
        faults += [
            Fault(
                f"{inputs.sets['measure'].labels[m]} is both banned and required in {year}; "
                "set its requirement to 0 for a ban",
                inputs.table("measure_policy").file,
            )
            for m in np.flatnonzero(policy["ban"] * policy["requirement"])
        ]
        raise_faults(faults)


def missing_rows(inputs: Inputs) -> Iterator[Caveat]:
    """A user's own regions, crops and animals run without these tables, on stand-ins."""
    for name, consequence, variables in _STAND_INS:
        table = inputs.table(name)
        given = {key[0] for key in table.rows}
        if absent := [label for label in table.labels(table.spec.keys[0]) if label not in given]:
            text = f"The table {name} has no rows for these, so they {consequence}: "
            yield Caveat(f"{text}{', '.join(absent)}.", variables)


def refuse_idle_changes(
    inputs: Inputs, layout: Layout, base: Norms, planned: Sequence[Norms]
) -> None:
    """``base`` holds the tables before any dated change, and ``planned`` each year's."""
    raise_faults(
        [
            *_new_links(inputs, layout, base, planned),
            *_animal_parameters(inputs, layout, base, planned),
            *_export_rules(inputs, layout, planned),
            *_base_uptake(inputs),
            *_past_changes(inputs),
        ]
    )


def _new_links(
    inputs: Inputs, layout: Layout, base: Norms, planned: Sequence[Norms]
) -> Iterator[Fault]:
    """Which animals give or need which goods shapes the programme, so the base year sets it."""
    allowed = (base.animal_output != 0) | layout.is_market
    allowed[layout.dairy_cows, layout.milk] = False
    used = np.any([norms.animal_output != 0 for norms in (base, *planned)], axis=0)
    for a, p in np.argwhere(used & ~allowed):
        animal, product = layout.animals.labels[a], layout.products.labels[p]
        remedy = (
            "base_herd and animal_progress set it" if p == layout.milk else "add it to the table"
        )
        cause = f"a row for {animal} and {product} cannot be given here; {remedy}"
        yield Fault(cause, inputs.table("animal_output").file)


def _animal_parameters(
    inputs: Inputs, layout: Layout, base: Norms, planned: Sequence[Norms]
) -> Iterator[Fault]:
    def changed(name: str) -> np.ndarray:
        return np.any([norms.animal[name] != base.animal[name] for norms in planned], axis=0)

    file, animals = inputs.table("animal_parameter").file, np.array(layout.animals.labels)
    if names := ", ".join(animals[changed("roughage") & (base.animal["roughage"] == 0)]):
        cause = f"a scenario cannot give roughage to {names}, which eat none; add it to the table"
        yield Fault(cause, file)
    if changed("livestock_units").any():
        cause = (
            "livestock_units only serve to form the farm groups, so a scenario cannot change "
            "them; the density rule is the instrument 'manure_limit' of the table 'policy'"
        )
        yield Fault(cause, file)


def _export_rules(inputs: Inputs, layout: Layout, planned: Sequence[Norms]) -> Iterator[Fault]:
    for instrument, fits, goods in (
        ("cut", layout.is_young_stock, "young stock"),
        ("stop", ~layout.is_fodder, "young stock and market products"),
    ):
        is_set = np.any([norms.exports[instrument] for norms in planned], axis=0)
        if names := ", ".join(np.array(layout.products.labels)[is_set & ~fits]):
            cause = f"'{instrument}' is for exports of {goods}, and cannot act on {names}"
            yield Fault(cause, inputs.table("export_policy").file)


def _base_uptake(inputs: Inputs) -> Iterator[Fault]:
    """The emission factors allow for it, so a rise from some year on would cut nothing."""
    for change in inputs.scenario.changes:
        if change.is_dated and change.table.casefold() in {spec.name for spec in MEASURES}:
            keys = selected(inputs.table(change.table, change.from_year), change)
            if any(key[-1] == "base_uptake" for key in keys):
                cause = (
                    "base_uptake is the use in the base year, so it cannot change later; to raise "
                    "a measure's use, set its 'requirement' in the table 'measure_policy'"
                )
                yield Fault(cause, change.origin or f"change to '{change.table}'")


def _past_changes(inputs: Inputs) -> Iterator[Fault]:
    first = int(inputs.table("setting")["base_year"])
    for change in inputs.scenario.changes:
        ends = change.to_year
        if ends is not None and ends < first and inputs.table(change.table.casefold()).spec.dated:
            cause = f"the change to '{change.table}' ends in {ends}, before the base year {first}"
            yield Fault(cause, change.origin or None)
