"""Sums of money that a run gives in two ways, and that must agree."""

from nordagri.core.results import Results


def identities(results: Results) -> dict[str, tuple[float, float]]:
    """Each pair is in million NOK."""
    data = results.data
    schemes = data["budget_support"].drop_sel(scheme=["basic", "targets", "processing"])
    received = data["farm_support"].sel(scheme=schemes["scheme"])
    welfare = data["welfare"].to_series()
    return {
        "the payments to farms": (float(received.sum()), float(schemes.sum())),
        "the taxes on emissions": (
            float(data["emission_tax"].sum()),
            float(welfare["emission_tax_revenue"]),
        ),
    }
