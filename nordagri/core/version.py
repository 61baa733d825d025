"""The release. It stands in the lowest layer, since stored files record it."""

__version__ = "0.3.0"
