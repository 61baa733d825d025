"""One of every kind of report, made once."""

import pytest
import xarray as xr

from nordagri import Change, ModelWarning, Results, Scenario, adam_harvest, ces_calib, jordmod, kram
from nordagri.core.results import summary_frame
from nordagri.core.views import View
from nordagri.studies import compare

NAMES = ("<script>alert(1)</script>", "=1+1", r"$\frac{ & $", '_"><img src=x>', "Ærø 漢字 " * 12)


@pytest.fixture(scope="session")
def hostile_names():
    return NAMES


def stranger(name, factor):
    """A run of a model that is not installed, with awkward text wherever text can be."""
    rows = [
        (variable, item, "", year, factor * size * (number - 1.5) * (year - 2000), variable)
        for variable, size in zip(NAMES, (1e-9, 1, 1e4, 1e13, 0), strict=True)
        for number, item in enumerate(NAMES)
        for year in (2020, 2021)
    ]
    rows += [("static", item, "", None, factor * 12345.678, "t\x07") for item in NAMES]
    rows += [("lone", "", "", None, float("inf"), "t"), ("lost", "", "", None, None, "t")]
    summary = summary_frame(rows)
    changes = [Change(name, {name: name}, set=factor)]
    record = {"scenario": Scenario(changes, name=name, description=name).as_dict()}
    view = View(name, summary.head(3).set_index(["variable", "item"]), name)
    return Results(NAMES[0], xr.Dataset(), summary, record, [view])


def cornered(scenario):
    """Deregulation is far out on purpose, so that its pages have warnings to show."""
    with pytest.warns(ModelWarning, match="on a corner"):
        return jordmod.run(scenario)


@pytest.fixture(scope="session")
def subjects():
    policy = [
        Change("tax", {"indicator": "livestock_co2e"}, set=750, from_year=2021),
        Change("regional_cap", {"region": "DK05", "indicator": "leached_nitrogen"}, set=27),
    ]
    found = {
        "kram_year": kram.run(years=1),
        "kram": kram.run(Scenario(policy, name=NAMES[1]), years=2),
        "jordmod": cornered(Scenario(extends="general_deregulation", name=NAMES[0])),
        "estimate": adam_harvest.estimate(),
        "shock": adam_harvest.shock("original"),
        "ces": ces_calib.calibrate(),
        "stranger": stranger(NAMES[1], 1),
    }
    return found | {
        "kram_comparison": compare(found["kram_year"], found["kram"]),
        "kram_effect": compare(kram.run(years=2), found["kram"]),
        "split": compare(jordmod.run(), cornered("dairy_deregulation"), split=True),
        "strangers": compare(found["stranger"], stranger(NAMES[0], 2), stranger(NAMES[2], -1)),
    }
