"""Section 2: the normal harvest, and how it is revised as years are added."""

import pandas as pd
from statsmodels.tsa.filters.hp_filter import hpfilter

# A trend through fewer years says too little to be worth following through its revisions.
_YEARS_IN_FIRST_VINTAGE = 6


def normal_harvest(vhst: pd.Series, smoothing: float) -> pd.Series:
    """The Hodrick-Prescott trend of the harvest, in million kg; ``smoothing`` is λ."""
    _, trend = hpfilter(vhst.to_numpy(), lamb=smoothing)
    return pd.Series(trend, index=vhst.index)


def deviation_vintages(vhst: pd.Series, smoothing: float) -> pd.DataFrame:
    """vhst - normal by year (rows), as it looked when the data ended in each year (columns)."""
    ends = vhst.index[min(_YEARS_IN_FIRST_VINTAGE, len(vhst)) - 1 :]
    vintages = {end: vhst.loc[:end] - normal_harvest(vhst.loc[:end], smoothing) for end in ends}
    return pd.DataFrame(vintages).rename_axis(index="year", columns="vintage")
