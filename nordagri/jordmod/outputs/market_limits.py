"""Where a market of 2024 has changed its way of clearing, which decides who bears a policy."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from nordagri.core.language import message
from nordagri.jordmod.inputs.layout import Layout
from nordagri.jordmod.outputs.caveats import words

_TRACE, _LEAST = 0.005, 0.45  # of a market, and million kg
_NEAR, _WHEAT_LOSES = 0.03, 0.1  # NOK a kg
_MUCH_WHEAT = 20  # million kg
_WORTH_SAYING = 50  # million NOK, beside a long-run answer


def market_limits(values: Mapping[str, Any], held: Mapping[str, Any] | None) -> Iterator[str]:
    """``held`` is the first year of the same policy, and may be ``values`` itself."""
    yield from _grain_prices(values)
    yield from _trade(values)
    yield from _wheat(values)
    if held:
        yield from _regulation(held, is_asked=held is values)


def _listed(layout: Layout, amounts: np.ndarray, which: np.ndarray, digits: int = 1) -> str:
    """Products with their amounts, the largest first."""
    order = sorted(np.flatnonzero(which), key=lambda p: -amounts[p])
    return words(*(f"{layout.labels('product')[p]} ({amounts[p]:.{digits}f})" for p in order))


def _is_large(values: Mapping[str, Any], amounts: np.ndarray) -> np.ndarray:
    """Among the final products."""
    eaten = values["consumption"].array()
    return (eaten > 0) & (amounts > np.maximum(_TRACE * eaten, _LEAST))


def _grain_prices(values: Mapping[str, Any]) -> Iterator[str]:
    layout, trade = values["layout"], values["trade"]
    price = values["accounts"].price[layout.port]
    target = values["threshold_price"].array(np.nan) - values["indexing"].more_write_down
    gap, is_low = np.abs(price - target), price < target - _NEAR
    in_surplus = is_low & (price < trade.world_price + trade.tariff - _NEAR)
    if in_surplus.any():
        yield message(
            "Norway grows more grain than it needs, and a tariff cannot hold the price of a "
            "surplus. Growers get less than the target price, in NOK a kg: {products}.",
            products=_listed(layout, gap, in_surplus, 2),
        )
    if (undercut := is_low & ~in_surplus).any():
        yield message(
            "The tariff on grain is at its limit, and too low to hold the target price. Growers "
            "get less, in NOK a kg: {products}.",
            products=_listed(layout, gap, undercut, 2),
        )
    if (dear := np.minimum(price, trade.world_price + trade.tariff) > target + _NEAR).any():
        yield message(
            "Imported grain costs more than the target price even with no tariff, and Norwegian "
            "grain follows it. Growers get more than the target, in NOK a kg: {products}.",
            products=_listed(layout, gap, dear, 2),
        )


def _wheat(values: Mapping[str, Any]) -> Iterator[str]:
    """A swap of crops has an assumed cost, and one direction."""
    run, base, port = values["accounts"], values["base_year"], values["layout"].port
    now, before = run.sector.industry, base.sector.industry
    gain = now.recipe @ np.nan_to_num(run.price[port] - base.price) + now.support - before.support
    if not values["first_year"] and (gain[run.sector.is_swap] < -_WHEAT_LOSES).any():
        yield message(
            "Milling wheat now pays less against feed grain, but the model moves no land from the "
            "one to the other. So it shows too much food grain and too little feed grain."
        )
    swapped = np.maximum(run.crop_swap, 0).sum()
    if swapped > _MUCH_WHEAT:
        yield message(
            "Farms grow {swapped:,.0f} million kg of milling wheat in place of feed grain. Its "
            "cost is assumed, and it is placed where wheat is grown today.",
            swapped=swapped,
        )


def _trade(values: Mapping[str, Any]) -> Iterator[str]:
    layout, solved, trade = values["layout"], values["equilibrium"], values["trade"]
    charged = values["accounts"].sector.trade
    imported = _is_large(values, solved.imports) & (charged.tariff >= trade.tariff)
    for target, dual in zip(values["accounts"].sector.targets, solved.target_dual, strict=True):
        if dual and target.kind == "import_ceiling":
            imported[layout.at("product", target.product)] = False
    if imported.any():
        yield message(
            "Imports come in beyond the quotas, and set the Norwegian price. In million kg: "
            "{products}.",
            products=_listed(layout, solved.imports, imported),
        )
    exported = _is_large(values, solved.exports) & (charged.stock_loss < _NEAR)
    is_full = solved.exports > (1 - _TRACE) * trade.export_limit
    if (exported & ~is_full).any():
        yield message(
            "Exports start, and the price abroad sets the Norwegian one. In million kg: "
            "{products}.",
            products=_listed(layout, solved.exports, exported & ~is_full),
        )
    if (exported & is_full).any():
        yield message(
            "Exports reach their assumed limit (`export_limit`), so the Norwegian price is below "
            "the world's. In million kg: {products}.",
            products=_listed(layout, solved.exports, exported & is_full),
        )


def _regulation(held: Mapping[str, Any], *, is_asked: bool) -> Iterator[str]:
    run, layout, solved = held["accounts"], held["layout"], held["equilibrium"]
    trade = run.sector.trade
    stored = _is_large(held, solved.exports) & (trade.stock_loss >= _NEAR)
    loss = (trade.stock_loss * solved.exports) @ stored
    if loss > (0 if is_asked else _WORTH_SAYING):
        yield message(
            "In the first year, market regulation stores a surplus to hold up prices, and farms "
            "pay {loss:,.0f} million NOK for the loss on it. In million kg, shown as exports: "
            "{products}.",
            loss=loss,
            products=_listed(layout, solved.exports, stored),
        )
    beyond = run.imports - trade.import_quota
    if (short := _is_large(held, beyond) & (trade.tariff < held["trade"].tariff)).any():
        yield message(
            "In the first year, the state lowers tariffs to meet a shortage, which holds prices "
            "down. It collects {duty:,.0f} million NOK on these imports, in million kg: "
            "{products}.",
            duty=(np.maximum(trade.tariff, 0) * solved.imports) @ short,
            products=_listed(layout, beyond, short),
        )
    if is_asked and (grain := solved.exports @ (held["threshold_price"].array() > 0)) > 1:
        yield message(
            "Mills cannot use {stored:,.0f} million kg of grain. It is stored to hold the price, "
            "and shows as exports. The cost of storing it is left out.",
            stored=grain,
        )
