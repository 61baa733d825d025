"""Expected amounts are worked by hand from the rates of 2023, unless a test says otherwise."""

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from nordagri import Change, InputError, ModelWarning, Scenario, jordmod
from nordagri.jordmod.applications.counting import FIELDS

NAME = "KARI HEMMELIG"
ZONE_1, ZONE_5B, ZONE_6 = "0301", "4601", "1804"
SHEEP = {"p145_vaar": 98, "p146_vaar": 2, "p210": 100}


def both(field, spring, autumn=None):
    return {f"{field}_vaar": spring, f"{field}_hoest": spring if autumn is None else autumn}


def lines(*farms, year=2023):
    head = ["soeknads_aar", "orgnr", "orgnavn", "kommunenr", *FIELDS]
    rows = [
        {"soeknads_aar": year, "orgnr": 100_000_001 + i, "orgnavn": NAME, "kommunenr": ZONE_5B}
        | farm
        for i, farm in enumerate(farms)
    ]
    return [",".join(head), *(",".join(str(row.get(name, "")) for name in head) for row in rows)]


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    def save(text_lines, encoding="utf-8"):
        file = tmp_path_factory.mktemp("applications") / "applications.csv"
        file.write_text("\n".join(text_lines) + "\n", encoding=encoding)
        return file

    return save


HAND_WORKED = [
    (both("p120", 10, 20), "headage", (10 * 8733 + 14 * 8733 + 6 * 7111) / 2),
    (both("p120", 3, 8), "dairy_operating", (3 + 5) / 2 * 64_060),
    (both("p120", 40) | both("p140", 100), "dairy_operating", 5 * 64_060),
    (both("p120", 40) | both("p140", 100) | {"kommunenr": ZONE_1}, "dairy_operating", 27 * 11_190),
    (both("p120", 3) | both("p140", 20), "dairy_operating", 3 * 64_060 + 0.4 * 27 * 11_190),
    (both("p120", 5, 30), "small_dairy", (23 * 2490 - 7 * 2045) / 2),
    (both("p120", 60), "small_dairy", 0),
    (both("p121", 5, 50), "suckler_operating", 40 * 7912 / 2),
    (both("p120", 9) | both("p121", 9) | both("p118", 7), "suckler_operating", 7 * 7912),
    (both("p120", 1) | both("p121", 2), "headage", 8733 + 2 * 1387),
    (SHEEP, "headage", 75 * 1955 + 25 * 1475),
    (SHEEP, "relief", 100 * 557),
    (both("p120", 40), "relief", 126_580),
    (both("p155", 50) | {"kommunenr": ZONE_6}, "headage", 35 * 784),
    ({"p411": 2, "p486": 1, "p488": 10}, "pasture", 3 * 821 + 10 * 91),
    ({"p432_sluppet_utmarksbeite": 100, "p432_sanket_utmarksbeite": 90}, "outfield", 97 * 416),
    ({"p242": 100, "p272": 80, "kommunenr": ZONE_1}, "area", 100 * 309 + 75 * 1980 + 5 * 1750),
    (SHEEP | {"p212": 50}, "landscape", 130 * 285),
    (both("p119", 10) | {"p210": 200}, "area", 10 * 6.9 * 405),
    (both("p119", 10) | {"p212": 200}, "area", 0.6 * 10 * 5 * 405),
    ({"p210": 200, "p212": 50, "p522": 71_300}, "area", 100 * 405),
    (SHEEP, "total", 75 * 1955 + 25 * 1475 + 100 * (557 + 405 + 285) - 6000),
    (both("p116", 2), "total", 2 * 1600),
    ({"p194_hoest": 2}, "deduction", 2 * 859),
]


def test_each_rule_gives_what_was_worked_by_hand(saved):
    farms = jordmod.payments(saved(lines(*(farm for farm, _, _ in HAND_WORKED)))).farms
    for i, (farm, scheme, expected) in enumerate(HAND_WORKED):
        assert farms[scheme].iloc[i] == pytest.approx(expected, abs=0.5), (farm, scheme)


def test_the_files_round_chooses_the_rules(saved):
    herd = both("p120", 10)
    for year, rate in {2020: 4888, 2021: 5328, 2022: 6103, 2023: 8733, 2024: 8733}.items():
        assert jordmod.payments(saved(lines(herd, year=year))).farms["headage"].item() == 10 * rate
    later = saved(lines(both("p120", 300) | {"p240": 10, "kommunenr": ZONE_1}, year=2026))
    with pytest.raises(InputError, match=r"2020–2025, and none for 2026.*--year"):
        jordmod.payments(later)
    farm = jordmod.payments(later, year=2024).farms.iloc[0]
    assert (farm["headage"], farm["area"]) == (1_000_000, 10 * (309 + 100))


def test_the_round_of_2025_says_that_it_is_untested(saved):
    with pytest.warns(ModelWarning, match="2025 are as published, and are untested"):
        farms = jordmod.payments(
            saved(lines(both("p120", 20), both("p161", 6000), year=2025))
        ).farms
    assert farms["headage"].tolist() == [14 * 8933 + 6 * 7211, 6000 * 14]


@pytest.mark.filterwarnings("ignore::nordagri.ModelWarning")
def test_levers_act_on_real_farms_in_any_round(saved, tmp_path):
    file = saved(lines(SHEEP, both("p120", 90) | {"p210": 900}))
    more = jordmod.payments(file, levers={"headage_payments": 10})
    assert more.farms["headage"].tolist() == pytest.approx(1.1 * more.base["headage"], abs=1)
    scenario = tmp_path / "ceiling.toml"
    scenario.write_text('model = "jordmod"\n[levers]\nsupport_ceiling = 500_000\n', "utf-8")
    capped = jordmod.payments(file, scenario)
    assert capped.farms["total"].tolist() == pytest.approx(
        [capped.base["total"].iloc[0], 5e5], abs=3
    )
    with pytest.raises(InputError, match="support_ceiling"):
        jordmod.payments(file, levers={"suport_ceiling": 1})


@pytest.mark.filterwarnings("ignore::nordagri.ModelWarning")
@pytest.mark.parametrize("scheme", ["area_payments", "headage_payments", "operating_grants"])
def test_the_first_year_agrees_with_real_farms_by_type(scheme, reference, bundled):
    def paid(results):
        nine = results["farm_support"].drop_sel(scheme=["basic", "regional", "other"])
        return nine.sum(["region", "scheme"]).to_series()

    levers = {f"{scheme}_spending": 1000}
    ours = 100 * (paid(jordmod.run("first_year", levers=levers)) / paid(bundled("first_year")) - 1)
    file = reference / "norwegian-farming" / "applications_2023.csv"
    real = jordmod.payments(file, year=2024, levers=levers).groups.loc["farm_type"]
    real = real[real["farms"] > 100]["percent"]
    assert len(real) == 5 and (ours[real.index] - real).abs().max() < 2


LEAST_MET = {"headage": 98, "dairy_operating": 98, "small_dairy": 100, "suckler_operating": 98}
LEAST_MET |= {"pasture": 100, "outfield": 100, "area": 94, "landscape": 97, "relief": 76}


@pytest.mark.parametrize("year", [2020, 2023, 2024])
def test_real_payments_are_met(year, reference):
    result = jordmod.payments(reference / "norwegian-farming" / f"applications_{year}.csv")
    found = result.agreement.loc[list(LEAST_MET)]
    assert result.remarks.empty
    assert (found["met, %"] >= pd.Series(LEAST_MET)).all()
    assert found["by the rules"].sum() == pytest.approx(found["paid"].sum(), rel=0.012)
    assert (result.paid["relief"] > result.farms["relief"] + 3).mean() < 0.005


def test_a_scenario_shows_who_gains_who_loses_and_the_cost(saved, cli, tmp_path):
    file = saved(lines(SHEEP, {"p242": 600, "kommunenr": ZONE_1}, both("p120", 20)))
    scenario = tmp_path / "offer.toml"
    scenario.write_text(
        'model = "jordmod"\nextends = "base"\n'
        '[[change]]\ntable = "headage_rate"\nwhere = { animal = "sheep", tier = 1 }\nadd = 1000\n'
        '[[change]]\ntable = "area_rate"\nwhere = { crop = "grain" }\nadd = -50\n'
        '[[change]]\ntable = "tariff"\nmultiply = 2\n',
        encoding="utf-8",
    )
    command = ("jordmod", "payments", file, "--scenario", scenario, "--out", tmp_path / "out")
    outcome = cli(*command)
    assert outcome.status == 0 and "tariff do not act" in outcome.err
    groups = pd.read_csv(tmp_path / "out" / "groups.csv").set_index(["by", "group"])
    for gains, loses in (("west", "east_lowland_1"), ("sheep", "grain"), ("100–199", "500–999")):
        found = groups.droplevel("by")[["change", "gain", "lose"]]
        assert found.loc[[gains, loses]].to_numpy().tolist() == [[75_000, 1, 0], [-30_000, 0, 1]]
    schemes = pd.read_csv(tmp_path / "out" / "schemes.csv").set_index("scheme")
    assert schemes.loc["total", "change"] == 45_000
    payments = pd.read_csv(tmp_path / "out" / "payments.csv")
    assert set(payments) == {"orgnr", *LEAST_MET, "deduction", "total"}
    assert payments["total"].sum() == schemes.loc["total", "scenario"]
    assert cli(*command).status == 2
    assert cli(*command, "--overwrite").status == 0


def test_edited_tables_replace_the_bundled_rules(saved):
    file = saved(lines(SHEEP))
    rates = jordmod.payments(file).tables["landscape_rate"].assign(value=300)
    assert (
        jordmod.payments(file, data={"landscape_rate": rates}).farms["landscape"].item() == 30_000
    )
    with pytest.raises(InputError, match="did you mean 'area_rate'"):
        jordmod.payments(file, [Change("area_rates", multiply=2)])


@pytest.mark.filterwarnings("ignore:No farm in the file has animals")
@settings(max_examples=10)
@given(st.dictionaries(st.sampled_from(FIELDS), st.integers(0, 400), max_size=20))
def test_any_farms_total_is_its_schemes_less_the_deduction_and_never_a_charge(saved, farm):
    paid = jordmod.payments(saved(lines(farm))).farms.iloc[0]
    assert paid.min() >= 0
    assert paid["total"] == paid[list(LEAST_MET)].sum() - paid["deduction"]


def test_damaged_lines_are_named_and_no_output_has_a_name(saved, cli, tmp_path):
    damaged = [
        SHEEP | {"p210": NAME},
        SHEEP | {"p210": "10,5"},
        SHEEP | {"p210": -4},
        SHEEP | {"p161_vaar": "7.500"},
        SHEEP | {"orgnr": NAME},
        SHEEP | {"kommunenr": NAME},
        SHEEP | {"kommunenr": 9999},
        SHEEP | {"soeknads_aar": NAME},
    ]
    remarked = [SHEEP | {"orgnavn": f"{NAME}, {NAME}"}, SHEEP | {"kommunenr": 4699}]
    text = lines(*damaged, *remarked, *[SHEEP] * 10)
    text[-1] = text[-1][:60]
    outcome = cli("jordmod", "payments", saved(text), "--out", tmp_path / "out")
    assert outcome.status == 0
    remarks = pd.read_csv(tmp_path / "out" / "remarks.csv").set_index("row")["left_out"]
    assert remarks.to_dict() == dict.fromkeys([*range(2, 10), 21], True) | {10: False, 11: False}
    assert all(f"row {row}:" in outcome.err for row in remarks.index)
    totals = pd.read_csv(tmp_path / "out" / "payments.csv")["total"]
    assert len(totals) == 11 and totals.nunique() == 1
    written = [file.read_text(encoding="utf-8") for file in (tmp_path / "out").iterdir()]
    assert not any("HEMMELIG" in text for text in (outcome.out, outcome.err, *written))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (lines(SHEEP, SHEEP)[1:], "needs the columns soeknads_aar, orgnr"),
        (lines(), "no applications"),
        (lines({"p210": NAME}), "row 2: p210 is not a count"),
        (lines(SHEEP, SHEEP, {"soeknads_aar": 2024}), "row 4.*mixes the rounds"),
        (lines({"orgnavn": f'"{NAME}'}, {}, {"orgnavn": f'{NAME}"'}), "row 2.*quotation mark"),
    ],
)
def test_a_file_that_cannot_be_used_is_refused_without_a_name(text, message, saved):
    with pytest.raises(InputError, match=message) as caught:
        jordmod.payments(saved(text))
    assert "HEMMELIG" not in str(caught.value)


def test_a_file_saved_by_a_norwegian_spreadsheet_reads_the_same(saved):
    farms = (SHEEP, {"p242": 50, "kommunenr": ZONE_1})
    text = [line.replace(",", ";").replace(";0301;", ";301;") for line in lines(*farms)]
    text[0] = text[0].replace("_vaar", " vår").replace("soeknads_aar", "Søknadsår").upper()
    ours = jordmod.payments(saved(text, "cp1252")).farms
    assert ours.equals(jordmod.payments(saved(lines(*farms))).farms)


def test_a_column_that_a_round_lacks_is_named(saved):
    with pytest.warns(ModelWarning, match="no column p523"):
        jordmod.payments(saved([line.rpartition(",")[0] for line in lines(SHEEP)]))


@pytest.mark.parametrize("cell", ["#N/A", "NA", "..", ":", "nan", "#VALUE!", "-"])
def test_a_claim_that_is_missing_is_not_a_claim_of_nothing(saved, cell):
    with pytest.warns(ModelWarning, match="Left out.*row 4: p242 is not a count"):
        result = jordmod.payments(saved(lines(SHEEP, SHEEP, {"p242": cell})))
    assert len(result.farms) == 2


def test_a_file_with_one_count_is_refused_with_that_cause(saved, tmp_path):
    whole = pd.read_csv(saved(lines(*[both("p120", 20)] * 10)))
    autumn = [name for name in whole if name.endswith("_hoest")]
    for spring in (whole.drop(columns=autumn), whole.assign(**dict.fromkeys(autumn, ""))):
        spring.to_csv(tmp_path / "spring.csv", index=False)
        with pytest.raises(InputError, match="has only the spring count"):
            jordmod.payments(tmp_path / "spring.csv")
    with pytest.warns(ModelWarning, match="animals at the autumn count"):
        jordmod.payments(saved(lines({"p120_vaar": 20})))


@pytest.mark.parametrize("name", ["own", "own.xlsx"])
def test_one_rounds_rates_are_not_taken_for_anothers(saved, cli, tmp_path, name):
    assert cli("init", "jordmod", tmp_path / name, "--edition", "2024").status == 0
    file = saved(lines(SHEEP, year=2022))
    with pytest.raises(InputError, match=r"rates of 2024.*those of 2022; add --year 2024"):
        jordmod.payments(file, data=tmp_path / name)
    found = jordmod.payments(file, data=tmp_path / name, year=2024)
    assert found.farms.equals(jordmod.payments(file, year=2024).farms)


def test_nor_are_an_edited_table_of_another_round_or_a_scenario_of_1998(saved):
    file = saved(lines(SHEEP, year=2022))
    rates = jordmod.payments(file, year=2024).tables["headage_rate"]
    rates.loc[0, "value"] += 1
    with pytest.raises(InputError, match=r"holds rates of 202[34]"):
        jordmod.payments(file, data={"headage_rate": rates})
    with pytest.raises(InputError, match="is a scenario for 1998"):
        jordmod.payments(file, Scenario(extends="fixed_support"))


@pytest.mark.parametrize(
    ("table", "where", "cause"),
    [
        ("area_rate", {"crop": "grain", "tier": 2}, "no farm reaches tier 2 of grain, since"),
        ("area_rate", {"crop": "fruit", "tier": 2}, "tier 2 of fruit, which starts above 75"),
        ("area_rate", {"crop": "potatoes", "tier": 1}, "no farm in the file claims"),
        ("relief_rate", {"animal": "dairy_cow", "tier": 1}, "held by a ceiling"),
        ("payment_limit", {"limit": "suckler_minimum"}, "no farm in the file is affected"),
    ],
)
def test_a_change_that_moves_no_payment_says_why(saved, table, where, cause):
    file = saved(lines({"p242": 600, "p272": 20, "kommunenr": ZONE_1}, both("p120", 90)))
    idle = Change(table, where | ({"payment_zone": "1"} if "crop" in where else {}), set=9999)
    with pytest.warns(ModelWarning, match=cause):
        assert "changes no farm's payment" in jordmod.payments(file, [idle]).views[0].lead
    with pytest.warns(ModelWarning, match=cause) as warned:
        found = jordmod.payments(file, [idle, Change("landscape_rate", add=1)])
    assert len(warned) == 1 and "costs 620 NOK" in found.views[0].lead
