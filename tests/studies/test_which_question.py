"""Slips that once gave a confident answer to another question than the one asked."""

import shutil

import pandas as pd
import pytest

from nordagri import Change, InputError, Scenario, effect, jordmod
from nordagri.core.plugins import load_model
from nordagri.studies.effects.question import read_question
from nordagri.studies.effects.ranges import Ranging

SCHEMA = load_model("jordmod").schema


def table(name, edition="2024"):
    return SCHEMA.frames(Scenario(edition=edition))[name]


def folder_of(path, **frames):
    path.mkdir()
    for name, frame in frames.items():
        frame.to_csv(path / f"{name}.csv", index=False)
    return path


def ask(given, base=None, data=None, model=None):
    return read_question(given, model, base, data, None)


def test_a_table_that_fits_both_base_years_is_not_guessed_at(tmp_path):
    tax = table("emission_tax")[["region", "indicator"]].assign(value=1000.0)
    folder = folder_of(tmp_path / "tax", emission_tax=tax)
    with pytest.raises(InputError, match=r"1998 or of 2024.*--base base or --base base_2024"):
        ask(folder)
    assert ask(folder, "base_2024").run.edition == "2024"
    assert "taken for those of 1998" in ask({"emission_tax": tax}).notes[0]


@pytest.mark.parametrize(("own", "other"), [("2024", "base"), ("1998", "base_2024")])
def test_a_table_that_shows_its_base_year_runs_on_no_other(tmp_path, own, other):
    prices = table("world_price", own)
    folder = folder_of(tmp_path / "own", world_price=prices.assign(value=1.1 * prices["value"]))
    assert SCHEMA.load(ask(folder, model="jordmod").run).edition == own
    with pytest.raises(InputError, match=f"holds tables of {own}"):
        SCHEMA.load(other, folder)


def test_a_scenario_does_not_take_over_another_years_changes():
    with pytest.raises(InputError, match="whose changes are for 1998"):
        SCHEMA.load(Scenario(extends="fixed_support", edition="2024"))


@pytest.mark.filterwarnings("ignore:.*differ from the bundled:nordagri.ModelWarning")
@pytest.mark.filterwarnings("ignore:Imported grain costs more:nordagri.ModelWarning")
def test_a_kept_base_needs_the_tables_that_it_was_run_on(tmp_path):
    prices = table("world_price")
    data = folder_of(tmp_path / "own", world_price=prices.assign(value=1.1 * prices["value"]))
    kept = jordmod.run("base_2024", data=data).save(tmp_path / "kept")
    policy = [Change("landscape_rate", add=1)]
    with pytest.raises(InputError, match=r"other tables.*\(world_price\).*the same --data"):
        effect(policy, base=kept)
    found, afresh = (effect(policy, base=base, data=data) for base in (kept, "base_2024"))
    assert found.differences["difference"].tolist() == pytest.approx(
        afresh.differences["difference"].tolist(), abs=1e-6, nan_ok=True
    )
    with pytest.raises(InputError, match="the same --data"):
        effect(policy, base=jordmod.run("base_2024"), data=data)


def test_a_folders_scenarios_are_its_own_models(cli, tmp_path):
    assert cli("init", "kram", tmp_path / "own").status == 0
    assert ask("livestock_carbon_tax", data=tmp_path / "own").run.model == "kram"
    scenarios = tmp_path / "own" / "scenarios"
    shutil.copy(scenarios / "nitrogen_levy.toml", scenarios / "mine.toml")
    assert ask("mine", data=tmp_path / "own").run.model == "kram"
    with pytest.raises(InputError, match="holds the tables of kram, not of jordmod"):
        SCHEMA.load(data=tmp_path / "own")


def test_a_base_year_is_no_policy():
    tables = {"world_price": table("world_price").assign(value=9.0)}
    with pytest.raises(InputError, match="is the base year 'ours' by its index"):
        ask(tables | {"index": {"own_base_year": "ours", "edition": "2024", "model": "jordmod"}})
    with pytest.raises(InputError, match="did you mean 'own_base_year'"):
        ask(tables | {"index": {"base_year": "ours"}})


def test_a_range_uses_the_standard_errors_of_the_users_estimates(tmp_path):
    rows = load_model("kram").schema.frames()["crop_elasticity"]
    data = folder_of(tmp_path / "own", crop_elasticity=rows.assign(value=0.5))
    question = ask("nitrogen_levy", data=data)
    assert "'Response of crops' varies" in Ranging(question, data, None, 0, None).notes[0]
    own = {"series": "area", "activity": "wheat", "elasticity": 0.5, "elasticity_error": 0.05}
    folder_of(data / "estimated", responses=pd.DataFrame([own]))
    ranging = Ranging(question, data, None, 0, None)
    (crops,) = (used for used in ranging._used if used.table == "crop_elasticity")
    assert (crops.low, crops.high) == (0.9, 1.1)
    assert not any("Response of crops" in note for note in ranging.notes)


def test_every_answer_names_its_base_year(cli, tmp_path):
    file = Scenario([Change("tariff", multiply=0.9)], model="jordmod").save(tmp_path / "cut.toml")
    assert "The base year is 1998." in cli("jordmod", "run", file).out
    assert "The base year is 1998." in " ".join(cli("effect", file).out.split())
    (tmp_path / "index.toml").write_text('own_base_year = "2024, revised"', encoding="utf-8")
    said = cli("jordmod", "run", "base_2024", "--data", tmp_path).out
    assert "The base year is your own: 2024, revised." in said


def test_a_change_to_another_years_table_says_whose_it_is():
    with pytest.raises(InputError, match=r"'landscape_rate' in the base year 1998.*one of 2024"):
        SCHEMA.load([Change("landscape_rate", add=1)])


def test_a_lever_in_a_file_does_not_take_a_thousands_point_for_a_decimal_one(tmp_path):
    file, head = tmp_path / "tax.toml", 'extends = "base_2024"\n[levers]\ncarbon_tax = '
    file.write_text(head + "1.500", encoding="utf-8")
    with pytest.raises(InputError, match=r"write 1500 or 1\.50"):
        SCHEMA.load(file)
    for written in ("1.125", "900.500"):
        file.write_text(head + written, encoding="utf-8")
        assert SCHEMA.load(file).scenario.changes[0].position == float(written)
