"""A released name for a figure that its model owns. Nothing in this package imports it."""

from nordagri.ces_calib.outputs.figure import plot_productivity

__all__ = ["plot_productivity"]
