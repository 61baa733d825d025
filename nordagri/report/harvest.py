"""The harvest model's plots: the paper's figures 1 and 3, or the multipliers of a shock."""

from nordagri.core.results import Results
from nordagri.report import charts
from nordagri.report.page import Block, Plot, Section

_MULTIPLIERS = {
    "output": ("multiplier", "Output, stocks and exports", ["fXa", "fXnf", "fIla", "fE01"]),
    "factors": ("multiplier_percent", "Factor demand", ["fVma", "fVea", "Hqa", "fKnba", "fKnma"]),
    "unit_costs": ("multiplier_percent", "Unit costs", ["pwav", "pwaw"]),
}


def sections(results: Results) -> list[Section]:
    """The plots of an estimate or of a shock."""
    if "fxa_veg_corrected" in results:
        return [Section("The harvest and the correction", _estimate(results))]
    if "multiplier" in results:
        return [Section("Change from the baseline", _shock(results))]
    return []


def _estimate(results: Results) -> list[Plot]:
    data = results.data
    ours, earlier = float(data["coefficient"]), float(data["coefficient_alt"])

    def plot(name: str, title: str, series: dict[str, str], note: str = "") -> Plot:
        frame = data[list(series)].to_dataframe().dropna().rename(columns=series)
        return Plot(name, charts.lines(frame, title, data[next(iter(series))].units), note)

    output = {
        "fxa_veg": "fxa_veg",
        "fxa_veg_corrected": f"less hostkor, at {ours:.2f} DKK/kg",
        "fxa_veg_corrected_alt": f"less hostkor_alt, at {earlier:.2f} DKK/kg",
    }
    harvest = {"vhst": "harvest, vhst", "normal": "normal harvest"}
    return [
        plot("harvest", "Actual and normal harvest", harvest, "As figure 1 of the ADAM paper."),
        plot("output", "Crop output and its correction", output, "As figure 3 of the ADAM paper."),
        plot("hostkor", "The harvest correction, hostkor", {"hostkor": "hostkor"}),
    ]


def _shock(results: Results) -> list[Block]:
    found, unmoved = [], []
    for name, (variable, title, items) in _MULTIPLIERS.items():
        chosen = results[variable].sel(item=items)
        frame = chosen.to_pandas().T
        frame.columns = [f"{m}, {i}" for i, m in zip(items, chosen["meaning"].values, strict=True)]
        unit = str(chosen["unit"].values[0]) if variable == "multiplier" else "per cent"
        if frame.any().any():
            found.append(Plot(name, charts.lines(frame, title, unit)))
        else:
            unmoved.append(f"{title}: unchanged in every year.")
    return [*found, *unmoved]
