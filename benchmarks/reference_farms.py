"""How well JORDMOD's costs predict a reference farm that the fit has not seen.

Run from the repository's root: python -m benchmarks.reference_farms
"""

from nordagri.jordmod.outputs import validation_2024
from nordagri.jordmod.submodels.accounts import SectorAccounts
from recipes.jordmod import comparisons, cost_fit


def fitted_without(aim: str) -> SectorAccounts:
    """The base year, with costs fitted to all the other evidence."""
    tables = cost_fit.guessed_tables()
    use, by_region = cost_fit.fitted(cost_fit.solved(tables), without=aim)
    tables["factor_use"] = cost_fit.factor_use(use)
    return cost_fit.solved(tables | {"regional_use": cost_fit.regional_use(by_region)})


def main() -> None:
    """Print each aim's error when it is left out, and dairy's spread without its aim."""
    for farm in comparisons.incomes().query("target == 'yes'")["farm"]:
        error = validation_2024.incomes(fitted_without(farm)).loc[farm, "error, %"]
        print(f"{farm}: {error:+.0f} %")
    run = fitted_without("even incomes")
    income = run.annual_result / run.sector.factors.family_labour
    own = [farm[:2] == ("dairy", "l") for farm in run.sector.layout.farms]
    print(f"dairy_l between regions: a factor of {income[own].max() / income[own].min():.2f}")


if __name__ == "__main__":
    main()
