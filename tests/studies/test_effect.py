"""A policy against its base, on plug-ins whose answers can be worked out by hand."""

from pathlib import Path

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from nordagri import Change, InputError, ModelWarning, Results, Scenario, compare, effect
from nordagri.core.plugins import load_model
from nordagri.report.api import page_of
from nordagri.studies.effects import leads
from nordagri.studies.wording import amount


def levy(value, **more):
    return [Change("levy", {"region": "R1"}, set=value, **more)]


def test_a_bundled_policy_is_measured_against_what_it_extends_for_its_own_years(mill):
    found = effect("mill/taxed")
    assert list(found.runs) == ["plain", "taxed"] and mill.RUNS == [5, 5] and not found.notes
    assert found.sentence == (
        "In 2024, the scenario lowers flour output by 50.0 t (25.0 %) and dust by 5.00 kg "
        "(25.0 %). The fall in flour output is largest in Upriver (−40.0 t, −40.0 %)."
    )
    base, policy = (line.get_ydata() for line in found.plots()["output_flour"].axes[0].lines)
    assert list(base) == [200] * 5 and list(policy) == [190, 180, 170, 160, 150]
    answers = found.answers.set_index(["result", "region"])["difference"]
    assert answers["Flour output", "R2"] == -10 and answers["Flour lost for a kg", ""] == 10


def test_a_part_is_one_policy_and_its_path_and_price_year_read_well(mill):
    found = effect("mill/taxed", split=True)
    assert found.inputs[["input", "value"]].values.tolist() == [
        [
            "the levy",
            "levy: Upriver set to 10 in 2021, rising evenly to 40 from 2024 (DKK/t); "
            "levy: Downriver set to 12.5 (DKK/t, in 2022 prices)",
        ]
    ]
    assert set(found.parts["change"]) == {"the levy"}


def test_the_user_names_what_leads(mill):
    found = effect(levy(10), model="mill", lead=["mills", "Dust"])
    assert found.sentence.startswith(
        "In 2022, the scenario lowers dust by 1.00 kg (5.0 %). It hardly changes mills."
    )
    mill.RUNS.clear()
    with pytest.raises(InputError, match="did you mean 'output:flour'"):
        effect("mill/taxed", lead="output:flower")
    assert mill.RUNS == [1]


def test_a_lead_that_only_the_whole_run_can_refuse_does_not_lose_a_long_run(mill, monkeypatch):
    monkeypatch.setattr(leads, "_WORTH_KEEPING", 0)
    found = effect("mill/taxed", lead=["shadow_price:dust", "dust"])
    assert mill.RUNS == [5, 5] and found.sentence.startswith("In 2024, the scenario lowers dust")
    assert "cannot lead with 'shadow_price:dust'" in found.notes[0]


def test_a_passing_change_is_answered_in_its_own_year_and_a_late_one_is_pointed_out(mill):
    passing = effect(levy(10, from_year=2021, to_year=2021), model="mill")
    assert passing.sentence.startswith("In 2021, the scenario lowers flour output by 10.0 t")
    late = effect(levy(10, from_year=2030), model="mill")
    assert (
        "hardly changes" in late.sentence and "before a change of policy in 2030" in late.notes[0]
    )
    assert not effect(levy({2022: 5, 2030: 10}), model="mill").notes


def test_a_change_to_the_base_year_is_said_to_be_no_policy(mill):
    found = effect([Change("setting", {"setting": "size"}, add=1)], model="mill")
    assert "another assumption" in found.notes[0]


def test_a_kept_base_is_not_solved_again_and_the_saved_policy_gives_the_same(mill):
    base = mill.run("taxed", years=2)
    found = effect([Change("levy", add=1)], base=base)
    assert found.base is base and mill.RUNS == [2, 2]
    again = effect(found.policy.save("mine.toml"), years=2)
    assert list(again.runs) == ["taxed", "policy"]
    pd.testing.assert_frame_equal(again.differences, found.differences)
    assert found.answers["difference"][0] == -2
    assert effect("mine.toml", base=base.save("kept")).sentence == found.sentence


def test_a_run_with_added_constraints_is_named_and_never_run_again(mill):
    plain = mill.run()
    record = plain.record | {"extension": "my_cap"}
    added = Results("mill", plain.data, plain.summary, record)
    assert compare(plain, added).inputs["value"].tolist() == ["my_cap"]
    with pytest.raises(InputError, match="added in Python"):
        effect(levy(1), base=added)
    with pytest.raises(InputError, match="added in Python"):
        compare(added, mill.run(levy(1)), split=True)


def test_progress_covers_both_runs_and_can_stop_them(mill):
    seen = []
    effect(levy(1), model="mill", progress=lambda done, total, _: seen.append(done / total))
    assert seen == sorted(seen) and 0.5 < seen[-1] < 1

    def stop(done, *_):
        if done:
            raise TimeoutError

    with pytest.raises(TimeoutError):
        effect(levy(1), model="mill", progress=stop)
    assert len(mill.RUNS) == 3


def test_caveats_and_warnings_stand_beside_their_figures_on_the_page_and_terminal(mill, cli):
    with pytest.warns(ModelWarning, match="below nil"):
        found = effect(levy(150), model="mill")
    output, dust, *_, warning, caveat = page_of(found).opening
    assert (output.label, dust.label) == ("Flour output in 2022", "Dust in 2022")
    assert warning.is_warning and "below nil" in warning.text and "a guess" in caveat.text
    outcome = cli("effect", found.policy.save("steep.toml"))
    assert "Flour output [1]" in outcome.out and "[1] Warning: Output is below" in outcome.out
    assert "Not shown" not in outcome.out and "R1" not in outcome.out and not outcome.err
    assert "On dust: Dust is a guess." in cli("mill", "run").out


def test_editions_are_kept_apart(mill, cli):
    assert "size 200" in " ".join(
        cli("tables", "mill", "setting", "--edition", "today").out.split()
    )
    assert cli("init", "mill", "new", "--edition", "2024").status == 0
    Path("new/levy.csv").write_text("region,value\nR1,20\nR2,0\n", "utf-8")
    found = effect("new")
    assert found.answers["base"][0] == 400 and "A new year." in found.to_html()
    assert found.inputs["input"].tolist() == ["levy: R1"]
    assert cli("init", "mill", "new.xlsx", "--edition", "2024").status == 0
    assert "tables of 2024" in cli("mill", "run", "plain", "--data", "new.xlsx").err
    with pytest.raises(InputError, match="would not be the effect of a policy"):
        effect("mill/taxed", base="today")
    across = compare(mill.run("plain"), mill.run("today"))
    assert "not the effect of a policy" in across.notes[0]
    assert across.inputs.iloc[:, 1:].values.tolist() == [["edition", "base year", "2020", "2024"]]


def test_the_graph_is_that_of_the_edition(cli):
    old, new = (cli("graph", "jordmod", *more) for more in ([], ["--edition", "2024"]))
    assert new.status == 0 and new.out != old.out


def test_frames_are_a_policy_and_as_data_they_warn(mill):
    tables = {"levy": pd.DataFrame({"region": ["R1", "R2"], "value": [0, 5]})}
    found = effect(tables, from_year=2022)
    assert found.inputs.iloc[:, 1:].values.tolist() == [
        ["cell", "levy: R2", "0 DKK/t", "5 DKK/t from 2022"]
    ]
    assert found.policy.extends == "plain" and not found.runs["edited tables"].warnings
    with pytest.warns(ModelWarning, match="nordagri effect"):
        assert "calibration absorbs" in mill.run(data=tables).to_html()


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["mill/plain"], "changes nothing"),
        (["taxd"], "did you mean 'taxed'"),
        (["base"], "ces and jordmod have a scenario 'base'"),
        (["gone.toml"], "no scenario file"),
        (["gone.xlsx"], "gone.xlsx"),
        (["taxed", "--from-year", "2022"], "for edited tables"),
        (["fixed_support", "--years", "2"], "not run for a number of years"),
        (["taxed", "--cases", "3"], "from 4 to 2,000 cases"),
        (["taxed", "--range", "--seed", "-1"], "the seed must be"),
        (["taxed", "--range", "--workers", "-1"], "workers must be"),
        (["taxed", "--out", "site"], "would be lost"),
        (["taxed", "--save-scenario", "site/levy.csv"], "exists"),
    ],
)
def test_a_bad_question_is_refused_before_any_run(mill, cli, arguments, cause):
    outcome = cli("effect", *arguments)
    assert outcome.status == 2 and cause in outcome.err and not mill.RUNS


def test_the_folder_may_have_its_scenarios_name_and_be_written_again(mill, cli):
    for more in ([], ["--overwrite"]):
        assert cli("effect", "taxed", "--out", "taxed", *more).status == 0
    assert pd.read_csv("taxed/answers.csv")["difference"][0] == -50


def test_the_forest_example_gets_a_sentence_a_map_a_caveat_and_its_levers(forest):
    found = effect("forest/carbon_payment")
    assert found.sentence == (
        "The scenario raises new forest by 50,000 ha and uptake by 400,000 t CO2. "
        "The rise in new forest is largest in The Heath (+27,500 ha)."
    )
    assert len(found.plots()["area_forest_by_region"].axes[0].collections[0].get_paths()) == 3
    assert "Young trees" in found.to_html()
    moved = effect(load_model("forest").levers()[0].changes(200), base=found.base)
    assert moved.answers.set_index("result")["difference"]["Cost of a tonne"] == 200


@pytest.mark.filterwarnings("ignore::nordagri.ModelWarning")
def test_norways_regions_add_up_and_each_product_has_one_unit():
    found = effect(Scenario([Change("area_rate", multiply=0.5)], extends="base", model="jordmod"))
    for _, rows in found.answers.groupby("result"):
        whole, regions = rows[rows["region"] == ""], rows[rows["region"] != ""]
        if len(regions):
            assert regions["difference"].sum() == pytest.approx(whole["difference"].item())
    loss = (found.runs["scenario"]["farm_income"] - found.base["farm_income"]).sum("farm_type")
    names = load_model("jordmod").schema.load().sets["region"].columns["description"]
    assert f"largest in {names[loss.idxmin().item()]}" in found.sentence
    assert "kg or litre" not in found.to_html() + "".join(found.differences["unit"])
    shades = found.plots()["gains_by_region"].axes[0].collections[0].get_facecolor()
    assert (shades[:, 0] > shades[:, 2] + 0.001).sum() == (loss < -1).sum()


def test_an_effect_on_generated_data_says_so_in_the_terminal(cli):
    printed = cli("effect", "ces/dearer_farm_goods").out
    assert "generated data" in printed and "percentage points" not in printed


def test_a_harvest_is_measured_against_the_baseline_that_its_run_holds():
    found = effect("harvest/drought_2018")
    run = found.runs["drought_2018"]
    level = found.differences.query("variable == 'level' and item == 'fXa'")["difference"]
    assert level.values == pytest.approx(run["multiplier"].sel(item="fXa").values, abs=1e-6)


@given(st.floats(1e-6, 1e4), st.sampled_from(["billion", "million", "thousand"]))
def test_an_amount_keeps_its_size_in_a_smaller_unit(value, scale):
    sizes = {"billion NOK": 1e9, "million NOK": 1e6, "thousand NOK": 1e3, "NOK": 1}
    text, unit = amount(value, f"{scale} NOK")
    read = float(text.replace(",", "")) * sizes[unit]
    assert read == pytest.approx(value * sizes[f"{scale} NOK"], rel=0.0051)
