"""The tidy layout, built from StatBank Denmark's national accounts.

StatBank's lists of industries mix five levels of the classification, so a sum over one counts
everything several times. Only the finest level is asked for: the 117 codes of six digits.
"""

import re
import warnings
from collections.abc import Mapping
from contextlib import ExitStack
from pathlib import Path

import numpy as np
import pandas as pd

from nordagri.ces_calib.inputs import layout
from nordagri.ces_calib.inputs.schema import REQUIRED_FILES
from nordagri.ces_calib.inputs.sources import account_files
from nordagri.core.csv_output import write_csv
from nordagri.core.errors import Fault, InputError
from nordagri.core.folders import whole_file, writing
from nordagri.core.paths import InputPath
from nordagri.statistics import StatBank, StatBankError

_ORIGINS = {"P1_BP": layout.DOMESTIC, "P7AD2121": layout.IMPORTED, "D2121": layout.DUTY}
_PRICES = {"V": "current", "Y": "previous_year"}
_CAPITAL_PRICES = {"V": "current", "LAN": layout.CHAINED}
_HOURS = dict(zip(("SALH_DC", "EMPH_DC"), layout.VALUES["hours"], strict=True))
_ALL_USES, _ALL_INDUSTRIES = "AA00000", "V"

Picks = Mapping[str, tuple[str, Mapping[str, str]]]
"""For each variable: our name for it, and our label for each of the codes to ask for."""


def download_accounts(folder: str | Path, *, client: StatBank | None = None) -> None:
    """Write io, primary, hours and capital.csv from NAIO1, NAIO2, NAIO3, NAIO5 and NABK69.

    The folder may hold edited tables and the generated example, but no other accounts.
    """
    folder = Path(folder)
    _check_target(folder)
    bank = client or StatBank()
    io = _input_output(bank)
    years = io["year"].unique()
    frames = {
        "io": pd.concat([io, *_unallocated(bank, years)]),
        "primary": _primary(bank, years),
        "hours": _hours(bank, years),
        "capital": _capital(bank),
    }
    # No file takes its name until all are written.
    with writing(folder), ExitStack() as files:
        folder.mkdir(parents=True, exist_ok=True)
        for name, frame in frames.items():
            scratch = files.enter_context(whole_file(folder / f"{name}.csv"))
            write_csv(frame[[*layout.KEYS[name], *layout.VALUES[name]]], scratch)


def _check_target(folder: Path) -> None:
    if folder.is_file():
        raise InputError(Fault("is a file; name a folder to download to", str(folder)))
    files, taken = account_files(InputPath(folder)) if folder.is_dir() else ({}, [])
    replaced = {name: path for name, path in files.items() if name in REQUIRED_FILES}
    taken += [p for n, p in replaced.items() if not layout.read_sheet(n, p).is_example]
    if taken:
        cause = "would be replaced; choose another folder, or leave out --from-statbank to use it"
        raise InputError(Fault(cause, str(taken[0])))


def _level(bank: StatBank, table: str, variable: str, digits: int = 6) -> dict[str, str]:
    """The codes of one level of the classification, and each without its leading letter."""
    found = bank.info(table).variables.get(variable)
    matches = (re.fullmatch(rf"[A-Z]?(\d{{{digits}}})", c) for c in (found.labels if found else ()))
    if codes := {match[0]: match[1] for match in matches if match}:
        return codes
    raise StatBankError(f"{table} has no {variable} with industry codes of {digits} digits")


def _fetch(bank: StatBank, table: str, picks: Picks) -> pd.DataFrame:
    """All years of a selection in our own labels, with a column for each label of ``column``."""
    frame = bank.data(table, {variable: list(codes) for variable, (_, codes) in picks.items()})
    time = next(v.code for v in bank.info(table).variables.values() if v.is_time)
    keys = {name: frame[variable].map(codes) for variable, (name, codes) in picks.items()}
    long = pd.DataFrame({"year": frame[time].astype(int), **keys, "value": frame["value"]})
    wide = long.set_index(["year", *keys])["value"].unstack("column")
    return wide.set_axis(list(wide.columns), axis=1).reset_index()


def _input_output(bank: StatBank) -> pd.DataFrame:
    users = _level(bank, "NAIO1", "ANVENDELSE") | {_ALL_USES: layout.TOTAL_USE}
    picks = {
        "TILGANG2": ("supplier", _level(bank, "NAIO1", "TILGANG2")),
        "ANVENDELSE": ("user", users),
        "PRISENHED": ("column", _PRICES),
    }
    blocks = (
        _fetch(bank, "NAIO1", {"TILGANG1": ("origin", {code: origin}), **picks})
        for code, origin in _ORIGINS.items()
    )
    io = pd.concat(block[_is_flow(block) | _is_output(block)] for block in blocks)
    # The newest years are published for broad industries only.
    output = io[_is_output(io)].groupby("year")["current"]
    years = output.count().index[(output.count() == output.size()) & (output.sum() > 0)]
    years = years.intersection(io.loc[io["user"] != layout.TOTAL_USE, "year"].unique())
    if years.empty:
        raise StatBankError("NAIO1 has no year with the output of every industry")
    return io[io["year"].isin(years)]


def _is_output(io: pd.DataFrame) -> pd.Series:
    return (io["origin"] == layout.DOMESTIC) & (io["user"] == layout.TOTAL_USE)


def _is_flow(io: pd.DataFrame) -> pd.Series:
    return io["current"].notna() & ((io["current"] != 0) | (io["previous_year"].fillna(0) != 0))


def _unallocated(bank: StatBank, years: np.ndarray) -> list[pd.DataFrame]:
    try:
        variables = bank.info("NAIO2").variables.values()
    except StatBankError as error:
        if error.code != "EXTRACT-NOTFOUND":
            raise
        warnings.warn("StatBank has no NAIO2; unallocated imports are left out", stacklevel=3)
        return []
    picks = {
        "ANVENDELSE": ("user", _level(bank, "NAIO2", "ANVENDELSE")),
        "PRISENHED": ("column", _PRICES),
    }
    kinds = [v for v in variables if not v.is_time and v.code not in picks]
    if len(kinds) != 1:
        raise StatBankError("NAIO2 does not have exactly one variable for the kind of import")
    frame = _fetch(
        bank, "NAIO2", {kinds[0].code: ("kind", {c: c for c in kinds[0].labels}), **picks}
    )
    # The kinds may include their own total, which is then half of the sum over all of them.
    sums = frame.groupby("kind", observed=True)["current"].sum()
    totals = sums.index[np.isclose(2 * sums, sums.sum(), rtol=1e-4)]
    if len(totals):
        frame = frame[frame["kind"] == totals[0]]
    flows = frame.groupby(["year", "user"], observed=True)[list(_PRICES.values())].sum(min_count=1)
    flows = flows.reset_index().assign(origin=layout.UNALLOCATED, supplier="")
    return [flows[_is_flow(flows) & flows["year"].isin(years)]]


def _primary(bank: StatBank, years: np.ndarray) -> pd.DataFrame:
    picks = {
        "TILGANG1": ("item", {item: item for item in layout.PRIMARY_ITEMS}),
        "ANVENDELSE": ("industry", _level(bank, "NAIO3", "ANVENDELSE")),
        "PRISENHED": ("column", _PRICES),
    }
    frame = _fetch(bank, "NAIO3", picks)
    return frame[frame["year"].isin(years)].dropna(subset="current")


def _hours(bank: StatBank, years: np.ndarray) -> pd.DataFrame:
    industries = _level(bank, "NAIO5", "BRANCHE")
    frame = _fetch(
        bank, "NAIO5", {"SOCIO": ("column", _HOURS), "BRANCHE": ("industry", industries)}
    )
    return frame[frame["year"].isin(years)].dropna()


def _capital(bank: StatBank) -> pd.DataFrame:
    industries = _level(bank, "NABK69", "BRANCHE", 5) | {_ALL_INDUSTRIES: "TOTAL"}
    assets = bank.info("NABK69").variables.get("AKTIV")
    labels = assets.labels.items() if assets else ()
    whole = [code for code, text in labels if re.search("(?i)fixed assets|faste aktiver", text)]
    if not whole:
        raise StatBankError("NABK69 has no AKTIV for all fixed assets")
    picks = {
        "BEHOLD": ("item", {item: item for item in (layout.STOCK, layout.INVESTMENT)}),
        "AKTIV": ("asset", {whole[0]: "all"}),
        "BRANCHE": ("industry", industries),
        "PRISENHED": ("column", _CAPITAL_PRICES),
    }
    frame = _fetch(bank, "NABK69", picks).dropna()
    # A year that is not published may come as zero for every industry.
    parts = frame[frame["industry"] != "TOTAL"]
    published = parts.loc[parts["current"] != 0, ["year", "item"]].drop_duplicates()
    return pd.concat([parts.merge(published), frame[frame["industry"] == "TOTAL"]])
