"""A policy against its base, in one step."""

from nordagri.studies.effects.api import effect

__all__ = ["effect"]
