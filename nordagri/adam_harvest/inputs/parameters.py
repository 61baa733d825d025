"""The block's coefficients and the settings of the estimates, gathered from the tables."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import get_type_hints

from nordagri.core.inputs import Inputs


@dataclass(frozen=True)
class Parameters:
    """What the equations call ``p``. Each field is a row of a table, or a whole table."""

    tfxa: float
    hostkor_to_stocks: float
    hostkor_per_percent: float
    correct_unit_costs: float
    counter_shock: float
    ekpfxa: float
    elpfxa: float
    material_price_response: float
    stock_response: float
    stock_first_year: float
    pxa: float
    exports_per_farm_output: float
    exports_per_food_output: float
    later_home_use: float
    adjustment: Mapping[tuple[str, str], float]
    baseline: Mapping[str, float]

    @classmethod
    def from_inputs(cls, inputs: Inputs) -> "Parameters":
        """The tables with the scenario's changes, which hold for baseline and shock alike."""
        tables = ("parameters", "switches", "fitted")
        return cls(
            **{name: value for table in tables for name, value in inputs.table(table).items()},
            adjustment=dict(inputs.table("adjustment").items()),
            baseline=dict(inputs.table("baseline").items()),
        )

    def index(self, rate: str, year: int) -> float:
        """``growth``, ``productivity_growth`` or ``inflation`` compounded from the base year."""
        return (1 + self.baseline[rate]) ** (year - self.baseline["year"])

    def intensity(self, factor: str, year: int) -> float:
        """Desired use of a factor per unit of output. Only labour's falls over time."""
        saved = self.index("productivity_growth", year) if factor == "Hqa" else 1.0
        return self.baseline[factor] / saved


@dataclass(frozen=True)
class Settings:
    """The table ``estimation``: the paper's sample, and the defaults of the estimates."""

    smoothing: float
    first_year: int
    first_year_equation_3: int
    first_year_filter: int
    last_year: int
    price_year: int
    earlier_coefficient: float
    robust_lags: int
    least_whole_harvest: float

    @classmethod
    def from_inputs(cls, inputs: Inputs) -> "Settings":
        """Years and lags are whole numbers."""
        table = inputs.table("estimation")
        return cls(**{name: kind(table[name]) for name, kind in get_type_hints(cls).items()})
