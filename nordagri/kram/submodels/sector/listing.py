"""The sector programme as the manual lists it."""

from nordagri.core.symbols import Listing, Symbol
from nordagri.kram.submodels.sector.constraints import FAMILIES
from nordagri.kram.submodels.sector.profit import TERMS
from nordagri.kram.submodels.sector.symbols import AMOUNTS, RATIOS, SETS, VARIABLES

LISTINGS = (
    Listing(
        "Index sets",
        "These are the sets of [KRAM's](../models/kram.md#sector) sector programme. Each holds "
        "only the entries that exist: a group has no variable for a crop that it does not grow.",
        SETS,
    ),
    Listing(
        "Variables",
        "The Pyomo model holds them in thousands. The last five are zero at the fixed point.",
        VARIABLES,
    ),
    Listing(
        "Terms of profit",
        "A unit of a variable earns the sum of its terms. `sector/profit.py` has their formulas.",
        {name: Symbol("", "DKK a unit", meaning) for name, meaning in TERMS.items()},
    ),
    Listing(
        "Amounts",
        "The Pyomo model holds these in thousands too. An infinite bound switches its rule off.",
        AMOUNTS,
    ),
    Listing("Ratios", "A load is in tonnes of CO2e, or kg of nitrogen or phosphorus.", RATIOS),
    Listing(
        "Constraints",
        "Each is one function of `sector/constraints.py`. The unit is that of its rows.",
        {name: family.symbol for name, family in FAMILIES.items()},
    ),
)
