"""Price and volume indices. Time is the last axis of every array, and items the one before it."""

from collections.abc import Callable

import numpy as np

from nordagri.core.errors import InputError, unknown

__all__ = ["chain", "chained_price", "price_index", "price_links", "quantity_index"]

Array = np.ndarray


def _total(values: Array) -> Array:
    return values.sum(axis=-2)


def _basket(p0: Array, p1: Array, basket: Array) -> Array:
    return _total(p1 * basket) / _total(p0 * basket)


def _geometric(p0: Array, p1: Array, weights: Array) -> Array:
    return np.exp(_total(weights * np.log(p1 / p0)) / _total(weights))


def _shares(prices: Array, quantities: Array) -> Array:
    values = prices * quantities
    return values / values.sum(axis=-2, keepdims=True)


def _logarithmic_mean(a: Array, b: Array) -> Array:
    # log1p keeps the digits that log(a) - log(b) loses when the two are close.
    return np.where(a == b, a, (a - b) / np.log1p((a - b) / b))


_FORMULAS: dict[str, Callable[[Array, Array, Array, Array], Array]] = {
    "laspeyres": lambda p0, p1, q0, q1: _basket(p0, p1, q0),
    "paasche": lambda p0, p1, q0, q1: _basket(p0, p1, q1),
    "fisher": lambda p0, p1, q0, q1: np.sqrt(_basket(p0, p1, q0) * _basket(p0, p1, q1)),
    "walsh": lambda p0, p1, q0, q1: _basket(p0, p1, np.sqrt(q0 * q1)),
    "tornqvist": lambda p0, p1, q0, q1: _geometric(p0, p1, _shares(p0, q0) + _shares(p1, q1)),
    "sato_vartia": lambda p0, p1, q0, q1: _geometric(
        p0, p1, _logarithmic_mean(_shares(p0, q0), _shares(p1, q1))
    ),
}


def _compare(formula: str, p0: Array, p1: Array, q0: Array, q1: Array) -> Array:
    if formula not in _FORMULAS:
        raise InputError(unknown("index formula", formula, _FORMULAS))
    with np.errstate(divide="ignore", invalid="ignore"):
        return _FORMULAS[formula](p0, p1, q0, q1)


def price_links(prices: Array, quantities: Array, *, formula: str = "paasche") -> Array:
    """Each period's price level over the one before: one value fewer than there are periods.

    A link is NaN where the formula has no weights, as in a period in which nothing is bought.
    """
    p, q = np.asarray(prices, dtype=float), np.asarray(quantities, dtype=float)
    return _compare(formula, p[..., :-1], p[..., 1:], q[..., :-1], q[..., 1:])


def chain(links: Array, *, base: int = 0) -> Array:
    """Multiply links into an index that is 1 in the period at position ``base``.

    The chain runs outwards from the base, so a missing link loses only the periods beyond it.
    """
    links = np.asarray(links, dtype=float)
    earlier = 1 / np.cumprod(links[..., :base][..., ::-1], axis=-1)[..., ::-1]
    later = np.cumprod(links[..., base:], axis=-1)
    return np.concatenate([earlier, np.ones((*links.shape[:-1], 1)), later], axis=-1)


def chained_price(current: Array, previous_year: Array, *, base: int = 0) -> Array:
    """The chained Paasche price of values at current and at previous-year prices.

    Both kinds of value add up over items, which chained volumes do not. ``current`` divided by the
    result is the chained Laspeyres volume.
    """
    return chain(np.asarray(current)[..., 1:] / np.asarray(previous_year)[..., 1:], base=base)


def price_index(
    prices: Array, quantities: Array, *, formula: str = "paasche", chained: bool = True
) -> Array:
    """A price index that is 1 in the first period.

    ``formula`` is laspeyres, paasche, fisher, walsh, tornqvist or sato_vartia. An index that is not
    chained compares each period directly with the first.
    """
    p, q = np.asarray(prices, dtype=float), np.asarray(quantities, dtype=float)
    if chained:
        index = chain(price_links(p, q, formula=formula))
    else:
        index = _compare(formula, p[..., :1], p, q[..., :1], q)
    if not np.all(np.isfinite(index) & (index > 0)):
        raise InputError(f"the {formula} index is undefined: a value is zero, negative or missing")
    return index


def quantity_index(
    prices: Array, quantities: Array, *, formula: str = "laspeyres", chained: bool = True
) -> Array:
    """A volume index that is 1 in the first period: ``price_index`` with the roles exchanged."""
    return price_index(quantities, prices, formula=formula, chained=chained)
