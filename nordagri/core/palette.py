"""Okabe and Ito's colours, for colour-blind readers. Neighbours differ in lightness too."""

from itertools import cycle
from typing import Any

BLUE, VERMILION, GREY = "#0072B2", "#D55E00", "#6B6B6B"
COLOURS = (BLUE, "#E69F00", "#009E73", "#CC79A7", "#56B4E9", VERMILION, "#F0E442", GREY)
PURPLE, SLATE = "#6A4C93", "#7D8A94"
TONES = {1: (VERMILION, BLUE), -1: (BLUE, VERMILION), 0: (SLATE, PURPLE)}
"""The colours of a fall and a rise, by whether more is better (1), worse (-1) or neither (0)."""
NEUTRAL_LINES = ((PURPLE, "-"), ("#009E73", "-."), ("#B8860B", ":"), ("#CC79A7", "-"), ("k", "-."))
"""For runs and parties, which must not have the colours of better and worse."""
_LINE_COLOURS = (BLUE, VERMILION, "#009E73", "#E69F00", "#CC79A7", "#56B4E9", "#000000", GREY)
_DASHES = ("-", "--", "-.", (0, (1, 1)), (0, (5, 1, 1, 1, 1, 1)))
LINE_STYLES: tuple[tuple[str, Any], ...] = tuple(zip(_LINE_COLOURS, cycle(_DASHES)))
