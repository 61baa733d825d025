"""What moves a tariff when no one has changed it: the world price, and the write-down of grain."""

from dataclasses import dataclass

import numpy as np

from nordagri.core.tables import Table
from nordagri.jordmod.inputs.layout import Layout
from nordagri.jordmod.inputs.reuse import reused


@dataclass(frozen=True, eq=False)
class TariffIndexing:
    """By product: a factor on the tariff, and the NOK a kg by which its write-down has risen."""

    factor: np.ndarray
    more_write_down: np.ndarray


@reused
def fixed_tariffs(layout: Layout) -> TariffIndexing:
    """The tariffs of 1998 are all in kroner."""
    none = np.zeros(len(layout.sets["product"]))
    return TariffIndexing(none + 1, none)


@reused
def indexed_tariffs(
    layout: Layout,
    percent_tariff: Table,
    world_price: Table,
    base_world_price: Table,
    write_down: Table,
    basic_support: Table,
    base_basic_support: Table,
) -> TariffIndexing:
    """A tariff in per cent follows the world price, and that on grain follows the write-down.

    The write-down is paid to those who buy grain. Growers get the target price whatever it is, so
    it is the price to mills that moves, for Norwegian and imported grain alike.
    """
    base = base_world_price.array()
    follows = (percent_tariff.array() > 0) & (base > 0)
    factor = np.divide(world_price.array(), base, out=np.ones(len(base)), where=follows)
    more = np.zeros(len(base))
    for product, is_written_down in write_down.items():
        rise = basic_support.get(product) - base_basic_support.get(product)
        more[layout.at("product", product)] = is_written_down * rise
    return TariffIndexing(factor, more)
