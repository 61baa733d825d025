"""The policies that have a name, in each base year."""

from nordagri.core.page import Lever

_AREA = ("area_rate", "landscape_rate")
_OPERATING = ("dairy_operating_rate", "suckler_operating_rate", "small_dairy_rate")
_GRAZING = ("pasture_rate", "outfield_rate")
_PRICE_SUPPORT = ("basic_support", "regional_support")
SUPPORT = (
    *(*_AREA, "headage_rate", *_OPERATING, *_GRAZING),
    *("relief_rate", *_PRICE_SUPPORT, "other_support"),
)
"""Every table of rates. At zero they leave no budget support."""
_RED_MEAT = {"product": ["beef", "pork", "sheep_meat"]}
PRICE_SUPPORT_1998 = (*_PRICE_SUPPORT, "milk_support")

LEVERS_1998 = (
    Lever("Area payments", "area_rate", low=-100, high=100),
    Lever("Headage payments", "headage_rate", low=-100, high=100),
    Lever("Price support", PRICE_SUPPORT_1998, low=-100, high=100),
    Lever("Tariffs", ("tariff", "quota_tariff"), low=-100, high=50),
    Lever("World prices", "world_price", low=-50, high=50),
    Lever(
        "Tax on emissions",
        "emission_tax",
        {"indicator": "co2e"},
        low=0,
        high=2000,
        operation="set",
        unit="NOK/t CO2e",
        start=0,
    ),
    Lever(
        "Least land in use",
        "land_use_floor",
        {"group": "total"},
        low=7,
        high=9.5,
        operation="set",
        unit="million decares",
    ),
    Lever("Crop yields", "crop_yield", low=-20, high=20),
)

# fmt: off
LEVERS_2024 = (
    Lever("All budget support", SUPPORT, low=-100, high=50),
    Lever("Area and landscape payments", _AREA, low=-100, high=100),
    Lever("Headage payments", "headage_rate", low=-100, high=100),
    Lever("Operating grants", _OPERATING, low=-100, high=100),
    Lever("Grazing payments", _GRAZING, low=-100, high=100),
    Lever("Price support", _PRICE_SUPPORT, low=-100, high=100),
    Lever("Tariffs", "tariff", low=-100, high=50),
    Lever("Grain prices held by the tariff", "threshold_price", low=-20, high=30),
    Lever("World prices", "world_price", low=-50, high=100),
    Lever("Milk quotas", "milk_quota", low=-30, high=30),
    Lever("Tax on emissions", "emission_tax", {"indicator": "co2e"},
          low=0, high=3000, operation="set", unit="NOK/t CO2e", start=0),
    Lever("Cap on emissions", "emission_cap", {"group": "total", "indicator": "co2e"},
          low=2.5, high=4.2, operation="set", unit="million t CO2e"),
    Lever("Least self-sufficiency on Norwegian feed", "self_sufficiency_floor",
          {"measure": "on_norwegian_feed"}, low=42, high=58, operation="set"),
    Lever("Demand for red meat", "demand_shift", _RED_MEAT, low=-50, high=25),
    Lever("Demand for poultry", "demand_shift", {"product": "poultry_meat"}, low=-25, high=50),
    Lever("Fertiliser price", "fertiliser_price", low=-50, high=150),
    Lever("Crop yields", "crop_yield", low=-20, high=20),
)
# fmt: on
