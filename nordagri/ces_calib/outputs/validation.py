"""The calibration of the example, beside the parameters that generated it."""

import numpy as np
import pandas as pd

from nordagri.ces_calib.inputs.example import generate
from nordagri.ces_calib.model import run
from nordagri.core.views import View


def validate() -> list[View]:
    """How closely each known path comes back, over all industries and years."""
    results, truth = run(), generate().truth
    supplier = results["output"]["industry"].values[0]
    nodes = {name: f"{name}:{supplier}" for name in ("domestic", "imported")}
    rows = {}
    for name, known in truth.items():
        is_input = name not in results
        found = (
            results["productivity"].sel(node=nodes.get(name, name)) if is_input else results[name]
        )
        label = name.replace("_", " ") + (" productivity" if is_input else "")
        rows[label] = (known[0, 0], found.values[0, 0], np.abs(found.values - known).max())
    frame = pd.DataFrame.from_dict(rows, "index", columns=["known", "calibrated", "largest error"])
    note = (
        f"The first two columns are {supplier} in the first year. Solved forward, the system "
        f"returns every input to {results.record['replication_error']:.0e}. "
        "The note publishes no results.\n" + results.record["example"]
    )
    return [View("Known paths recovered (example data)", frame, note)]
