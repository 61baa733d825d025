"""Labour, capital and other costs of each enterprise, fitted to all that is known of them.

The first guesses are assumed. Each is moved by three factors: its own, its enterprise's and its
input's. Least squares in logarithms weighs those moves against the errors in the evidence, by the
`tolerance` rows of the assumptions.
"""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from scipy.optimize import least_squares

from nordagri.jordmod import model
from nordagri.jordmod.inputs.schema import SCHEMA
from nordagri.jordmod.submodels.accounts import SectorAccounts
from nordagri.jordmod.submodels.income import MORTGAGED
from recipes.jordmod import cost_evidence as evidence
from recipes.jordmod import groups
from recipes.jordmod.figures import FARM, YEAR, assumed, kept, labels, regions, values
from recipes.rows import rows
from recipes.runner import DATA

LABOUR = ["family_labour", "hired_labour"]
EVIDENCE = f"NIBIO's farm survey of 2022; Totalkalkylen's costs, result and reference farms, {YEAR}"


def solved(tables: dict[str, pd.DataFrame]) -> SectorAccounts:
    """The base year's accounts, with these tables in place of the stored ones."""
    return model.solve(SCHEMA.load(f"base_{YEAR}", tables))["accounts"]


def _unit_costs(hours: float) -> pd.Series:
    """What a unit of each input takes from the annual result."""
    price, finance = values(kept("factor_price")), values(kept("farm_finance"))
    cost = pd.Series(1.0, evidence.guesses().columns)
    cost[[*LABOUR, "livestock"]] = 0, price["hired_wage"], 0
    cost[LABOUR] -= (
        values(kept("other_support"))["person_year"] * finance["allowance_value"] / hours
    )
    cost.update(2 / values(kept("asset_life")))
    loan_rate = price["interest_rate"] + finance["loan_premium"]
    cost[list(MORTGAGED)] += finance["debt_share"] * loan_rate
    return cost


def fitted(base: SectorAccounts, without: str = "") -> tuple[pd.DataFrame, pd.DataFrame]:
    """The use of each input by enterprise and term, and the factor on dairy farms' by region.

    `base` is the model on the guesses. Its revenue and support do not depend on them.
    `without` leaves out the aims at income that have that name, to see how well they are predicted.
    """
    guess, tolerance = evidence.guesses(), assumed("tolerance")
    hours, start, column = values(kept("farm_norm"))["person_year"], guess.to_numpy(), guess.columns
    farms, number = evidence.model_farms(base), 1000 * base.equilibrium.farms
    unit_cost = _unit_costs(hours).to_numpy()
    margin = base.annual_result + farms.terms @ start @ unit_cost

    surveyed, recorded = evidence.survey()
    in_survey, recorded = column.get_indexer(recorded.columns), recorded.to_numpy()
    totals = evidence.sector_totals()
    of_totals = tolerance.reindex(totals.index, fill_value=tolerance["account"]).to_numpy()
    in_totals, totals = column.get_indexer(totals.index), totals.to_numpy()
    weights, aims = evidence.incomes(base)
    aim = aims["value"].to_numpy()
    of_aims = aims["tolerance"].mask(aims["farm"] == without, np.inf).to_numpy()

    enterprise, names = pd.factorize(guess.index.get_level_values("enterprise"))
    kind, kinds = pd.factorize(column.where(column.isin(LABOUR), "money"))
    is_money, family = ~column.isin(LABOUR), column.get_loc("family_labour")
    counts = {
        "guess": int(np.count_nonzero(start)),
        "enterprise": len(names),
        "factor": len(column),
        "region": len(regions()) * len(kinds),
        "survey_level": len(in_survey),
    }
    spread = np.repeat(tolerance[list(counts)].to_numpy(), list(counts.values()))
    ends = np.cumsum(list(counts.values()))[:-1]

    def moved(x: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        own, by_enterprise, by_factor, by_region, level = np.split(x, ends)
        move = by_enterprise[enterprise, None] * is_money + by_factor
        move[start > 0] += own
        return start * np.exp(move), by_region.reshape(-1, len(kinds))[:, kind], level

    def errors(x: np.ndarray) -> np.ndarray:
        use, by_region, level = moved(x)
        used, used_in_survey = (
            s.terms @ use * np.exp(s.region @ by_region) for s in (farms, surveyed)
        )
        off_survey = (np.log(used_in_survey[:, in_survey] / recorded) + level) / tolerance["survey"]
        off_totals = np.log((number @ used)[in_totals] / totals) / of_totals
        income = weights @ (margin - used @ unit_cost) / (weights @ used[:, family] / hours)
        known = off_survey[~np.isnan(recorded)]
        return np.concatenate([x / spread, known, off_totals, (income / aim - 1) / of_aims])

    best = least_squares(errors, np.zeros(len(spread)), method="lm", ftol=1e-13, xtol=1e-13)
    if not best.success:
        raise RuntimeError(f"the fit of the costs did not converge: {best.message}")
    use, by_region, _ = moved(best.x)
    return pd.DataFrame(use, guess.index, column), pd.DataFrame(
        np.exp(by_region), regions(), column
    )


def factor_use(use: pd.DataFrame) -> pd.DataFrame:
    """Its rows, from a grid like that of the guesses."""
    cells, guess = (groups.listed(grid, "factor").swaplevel() for grid in (use, evidence.guesses()))
    per = labels(cells, "enterprise").map(kept("enterprise").set_index("enterprise")["unit"])
    per = per.where(labels(cells, "term") == "scale", "farm")
    unit = labels(cells, "factor").map(kept("factor").set_index("factor")["unit"]) + " per " + per
    return rows(cells, unit, "calibrated", EVIDENCE, guess.map("from an assumed {:.10g}".format))


def regional_use(factors: pd.DataFrame) -> pd.DataFrame:
    """Its rows, from a grid by region and input."""
    cells = pd.concat(
        {evidence.REGIONAL_TYPE: groups.listed(factors, "factor")}, names=["farm_type"]
    )
    note = "to the survey's regions, and loosely to an even income"
    return rows(cells, "factor", "calibrated", EVIDENCE, note)


def family_wage(base: SectorAccounts | None) -> pd.DataFrame:
    """What each type and size earns for its labour, within the report's bounds (appendix 6)."""
    hired = values(kept("factor_price"))["hired_wage"] * values(kept("farm_norm"))["person_year"]
    pay = pd.Series(hired, groups.counts().index)
    if base:
        earned, number = base.sector.costs.family_labour + base.hidden_cost, base.equilibrium.farms
        sums = pd.DataFrame(
            {"earned": earned * number, "worked": base.sector.factors.family_labour * number},
            pd.MultiIndex.from_tuples(base.sector.layout.farms, names=FARM),
        )
        sums = sums.groupby(["farm_type", "size"]).transform("sum")
        least = hired * assumed("least_pay")["family_labour"]
        pay = (sums["earned"] / sums["worked"]).clip(least, hired)
    note = "what the type and size earns after all rents, and at most the hired wage"
    return rows(pay / 1000, "1000 NOK per person-year", "calibrated", EVIDENCE, note)


def guessed_tables() -> dict[str, pd.DataFrame]:
    """The three tables before the fit."""
    return {
        "factor_use": factor_use(evidence.guesses()),
        "regional_use": regional_use(pd.DataFrame(1.0, regions(), evidence.guesses().columns)),
        "family_wage": family_wage(None),
    }


def tables() -> Iterator[tuple[str, pd.DataFrame]]:
    """The three tables. The model cannot run without them, so guesses first fill a missing one."""
    found = guessed_tables()
    for name, table in found.items():
        if not (DATA / "jordmod" / f"{YEAR}/{name}.csv").exists():
            yield f"{YEAR}/{name}.csv", table
    use, by_region = fitted(solved(found))
    found |= {"factor_use": factor_use(use), "regional_use": regional_use(by_region)}
    found["family_wage"] = family_wage(solved(found))
    yield from ((f"{YEAR}/{name}.csv", table) for name, table in found.items())
