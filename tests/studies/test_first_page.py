"""The scorecard, the price year and the sheet to hand on."""

import re
from dataclasses import replace

import pandas as pd
import pytest

from nordagri import Change, InputError, compare, effect, jordmod
from nordagri.core.page import Caveat, Derived, Party, Scorecard, Topic
from nordagri.core.palette import BLUE, VERMILION
from nordagri.core.plugins import load_model
from nordagri.report.comparison import first_sheet
from nordagri.report.markup import body_of
from nordagri.report.page import KeyFigure
from nordagri.studies.headlines import Note
from nordagri.studies.money import Restatement

pytestmark = pytest.mark.filterwarnings("ignore::nordagri.ModelWarning")
LEVY = [Change("levy", {"region": "R1"}, set=10)]


@pytest.fixture
def books(mill, monkeypatch):
    """The mill with accounts: millers lose 3 DKK a tonne of flour, and the town gains a tenth."""

    def run(scenario=None, *, years=None, data=None):
        found = mill.run(scenario, years=years, data=data)
        flour = found.summary.query("variable == 'output'")
        sales = flour.assign(variable="sales", item="", value=3 * flour["value"], unit="DKK")
        harm = sales.assign(variable="harm", value=sales["value"] / 10)
        rows = pd.concat([found.summary, sales, harm], ignore_index=True)
        return mill.Results("mill", found.data, rows, found.record)

    parties = (Party("Millers", ("sales",)), Party("The town", ("-harm", "absent")))
    page = replace(mill.PAGE, scorecard=Scorecard(parties, also=("dust",)), more_is_worse=["dust"])

    def declare(**more):
        monkeypatch.setattr(mill, "MODEL", replace(mill.MODEL, run=run, page=replace(page, **more)))

    declare()
    return declare


def scorecard(found):
    return found.answers.query("variable == 'scorecard'").set_index("item")


def test_the_parties_add_up_and_the_sentence_names_who_pays(books):
    found = effect(LEVY, model="mill", cases=6, workers=0)
    card = scorecard(found)
    assert card["difference"].to_dict() == pytest.approx(
        {"Millers": -30, "The town": 3, "All together": -27}
    )
    assert card.loc["All together", ["low", "high"]].tolist() == pytest.approx([-27, -27])
    assert (
        "The cost falls on millers (30.0 DKK), and the gain goes to the town (3.00"
        in found.sentence
    )
    figures = [block for block in first_sheet(found).opening if isinstance(block, KeyFigure)]
    assert [(f.label, f.tone) for f in figures[:5]] == [
        ("Millers", "bad"),
        ("The town", "good"),
        ("All together", "bad"),
        ("Dust", "good"),
        ("Flour output", ""),
    ]


def test_a_passing_change_has_its_scorecard_in_its_own_year(books):
    found = effect([replace(LEVY[0], from_year=2021, to_year=2021)], model="mill")
    assert scorecard(found)["year"].tolist() == [2021] * 3
    assert scorecard(found).loc["Millers", "difference"] == -30


def test_a_per_cent_of_a_base_near_zero_is_not_stated(mill):
    base = mill.run([Change("levy", {"region": "R1"}, set=99.5)])
    said = effect([Change("levy", add=-10)], base=base).sentence
    assert "by 20.0 t (19.9 %)" in said and "2,000" not in said and "In per cent" not in said


def test_a_price_year_restates_all_money_and_nothing_else(books, cli):
    options = {"model": "mill", "cases": 6, "workers": 0}
    plain, restated = effect(LEVY, **options), effect(LEVY, price_year=2022, **options)
    factor = plain.answers["unit"].map({"DKK": 1.25}).fillna(1)
    for column in ("base", "difference", "low"):
        expected = factor * plain.answers[column]
        assert list(restated.answers[column]) == pytest.approx(list(expected), nan_ok=True)
    assert "Money is in 2022 prices" in first_sheet(restated).basis
    assert "Money is in 2020 prices" in first_sheet(plain).basis
    again = compare(*restated.runs.values(), price_year=2022)
    pd.testing.assert_frame_equal(again.differences, restated.differences)
    outcome = cli("effect", "taxed", "--price-year", 2021)
    assert outcome.status == 2 and "no price level for 2021, only for 2020, 2022" in outcome.err
    with pytest.raises(InputError, match="states no price year"):
        effect("harvest/drought_2018", price_year=2020)


@pytest.mark.parametrize(
    ("unit", "factor"),
    [("million DKK", 2), ("DKK/t CO2e", 2), ("DKK per kg", 2), ("kg/DKK", 0.5), ("DKK/DKK", 1)],
)
def test_money_is_found_above_and_below_the_line(unit, factor):
    assert Restatement("DKK", 2030, 2).factor_of(unit) == factor


def test_a_cost_is_charged_to_one_aim_or_to_none(books):
    costs = [
        Derived(f"Cost of {name}", "DKK", lambda d, aim=aim: d["sales"] / d[aim], beside=aim)
        for name, aim in (("dust", "dust"), ("flour", "output:flour"))
    ]
    topics = [
        Topic("levy", {"region": "R1"}, ("dust", "output:flour")),
        Topic("levy", {"region": "R2"}, ("output:flour",)),
    ]
    books(derived=costs, topics=topics)

    def charged(changes, **more):
        found = effect(changes, model="mill", **more)
        return [x for x in found.answers["result"] if "Cost" in x], "several aims" in str(found)

    both = [*LEVY, Change("levy", {"region": "R2"}, set=5)]
    assert charged(LEVY) == (["Cost of dust"], False)
    assert charged(both) == ([], True)
    assert charged(both, lead=["output:flour", "dust"]) == (["Cost of flour"], False)
    assert charged([Change("setting", {"setting": "size"}, add=-1)]) == ([], False)


def test_a_deduction_is_part_of_its_tax_and_a_figure_is_stated_once():
    levers = {"livestock_tax": 750, "livestock_deduction": 60}
    found = effect("baseline", levers=levers, from_year=2021, years=2)
    assert "Cost of each tonne cut" in str(found) and "several aims" not in str(found)
    labels = [block.label for block in first_sheet(found).opening if isinstance(block, KeyFigure)]
    assert "Emissions with land use" in labels and "CO2e emissions" not in labels
    assert "CO2e emissions" not in found.sentence


def test_the_sheet_has_four_notes_at_most_and_keeps_table_names_for_modellers(books):
    notes = [Caveat(f"Doubt {n}. Change some_table to lift it.") for n in range(6)]
    books(caveats=notes)
    found = effect(LEVY, model="mill")
    sheet = first_sheet(found)
    assert [b.text for b in sheet.blocks if isinstance(b, Note)] == [
        f"Doubt {n}." for n in range(4)
    ]
    public, _, technical = found.to_html().partition("<summary>For modellers")
    assert "Doubt 5." in public and "some_table" not in public and "some_table" in technical


def test_a_plugin_with_no_catalogue_falls_back_on_english(forest):
    said = effect("forest/carbon_payment", lang="da").sentence
    assert said.startswith("Scenariet øger new forest med 50.000 ha")


@pytest.fixture(scope="module")
def norway():
    return jordmod.run("base_2024")


@pytest.mark.parametrize(
    "levers",
    [
        {"emission_cap": 3.2, "self_sufficiency": 52},
        {"carbon_tax": 1500, "all_support": 10},
        {"tariffs": -80, "milk_quota": -10},
    ],
)
def test_the_largest_loser_in_the_accounts_is_named_first(norway, levers):
    found = effect(norway, levers=levers)
    before, after = map(load_model("jordmod").page.accounts, found.runs.values())
    change = after.values.sub(before.values, fill_value=0)
    total = change.pop("economic surplus")
    parties = {"producers": "Farms", "consumers": "Buyers"}
    parties["traders and dairies"] = "Traders and dairies"
    gains = change.groupby(lambda bar: parties.get(bar, "The state")).sum()
    card = scorecard(found)["difference"]
    assert card.to_dict() == pytest.approx({**gains, "All together": total}, abs=1e-6)
    assert f"The cost falls on {gains.idxmin().lower()} (" in found.sentence
    text = re.sub("<svg.*?</svg>|<[^>]*>", " ", body_of(first_sheet(found), lambda *_: None))
    assert not re.search(r"\w_\w|`", text)


def test_a_lever_keeps_its_own_prices_on_a_restated_page(norway):
    sheet = first_sheet(effect(norway, levers={"carbon_tax": 1000}, price_year=2022))
    assert sheet.title.endswith("(in 2024 prices)") and "Money is in 2022 prices" in sheet.basis
    assert "Farm income in the first year" in [b.label for b in sheet.sections[1].blocks]


def test_a_map_keeps_its_numbers_ranks_by_its_shade_and_tells_good_from_bad(norway):
    numbers = []
    for levers, name, colour in (
        ({"all_support": -20}, "gains_by_region", VERMILION),
        ({"carbon_tax": 1000}, "emissions_co2e_by_region", BLUE),
    ):
        (plot,) = first_sheet(effect(norway, levers=levers)).plots[1:]
        texts = [text.get_text() for text in plot.figure.axes[0].texts]
        rows = [texts[start : start + 4] for start in range(0, 40, 4)]
        shades = [float(row[3].split("\u00a0")[0].replace("−", "-")) for row in rows]
        assert plot.name == name and shades == sorted(shades) and shades[0] < 0
        assert texts[40].startswith(rows[0][3].split(" ")[0])
        red, _, blue, _ = plot.figure.axes[0].patches[0].get_facecolor()
        assert (red > blue) == (colour == VERMILION)
        numbers.append({row[2]: row[0] for row in rows})
    assert numbers[0] == numbers[1]
