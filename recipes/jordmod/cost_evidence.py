"""What is known of farms' costs: NIBIO's farm survey, the sector's accounts, and incomes."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from nordagri.jordmod.outputs.income import farm_of_size
from nordagri.jordmod.submodels.accounts import SectorAccounts
from recipes.jordmod import comparisons, rents
from recipes.jordmod.figures import YEAR, accounts, assumed, figures, kept, regions, source, values

# The items of the sector's accounts, and of the farm survey, that make up each input.
IN_ACCOUNTS = {
    "machine_costs": ["machine_maintenance", "fuel"],
    "livestock_costs": ["veterinary", "insemination"],
    "building_costs": ["building_maintenance", "electricity", "other_costs"],
    "area_costs": ["seed", "plant_protection"],
}
IN_SURVEY = {
    **{name: [name] for name in ("family_labour", "hired_labour", "buildings", "livestock")},
    "machinery": ["machinery", "tractors"],
    "machine_costs": ["fix_machine_upkeep", "fix_tractor_upkeep", "fix_fuel", "fix_machine_hire"],
    "livestock_costs": ["var_livestock"],
    "building_costs": ["fix_building_upkeep", "fix_other"],
    "area_costs": ["var_seed", "var_plant_protection", "var_preservatives", "fix_land_upkeep"],
}
SURVEY_REGIONS = {
    "east_lowland": ["east_lowland_1", "east_lowland_3"],
    "east_other": ["east_valleys"],
}
REGIONAL_TYPE = "dairy"
"""The one type whose costs differ by region, here as in the report: no other has the evidence."""


def guesses() -> pd.DataFrame:
    """The first guesses by enterprise and term, with a column for each input."""
    return source("cost_guesses").set_index(["enterprise", "term"]).fillna(0.0)


@dataclass(frozen=True)
class Sample:
    """By farm: what it has of each term of the guesses, and 1 where a region moves its costs."""

    terms: np.ndarray
    region: np.ndarray

    @classmethod
    def of(cls, farms: pd.DataFrame, overhead: np.ndarray | float, sizes: pd.DataFrame) -> "Sample":
        """From each farm's `farm_type` and `region`, and its size in every enterprise."""
        constant = pd.get_dummies(farms["farm_type"]).mul(overhead, axis=0)
        terms = pd.concat({"constant": constant, "scale": sizes}, axis=1).swaplevel(axis=1)
        region = farms["region"].where(farms["farm_type"] == REGIONAL_TYPE)
        return cls(
            terms.reindex(columns=guesses().index).fillna(0).to_numpy(float),
            pd.get_dummies(region).reindex(columns=regions(), fill_value=False).to_numpy(float),
        )


def survey() -> tuple[Sample, pd.DataFrame]:
    """The survey's mean farms by size or region, and their inputs in the base year's prices."""
    found, price = source("farm_survey"), figures("price_indices", "year", item="all_costs")
    in_nok = (
        found["unit"].map({"NOK": 1, "1000_NOK": 1000}) * price[YEAR] / found["year"].map(price)
    )
    found = found.assign(value=found["value"] * in_nok.fillna(1)).query("year >= 2022")
    farms = found.pivot_table(
        "value", ["farm_type", "region", "size_decares"], "item"
    ).reset_index()
    young = (farms["heifers_calves"] + farms["bulls"]) / farms["cows"]
    farms = farms.assign(
        farm_type=farms["farm_type"].replace({"pig_grain": "pig"}),
        region=farms["region"].map(lambda name: SURVEY_REGIONS.get(name, name)),
        hired_labour=farms["labour"] - farms["family_labour"],
        young_cattle=farms["cows"] * young.fillna(young.mean()),
    )
    farms = farms.dropna(subset="area").explode("region", ignore_index=True)
    grass = farms["roughage_area"].fillna(farms["area"]).where(farms["farm_type"] != "pig", 0)
    sizes = {
        "dairy": farms["cows"],
        "bull": farms["young_cattle"],
        "sheep": farms["winter_fed_sheep"],
        "goat": farms["goats"],
        "pig": farms["piglets_saleable"] * assumed("carcass_weight")["slaughter_pig"],
        "roughage": grass,
        "grain": farms["area"] - grass,
    }
    used = {name: farms[items].sum(axis=1, skipna=False) for name, items in IN_SURVEY.items()}
    return Sample.of(farms, 1.0, pd.DataFrame(sizes)), pd.DataFrame(used)


def model_farms(base: SectorAccounts) -> Sample:
    """The model's groups."""
    layout = base.sector.layout
    farms = pd.DataFrame(layout.farms, columns=["farm_type", "size", "region"])
    overhead = values(kept("overhead"))[[farm[:2] for farm in layout.farms]].to_numpy()
    sizes = pd.DataFrame(base.sector.farms.herds.size, columns=list(layout.labels("enterprise")))
    return Sample.of(farms, overhead, sizes)


def sector_totals() -> pd.Series:
    """Hours and NOK of each input on the farms that the model has."""
    value, quantity = accounts("value"), accounts("quantity")
    family, hours = rents.result()["family_person_years"], values(kept("farm_norm"))["person_year"]
    whole = pd.Series({name: value[items].sum() * 1e6 for name, items in IN_ACCOUNTS.items()})
    whole["family_labour"] = family * hours
    whole["hired_labour"] = (quantity["labour"] * 1000 - family) * hours
    whole["buildings"] = quantity["building_capital"] * 1e6
    whole["machinery"] = quantity["machine_capital"] * 1e6
    return whole * assumed("share_in_model")[whole.index]


def incomes(base: SectorAccounts) -> tuple[np.ndarray, pd.DataFrame]:
    """Farms as weights by group, with the income that each should have and its tolerance.

    District support is meant to even out incomes, and the report's dairy farms required much the
    same pay in all regions. So the dairy reference farm is also aimed at in each region, loosely.
    """
    aims = comparisons.incomes().query("target == 'yes'")
    aims["tolerance"] = np.where(aims["farm_type"] == "", "sector_income", "reference_farm")
    dairy = aims[aims["farm_type"] == REGIONAL_TYPE]
    even = dairy.assign(farm="even incomes", tolerance="even_income")
    aims = pd.concat([aims, *(even.assign(regions=region) for region in regions())])
    groups = base.sector.layout, base.equilibrium.farms, base.sector.farms.scale
    weights = [farm_of_size(*groups, f.farm_type, f.size, f.regions) for f in aims.itertuples()]
    return np.array(weights), aims.assign(tolerance=aims["tolerance"].map(assumed("tolerance")))
