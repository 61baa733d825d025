"""How a run is set up."""

from dataclasses import dataclass

import numpy as np

from nordagri.core.errors import InputError
from nordagri.core.inputs import Inputs
from nordagri.core.loop import LoopSettings

_MOST_YEARS = 50


@dataclass(frozen=True)
class Settings:
    """The table ``setting``. ``years`` are those that are run, from the base year."""

    base_year: int
    years: range
    groups: int
    census_break: bool
    observed_prices_until: int
    anchor: bool
    hold_prices: bool
    hold_structure: bool
    howitt_pmp: bool
    loop: LoopSettings


def read_settings(inputs: Inputs, years: int | None, loop: LoopSettings | None) -> Settings:
    """The scenario's settings. ``years`` and ``loop``, if given, take the place of its own."""
    setting = inputs.table("setting")
    count, first = int(setting["years"]) if years is None else years, int(setting["base_year"])
    if not (isinstance(count, int | np.integer) and 1 <= count <= _MOST_YEARS):
        raise InputError(f"KRAM runs for 1 to {_MOST_YEARS} whole years, not {count!r}")
    stated = LoopSettings(setting["tolerance"], int(setting["max_iterations"]), setting["damping"])
    return Settings(
        base_year=first,
        years=range(first, first + count),
        groups=int(setting["groups"]),
        census_break=bool(setting["census_break"]),
        observed_prices_until=int(setting["observed_prices_until"]),
        anchor=bool(setting["anchor"]) and not setting["hold_structure"],
        hold_prices=bool(setting["hold_prices"]),
        hold_structure=bool(setting["hold_structure"]),
        howitt_pmp=bool(setting["howitt_pmp"]),
        loop=loop or stated,
    )
