"""The manual's list of JORDMOD's symbols, gathered from where each is declared."""

from nordagri.core.symbols import Listing, Symbol, constraint_symbol, symbols_of
from nordagri.jordmod.submodels.equations import CONSTRAINTS, VARIABLES
from nordagri.jordmod.submodels.objective import TERMS
from nordagri.jordmod.submodels.parameters import Coefficients, Numbers

LISTINGS = (
    Listing(
        "Variables",
        "A `farm` is a farm type, size and region, and a `route` a product, origin and "
        "destination. `final` is a product that people buy, and a `limit` is a land class or the "
        "milk quota. A unit is a kg, a litre or a head.",
        VARIABLES,
    ),
    Listing(
        "Terms of the objective",
        "The objective is what consumption is worth to buyers, less these terms and the hidden "
        "costs. Each is a cost for one unit of the variables that it runs over, and an income is "
        "below zero. Economic surplus leaves out the transfers.",
        {
            name: Symbol(" ".join(term.variables), f"NOK, a {term.kind}", term.meaning)
            for name, term in TERMS.items()
        },
    ),
    Listing(
        "Constraints",
        "Each is a function of the same name in `jordmod/submodels/equations.py`.",
        {rule.__name__: constraint_symbol(rule, *about) for rule, about in CONSTRAINTS.items()},
    ),
    Listing(
        "Parameters",
        "They are worked out from the tables for each run.",
        symbols_of(Numbers) | symbols_of(Coefficients),
    ),
)
