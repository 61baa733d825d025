"""Box 1: where the output goes. Million 2010 DKK, but for Xa_il, which is in current prices."""

from nordagri.adam_harvest.inputs.parameters import Parameters


def food_processing(fXa_normal: float, last_fXa_normal: float, last_fXnf: float) -> float:
    """Food processing ignores the harvest, since Danish grain is mostly feed."""
    return last_fXnf * fXa_normal / last_fXa_normal


def stocks(
    p: Parameters,
    fXa: float,
    pxa: float,
    hostkor: float,
    last_hostkor: float,
    last_hostkor_before: float,
    last_sales: float,
    last_sales_change: float,
) -> dict[str, float]:
    """Stocks follow sales, and take in part of a harvest to release it over two years.

    Sales are output less stockbuilding, so fIla stands on both sides and is solved for. The release
    is itself a change in sales, which stocks go on answering, ever more weakly, in later years.
    """
    harvest = p.hostkor_to_stocks * (hostkor - last_hostkor / 2 - last_hostkor_before / 2)
    now, later = p.stock_response * p.stock_first_year, p.stock_response * (1 - p.stock_first_year)
    fIla = (now * (fXa - last_sales) + later * last_sales_change + harvest) / (1 + now)
    sales = fXa - fIla
    return {"fIla": fIla, "Xa_il": pxa * fIla, "sales": sales, "sales_change": sales - last_sales}


def exports(
    p: Parameters,
    sales: float,
    fXnf: float,
    home_use: float,
    hostkor: float,
    last_fXnf: float,
    last_hostkor: float,
    last_hostkor_before: float,
) -> dict[str, float]:
    """Exports follow farm sales and food output; our fitted stand-in for ADAM's input-output."""
    supply = p.exports_per_farm_output * sales + p.exports_per_food_output * fXnf
    fE01 = supply - home_use - p.later_home_use * last_fXnf
    return {"fE01": fE01, "fE01k": fE01 - (hostkor + last_hostkor + last_hostkor_before) / 3}
