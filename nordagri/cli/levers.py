"""``nordagri levers``."""

from typing import Annotated

import typer

from nordagri.cli import options
from nordagri.cli.display import progress_bar, say
from nordagri.cli.inputs import ModelName
from nordagri.core.errors import SolveError
from nordagri.core.levers import Lever
from nordagri.core.plugins import load_model


@options.grouped
def levers(
    model: ModelName,
    base: Annotated[
        str | None, typer.Option(metavar="NAME", help="A scenario; else the model's first base.")
    ] = None,
    check: Annotated[
        bool, typer.Option("--check", help="Move every lever, and test what it says must follow.")
    ] = False,
    data: options.Data = None,
    *,
    reading: options.Reading,
) -> None:
    """List the policies that have a name, with their units, today's values and meanings."""
    plugin = load_model(model)
    base = base or next((declared.scenario for declared in plugin.page.bases), None)
    if check:
        _check(model, base)
        return
    found = plugin.levers(base, data=reading.path(data))
    if not found:
        say(f"{plugin.schema.model} declares no levers.")
        return
    say(f"The levers of {plugin.schema.model}" + (f", on {base}" if base else ""), style="bold")
    for group in dict.fromkeys(lever.group for lever in found):
        if group:
            say(f"\n{group}", style="bold underline")
        for lever in (lever for lever in found if lever.group == group):
            say(f"\n{lever.name}: {lever.label}", style="bold")
            for line in filter(None, (lever.meaning, _facts(lever))):
                say(f"  {line}")
    say(f"\nAsk with: nordagri effect {base or plugin.schema.model} --set NAME=VALUE")


def _facts(lever: Lever) -> str:
    unit = lever.unit + (f" in {lever.price_year} prices" if lever.price_year else "")
    today = "off" if lever.today is None else f"{round(lever.today, 2):.10g}"
    if lever.operation != "set" and (level := lever.level) and level[1] != "factor":
        today += f", which is {level[0]:,.6g} {level[1]}"
    facts = [f"From {lever.low:.10g} to {lever.high:.10g} {unit}", f"Today {today}"]
    _, first, last = lever.steps(lever.high)[-1]
    if first:
        facts.append(f"Acts in {first}" if first == last else f"Acts from {first}")
    if payers := lever.paid_by + lever.shared_by:
        facts.append(f"Paid by {' and '.join(payers)}")
    if lever.benefits:
        facts.append(f"It benefits {' and '.join(lever.benefits)}")
    return ". ".join(facts) + "."


def _check(model: str, base: str | None) -> None:
    from nordagri.studies import check_levers

    with progress_bar("levers") as progress:
        faults = check_levers(model, base, progress=progress)
    if faults:
        raise SolveError("\n  ".join(["some levers do not do what they say:", *faults]))
    say("Every lever does what it says.")
