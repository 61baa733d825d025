"""Sums of money that a run gives in two ways, and that must agree."""

from nordagri.core.results import Results
from nordagri.jordmod.outputs.page import FARMS, gain_of


def identities(results: Results) -> dict[str, tuple[float, float]]:
    """Each pair is in million NOK."""
    data = results.data
    schemes = data["budget_support"].drop_sel(scheme=["basic", "targets", "processing"])
    received = data["farm_support"].sel(scheme=schemes["scheme"])
    welfare = data["welfare"].to_series()
    sums = {
        "the payments to farms": (float(received.sum()), float(schemes.sum())),
        "the taxes on emissions": (
            float(data["emission_tax"].sum()),
            float(welfare["emission_tax_revenue"]),
        ),
    }
    if "family_labour" in data:
        # With farms held, only the first term moves: farms gain just what their income does.
        own_pay = data["family_wage"].fillna(0) * data["family_labour"] + data["hidden_cost"]
        kept = data["farm_income"].sum() - (data["farms"] * own_pay).sum() / 1e6
        kept += data["producer_surplus"].sel(source="pmp_rent")
        sums["the gains of farms"] = gain_of(FARMS, results), float(kept)
    return sums
