"""Section 4: the baseline, a path of steady growth with normal harvests, in closed form."""

from nordagri.adam_harvest.inputs.parameters import Parameters
from nordagri.adam_harvest.inputs.schema import FACTORS


def steady_state(p: Parameters, year: int) -> dict[str, float]:
    """The exogenous variables of a year, and every value that the next year looks back on."""
    base = p.baseline
    volume, prices = p.index("growth", year), p.index("inflation", year)
    fXa = base["fXa"] * volume
    use = {factor: p.intensity(factor, year) * fXa for factor in FACTORS}
    price = {name: base[name] * prices for name in ("pvma", "pvea", "uiba", "uima")}
    la = base["la"] * prices * p.index("productivity_growth", year)
    Spz = base["Spz"] * prices * fXa
    variable_cost = la * use["Hqa"] + price["pvma"] * use["fVma"] + price["pvea"] * use["fVea"]
    full_cost = variable_cost + price["uiba"] * use["fKnba"] + price["uima"] * use["fKnma"] + Spz

    # With steady growth, stockbuilding is a fixed share of sales.
    back = 1 / (1 + base["growth"])
    weights = p.stock_first_year + (1 - p.stock_first_year) * back
    sales = fXa / (1 + p.stock_response * weights * (1 - back))
    fXnf = base["fXnf"] * fXa
    supply = (
        p.exports_per_farm_output * sales
        + (p.exports_per_food_output - p.later_home_use * back) * fXnf
    )
    return {
        **dict.fromkeys(("fXa", "fXae", "fXaw", "fXa_normal"), fXa),
        **dict.fromkeys(("hostkor", "hostkor_before"), 0.0),
        **use,
        **{f"{factor}w": level for factor, level in use.items()},
        **price,
        "pvma_trend": price["pvma"],
        "la": la,
        "Spz": Spz,
        "pxa": p.pxa * prices,
        "pne01": prices,
        "kfxa": full_cost / fXa / prices,
        "pwav": variable_cost / fXa,
        "fXnf": fXnf,
        "sales": sales,
        "sales_change": sales * (1 - back),
        "home_use": supply - base["fE01"] * volume,
    }
