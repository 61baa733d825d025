"""JORDMOD's schema. The bundled files hold the policy of 1998, in 1998 NOK."""

from nordagri.core.inputs import Fill, Inputs, Schema, package_folder
from nordagri.core.prices import Prices
from nordagri.jordmod.inputs import calibration, emissions, farms, limits, markets, support
from nordagri.jordmod.inputs.sets import SETS

_THEMES = (farms, support, markets, limits, emissions, calibration)


def _money(inputs: Inputs) -> Prices:
    return Prices.of_money("NOK", int(inputs.edition))


SCHEMA = Schema(
    "jordmod",
    package_folder("nordagri", "data", "jordmod"),
    SETS,
    tuple(table for theme in _THEMES for table in theme.TABLES),
    fill=Fill("calibration", calibration.calibrated_rows),
    edition="1998",
    money=_money,
)
