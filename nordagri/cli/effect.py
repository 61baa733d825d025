"""``nordagri effect``."""

import warnings
from pathlib import Path
from typing import Annotated

import typer

from nordagri.cli import options
from nordagri.cli.compare import Lead, Split
from nordagri.cli.display import progress_bar, save_and_show, say
from nordagri.core.errors import Fault, InputError, ModelWarning
from nordagri.core.folders import check_file, write_file
from nordagri.core.plugins import model_names


@options.grouped
def effect(
    policy: Annotated[
        str,
        typer.Argument(
            metavar="POLICY",
            help="A scenario's name or file, an edited workbook, or a folder of edited tables. "
            "With --set, the base.",
        ),
    ],
    levers: options.Levers = None,
    lead: Lead = None,
    base: Annotated[
        str | None,
        typer.Option(
            metavar="NAME", help="A scenario or run folder; else what the policy extends."
        ),
    ] = None,
    years: options.Years = None,
    from_year: Annotated[
        int | None, typer.Option(metavar="YEAR", help="When levers and edited cells start to act.")
    ] = None,
    save_scenario: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write the policy as a scenario file.")
    ] = None,
    split: Split = False,
    with_range: Annotated[
        bool, typer.Option("--range", help="Add how sure the effect is, and what that depends on.")
    ] = False,
    cases: Annotated[
        int | None,
        typer.Option(metavar="N", help="The cases of the range; 20 or 100 if not given."),
    ] = None,
    seed: Annotated[int, typer.Option(metavar="N", help="The seed of the range's draws.")] = 0,
    workers: options.Workers = None,
    model: Annotated[
        str | None, typer.Option(metavar="NAME", help="The model, if the policy does not show it.")
    ] = None,
    data: options.Data = None,
    lang: options.Lang = "en",
    price_year: options.PriceYear = None,
    *,
    saving: options.Saving,
    reading: options.Reading,
) -> None:
    """Run a policy and its base, and say what the policy does, when, where and to whom."""
    from nordagri import studies
    from nordagri.studies.comparison.result import COMPARISON

    saving.check(COMPARISON)
    if save_scenario is not None:
        if saving.out is not None and save_scenario.resolve().is_relative_to(saving.out.resolve()):
            raise InputError(
                Fault("is inside --out; keep it beside that folder", str(save_scenario))
            )
        check_file(save_scenario, overwrite=saving.overwrite, inputs=[policy, base])
    is_path = Path(policy).exists() and not (levers and policy in model_names())
    given = reading.path(Path(policy)) if is_path else None
    with progress_bar("effect") as progress, warnings.catch_warnings():
        # They are printed beside the figures that they concern.
        warnings.simplefilter("ignore", ModelWarning)
        comparison = studies.effect(
            given or policy,
            levers=options.positions(levers),
            model=model,
            base=base,
            lead=lead or (),
            years=years,
            from_year=from_year,
            data=reading.path(data),
            split=split,
            progress=progress,
            range=with_range,
            cases=cases,
            seed=seed,
            workers=workers,
            lang=lang,
            price_year=price_year,
        )
    save_and_show(comparison, saving)
    if save_scenario is not None and comparison.policy is not None:
        write_file(comparison.policy.as_toml(), save_scenario, overwrite=saving.overwrite)
        say(f"The policy is in {save_scenario}")
