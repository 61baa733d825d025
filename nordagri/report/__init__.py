"""Figures and reports of finished runs. Each model's figures are in the module of its name."""

from nordagri.report.api import plots, save

__all__ = ["plots", "save"]
