"""What the pages show: the paper's figures 1 and 3, or the multipliers of a shock."""

from collections.abc import Iterator
from pathlib import Path

from nordagri.core.language import message
from nordagri.core.page import Caveat, Chart, Headline, Lever, ModelPage, Showcase, Uncertainty
from nordagri.core.results import Results

_MULTIPLIERS = {
    "output": ("multiplier", "Output, stocks and exports", ["fXa", "fXnf", "fIla", "fE01"]),
    "factors": ("multiplier_percent", "Factor demand", ["fVma", "fVea", "Hqa", "fKnba", "fKnma"]),
    "unit_costs": ("multiplier_percent", "Unit costs", ["pwav", "pwaw"]),
}


def _figures(results: Results) -> Iterator[Chart]:
    data = results.data
    ours, earlier = float(data["coefficient"]), float(data["coefficient_alt"])
    output = {
        "fxa_veg": "crop output, fxa_veg",
        "fxa_veg_corrected": message("less hostkor, at {value:.2f} DKK/kg", value=ours),
        "fxa_veg_corrected_alt": message("less hostkor_alt, at {value:.2f} DKK/kg", value=earlier),
    }
    harvest = {"vhst": "harvest, vhst", "normal": "normal harvest"}
    for name, title, series, note in (
        ("harvest", "Actual and normal harvest", harvest, "As figure 1 of the ADAM paper."),
        ("output", "Crop output and its correction", output, "As figure 3 of the ADAM paper."),
        ("hostkor", "The harvest correction, hostkor", {"hostkor": "hostkor"}, ""),
    ):
        frame = data[list(series)].to_dataframe().dropna().rename(columns=series)
        unit = data[next(iter(series))].units
        yield Chart(name, title, frame, unit, note=note, section="The harvest and the correction")


def _multipliers(results: Results) -> Iterator[Chart]:
    for name, (variable, title, items) in _MULTIPLIERS.items():
        chosen = results[variable].sel(item=items)
        frame = chosen.to_pandas().T
        frame.columns = [f"{m}, {i}" for i, m in zip(items, chosen["meaning"].values, strict=True)]
        unit = str(chosen["unit"].values[0]) if variable == "multiplier" else "per cent"
        if frame.any().any():
            yield Chart(name, title, frame, unit, section="Change from the baseline")


def unshocked(results: Results) -> Results:
    """The baseline that a shock's run holds, as a run of its own."""
    data, rows = results.data, results.summary
    for name in ("multiplier", "multiplier_percent"):
        data[name].values[:] = 0
        rows.loc[rows["variable"] == name, "value"] = 0.0
    data["level"].values[:] = data["baseline"].values
    baseline = rows.loc[rows["variable"] == "baseline", "value"].to_numpy()
    rows.loc[rows["variable"] == "level", "value"] = baseline
    scenario = {"model": results.model, "name": "a normal harvest", "change": []}
    return Results(results.model, data, rows, results.record | {"scenario": scenario})


_ESTIMATE = ModelPage(
    title="What a harvest is worth",
    headlines=(
        Headline("A kilo of harvest", "coefficient"),
        Headline("One per cent of the normal harvest", "hostkor_per_percent"),
        Headline("Harvest against normal", "harvest_percent"),
        Headline("hostkor", "hostkor"),
    ),
    charts=(_figures,),
    recorded={name: name for name in ("series", "sample", "smoothing", "coefficient")},
    inputs_note="That counts the tables of the agriculture block, which the estimates do not use.",
)

PAGE = ModelPage(
    catalogues=Path(__file__).parents[1] / "locale",
    showcase=Showcase("What a harvest is worth: the hostkor estimates", place=30),
    headlines=(
        Headline("Farm output (fXa)", "multiplier", "fXa", is_passing=True),
        Headline("Stockbuilding (fIla)", "multiplier", "fIla", is_passing=True),
        Headline("Food exports (fE01)", "multiplier", "fE01", is_passing=True),
    ),
    caveats=(
        Caveat(
            "The block is fitted to one shock of 0.5 % of output, followed for three years. Larger "
            "shocks and later years are extrapolations.",
            ("multiplier",),
        ),
    ),
    charts=(_multipliers,),
    # Stockbuilding swings around 0, so the levels' per cent changes would mislead.
    details=("multiplier",),
    levers=(
        Lever(
            "The harvest of 2022 against normal",
            "harvest",
            {"year": 2022},
            low=-30,
            high=20,
            operation="set",
            start=0,
            name="harvest",
            group="Weather",
            meaning="How far one year's harvest lies above or below a normal one.",
            raises=("multiplier:fXa", "multiplier:fE01"),
        ),
    ),
    uncertainties=(
        Uncertainty(
            "Value of the harvest",
            "parameters",
            {"parameter": "hostkor_per_percent"},
            low=0.7,
            mode=1,
            high=1.3,
        ),
        Uncertainty(
            "Speed of return",
            "parameters",
            {"parameter": "tfxa"},
            operation="set",
            low=0.05,
            mode=0.15,
            high=0.4,
        ),
        Uncertainty(
            "Share to stocks",
            "parameters",
            {"parameter": "hostkor_to_stocks"},
            operation="set",
            low=0.5,
            high=0.8,
        ),
    ),
    variants={"estimate": _ESTIMATE},
)
