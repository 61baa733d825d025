"""What an edit of each table changes in KRAM. benchmarks/table_roles.py tries them all."""

from nordagri.core.page import TableRole
from nordagri.kram.inputs.schema import SCHEMA

_COST_ONLY = "Only a cost changes: yields, animals' health and emissions do not depend on it."
_GASES = "Emissions are counted differently. Farms respond only where those are taxed or capped."
_PRICE = "One price changes alone. Other prices that would move with it do not."
_TECHNOLOGY = "It holds at once on every farm, and costs nothing beyond what you have entered."

ROLES = (
    TableRole(
        "crop_cost",
        "behaviour",
        "Only the cost of pesticides changes. No yield is lost when less is spent on them.",
        {"input": "pesticides"},
        "pesticide_cut",
    ),
    TableRole(("crop_cost", "animal_cost"), "behaviour", _COST_ONLY),
    TableRole(
        "input_price",
        "behaviour",
        "Farms change their crops, but use as much pesticide on each hectare as before.",
        {"input": "pesticides"},
        "pesticide_cut",
    ),
    TableRole("input_price", "behaviour", "Each hectare and animal uses as much of it as before."),
    TableRole(("world_price", "factor_price"), "behaviour", _PRICE),
    TableRole(
        "weather",
        "behaviour",
        "Farmers never foresee weather, however long it lasts, so they do not adapt to it.",
    ),
    TableRole(("crop_parameter", "animal_parameter"), "behaviour", where={"parameter": "payment"}),
    TableRole(
        (
            *("crop_parameter", "animal_parameter", "animal_output", "milk_function"),
            *("manure_parameter", "spreading", "crop_progress", "animal_progress"),
        ),
        "behaviour",
        _TECHNOLOGY,
    ),
    TableRole(
        "catch_crop",
        "behaviour",
        "The required share is of the land that has room for a catch crop, so grass is exempt.",
        {"parameter": "requirement"},
    ),
    TableRole(("emission_factor",), "accounts", _GASES),
    TableRole(
        "capital_parameter",
        "behaviour",
        where={"parameter": "interest_paid"},
        lever="interest_rate",
    ),
    TableRole(
        "animal_capital",
        "behaviour",
        "The accounts value all houses at the new price at once, though few are rebuilt each year.",
    ),
    TableRole(
        "capital_parameter",
        "behaviour",
        "Farms have no debts or credit limits of their own, so none goes bankrupt.",
    ),
    TableRole(
        (
            *("policy", "national_policy", "export_policy", "quota", "tax", "catch_crop"),
            *("national_cap", "national_cut", "regional_cap", "measure_policy"),
            *("consumption_tax", "coastal_policy", "catchment_policy"),
            *("land_policy", "land_target", "regional_land_target", "retired_land"),
            *("animal_measure", "manure_measure", "spreading_measure", "fertiliser_measure"),
        ),
        "behaviour",
    ),
    # A table that takes no year holds for the base year too.
    TableRole(tuple(spec.name for spec in SCHEMA.tables if not spec.dated), "calibration"),
)
