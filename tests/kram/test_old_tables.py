"""Table folders and scenarios that the first release saved, whole and in part."""

import shutil
import zipfile
from pathlib import Path

import pytest

from nordagri import Change, Scenario, kram
from nordagri.kram.inputs.assumptions import assemble
from nordagri.kram.inputs.schema import SCHEMA

pytestmark = pytest.mark.filterwarnings("ignore::nordagri.ModelWarning")
FEW_GROUPS = Change("setting", {"setting": "groups"}, set=40)


@pytest.fixture(scope="module")
def old(tmp_path_factory):
    folder = tmp_path_factory.mktemp("stored")
    with zipfile.ZipFile(Path(__file__).parents[1] / "stored" / "format-1.zip") as archive:
        archive.extractall(
            folder, [name for name in archive.namelist() if name.startswith("kram/")]
        )
    return folder / "kram"


def test_the_whole_folder_gives_its_own_base_year_and_keeps_it(old, country):
    run = country(kram.run(old / "scenarios" / "frozen.toml", data=old, years=2))
    figures = [("land_rent", "average"), ("nitrogen", "leached"), ("emissions", "co2e")]
    for year in (2020, 2021):
        assert run.loc[figures, year].to_numpy() == pytest.approx([4100, 151, 10.47], rel=0.002)


def test_an_old_policy_on_old_tables_still_works(old, country):
    run = country(kram.run(old / "scenarios" / "nitrogen_levy.toml", data=old, years=3))
    mineral, budget = run.loc["nitrogen", "mineral"], run.loc["welfare", "budget"]
    assert mineral[2022] < 0.95 * mineral[2021]
    assert budget[2022] - budget[2021] == pytest.approx(5 * mineral[2022], rel=0.01)


def test_old_prices_and_parameters_alone_run_the_hindcast_as_far_as_they_go(old, tmp_path, country):
    for name in ("observed_price", "price_level", "parameter", "animal_response", "policy"):
        shutil.copy(old / f"{name}.csv", tmp_path)
    results = kram.run(Scenario(FEW_GROUPS, extends="hindcast"), data=tmp_path, years=5)
    assert country(results).loc["price", "wheat"][2022] == pytest.approx(2084)
    assert any("observed prices end in 2023" in warning.text for warning in results.warnings)


def test_own_regions_and_crops_run_on_stand_ins_and_the_run_says_so(old, tmp_path, country):
    for file in old.glob("*.csv"):
        text = file.read_text(encoding="utf-8").replace("DK05", "North").replace("oats", "spelt")
        (tmp_path / file.name).write_text(text, encoding="utf-8")
    anchored = assemble(SCHEMA.load("projection", tmp_path), 2)
    assert {level.region for level in anchored.anchors.levels} == {"DK01", "DK02", "DK03", "DK04"}
    assert "Give your own in `observed_level`" in anchored.warnings[-1].text
    results = kram.run(data=tmp_path, years=2)
    assert country(results).loc["area", "spelt"].to_numpy() == pytest.approx(74_770, rel=0.02)
    said = " ".join(warning.text for warning in results.warnings)
    assert "mean soil: North" in said and "winter cereal does: spelt" in said
