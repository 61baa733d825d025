"""Figures and reports of finished runs, drawn from what each model declares."""

from nordagri.report.api import plots, save

__all__ = ["plots", "save"]
