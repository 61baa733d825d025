"""The paper's recipe, on invented tables in the official layouts with a known answer."""

import json

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from nordagri import InputError, ModelWarning, adam_harvest, load_run
from nordagri.adam_harvest.inputs.official.harvest_total import total_harvest
from nordagri.statistics import StatBank

YEARS = pd.RangeIndex(2005, 2025, name="year")
LABELS = {
    "OMRÅDE": {"000": "Hele landet", "081": "Region Nordjylland"},
    "AFGRØDE": {
        "H100": "KORN (KERNE) I ALT",
        "H110": "Vinterhvede",
        "H130": "Rug",
        "H200": "RAPS I ALT",
        "H210": "Vinterraps",
        "H220": "Vårraps",
        "H620": "Majs til ensilering",
        "H650": "Græs og kløver i omdriften",
    },
    "MÆNGDE4": {"10": "Areal (1000 hektar)", "30": "Produktion (mio. kg)"},
    "TYPE": {"1": "Vegetabilske produkter i alt", "2": "Andre vegetabilske produkter"},
    "INDEKS": {"5": "Mængdeindeks", "6": "Prisindeks"},
    "PRODUKT": {
        "100000": "4 CROP, INCLUDING FRUIT AND VEGETABLES",
        "020000": "4.2 Industrial Crops",
    },
    "TRANSAKT": {"P1K": "P.1 Produktion", "P2D": "P.2 Forbrug i produktionen"},
    "BRANCHE": {"V": "I alt", "V010000": "010000 Landbrug og gartneri"},
    "PRISENHED": {
        "V": "Løbende priser",
        "LAN": "2020-priser, kædede værdier",
        "00": "Current prices",
        "05": "Constant prices (previous year)",
    },
}
# The tables here end where the real HST77 does, and most tests have no later one.
pytestmark = pytest.mark.filterwarnings("ignore:the series stop in 2024, where the harvest does")


def noise(seed, mean):
    return pd.Series(mean * np.random.default_rng(seed).uniform(0.8, 1.2, len(YEARS)), YEARS)


CROPS = {
    code: noise(seed, mean).round(1)
    for seed, (code, mean) in enumerate(
        {"H110": 8000, "H130": 900, "H210": 600, "H220": 9, "H620": 7000, "H650": 25000}.items()
    )
}
VHST = sum(CROPS.values())
FXA_VEG = 0.35 * VHST + 100 * (YEARS - 2000)
FXA = noise(10, 65_000)
PRICE = noise(11, 1) / noise(11, 1)[2010]


def table(first, last, names, series):
    """Every combination of the codes, with unrelated numbers where ``series`` gives none."""
    axes = [list(dict.fromkeys(key[i] for key in series)) for i in range(len(names))]
    axes = [a if n == "PRISENHED" else list(LABELS[n]) for n, a in zip(names, axes, strict=True)]
    rows = [
        (*key, str(year), round(series.get(key, noise(20, 500))[year], 4))
        for key in pd.MultiIndex.from_product(axes)
        for year in range(first, last + 1)
    ]
    return pd.DataFrame(rows, columns=[*names, "Tid", "value"])


@pytest.fixture(scope="module")
def official():
    crops = CROPS | {"H100": CROPS["H110"] + CROPS["H130"], "H200": CROPS["H210"] + CROPS["H220"]}
    harvest = {("000", code, "30"): values for code, values in crops.items()}
    accounts = {
        ("100000", "00"): 1.2 * FXA_VEG * PRICE,
        ("100000", "05"): 1.2 * FXA_VEG * PRICE.shift(),
    }
    output = {("P1K", "V010000", "V"): FXA * PRICE, ("P1K", "V010000", "LAN"): 1.3 * FXA}
    return {
        "HST77": table(2006, 2024, ["OMRÅDE", "AFGRØDE", "MÆNGDE4"], harvest),
        "LBFI1": table(2005, 2023, ["TYPE"], {("1",): FXA_VEG * PRICE}),
        "JOEK1": table(2022, 2024, ["PRODUKT", "PRISENHED"], accounts),
        "LBFPRIS": table(2005, 2016, ["TYPE", "INDEKS"], {("1", "6"): 100 * PRICE / PRICE[2005]}),
        "LBFPRIS1": table(2015, 2022, ["TYPE", "INDEKS"], {("1", "6"): 100 * PRICE / PRICE[2015]}),
        "NABP117": table(2005, 2022, ["TRANSAKT", "BRANCHE", "PRISENHED"], output),
    }


def worded(frame):
    return frame.assign(**{name: frame[name].map(LABELS[name]) for name in frame if name in LABELS})


def web_export(frame, file):
    """As the web page saves CSV: a title, years across, and labels in steps."""
    names, years = list(frame.columns[:-2]), frame["Tid"].unique()
    lines = ['"Tabel efter type og tid"', "", ";".join(['" "'] * len(names) + list(years))]
    above = ()
    for key, rows in worded(frame).groupby(names, sort=False):
        for depth, label in enumerate(key):
            if key[: depth + 1] != above[: depth + 1]:
                lines.append(";".join(['" "'] * depth + [f'"{label}"']))
        lines[-1] += "".join(f";{value}".replace("nan", "..") for value in rows["value"])
        above = key
    file.with_suffix(".csv").write_bytes("\r\n".join([*lines, ""]).encode("cp1252"))


def api_export(frame, file):
    named = frame.rename(columns={"Tid": "TID", "value": "INDHOLD"})
    named.to_csv(file.with_suffix(".csv"), sep=";", decimal=",", index=False, encoding="utf-8-sig")


def jsonstat_export(frame, file):
    axes = {name: frame[name].unique().tolist() for name in frame.columns[:-1]}
    dimensions = {
        name: {
            "category": {
                "index": codes,
                "label": {c: LABELS.get(name, {}).get(c, c) for c in codes},
            }
        }
        for name, codes in axes.items()
    }
    content = {"version": "2.0", "class": "dataset", "id": list(axes), "dimension": dimensions}
    content |= {"size": [len(codes) for codes in axes.values()], "value": frame["value"].tolist()}
    file.with_suffix(".json").write_text(json.dumps(content), encoding="utf-8")


def save(tables, folder, export=web_export):
    folder.mkdir()
    for code, frame in tables.items():
        export(frame, folder / code)
    return folder


def assert_is_the_truth(series):
    assert series.index.tolist() == list(range(2006, 2025))
    truth = {"vhst": VHST, "fxa_veg": FXA_VEG, "price_index": 100 * PRICE, "fxa": FXA.loc[:2022]}
    for name, values in truth.items():
        assert series[name].dropna().tolist() == pytest.approx(values.loc[2006:].tolist(), rel=1e-5)


def test_from_statbank_saves_the_series_and_estimates(cli, statbank, official, tmp_path):
    for code, frame in official.items():
        statbank.add(code, frame, labels=LABELS)
    series, run = tmp_path / "series.csv", tmp_path / "run"
    outcome = cli("harvest", "estimate", "--from-statbank", "--save-series", series, "--out", run)
    assert outcome.status == 0, outcome.err
    assert_is_the_truth(pd.read_csv(series, index_col="year"))
    saved = load_run(run)
    assert float(saved["beta"][0]) == pytest.approx(0.35, abs=1e-4)
    assert saved.record["selection"]["LBFPRIS1"].endswith("Prisindeks")
    assert adam_harvest.estimate(series)["beta"].equals(saved["beta"])


def test_a_discontinued_table_is_passed_over_with_a_warning(statbank, official):
    for code in official.keys() - {"JOEK1"}:
        statbank.add(code, official[code], labels=LABELS)
    with pytest.warns(ModelWarning) as warned:
        assert adam_harvest.official_series(StatBank()).index[-1] == 2022
    assert "without JOEK1" in str(warned[0].message)
    assert "crop output ends in 2023 and its price index ends in 2022" in str(warned[1].message)


def test_inactive_tables_are_named_once_and_joek1_carries_on(cli, statbank, official, tmp_path):
    for code, frame in official.items():
        statbank.add(code, frame, labels=LABELS, active=not code.startswith("LBF"))
    series, run = tmp_path / "series.csv", tmp_path / "run"
    files = ("--save-series", series, "--out", run, "--no-report")
    outcome = cli("harvest", "estimate", "--from-statbank", *files)
    assert outcome.err.count("is inactive") == 3
    assert_is_the_truth(pd.read_csv(series, index_col="year"))
    saved = load_run(run)
    assert "LBFI1 is inactive: it gets no new figures, and ends in 2023" in saved.warnings[0].text
    assert "the price index after 2022" in saved.record["selection"]["JOEK1"]


@pytest.mark.parametrize(
    ("kept", "last"),
    [
        ("PRISENHED == '00'", 2022),
        ("PRISENHED == '00' or Tid != '2023'", 2022),
        ("PRISENHED == '00' or Tid != '2024'", 2023),
    ],
)
def test_series_that_stop_early_say_so(official, tmp_path, kept, last):
    tables = official | {"JOEK1": official["JOEK1"].query(kept)}
    folder = save(tables, tmp_path / "in", lambda frame, file: api_export(worded(frame), file))
    with pytest.warns(ModelWarning, match=f"stop in {last}, though the harvest runs to 2024"):
        series = adam_harvest.official_series(folder)
    assert series["fxa_veg"].tolist() == pytest.approx(FXA_VEG.loc[2006:last].tolist(), rel=1e-5)


def with_2025(official, harvest):
    """Invented tables a year longer. The new table of the harvest has codes of its own."""
    accounts = official["JOEK1"]
    accounts = pd.concat([accounts, accounts.query("Tid == '2024'").assign(Tid="2025")])
    rows = {"1 Korn i alt": 0.3, "11 Hvede": 0.2, "12 Byg": 0.1, "61 Græs": 0.7}
    new = pd.DataFrame({"AFGRØDER": list(rows), "ENHED": "Produktion (mio. kg)", "Tid": "2025"})
    new["value"] = [round(share * harvest) for share in rows.values()]
    return official | {"JOEK1": accounts, "HST88": new}


def test_the_harvest_goes_on_in_its_new_table(official, tmp_path):
    tables = with_2025(official, 40_000)
    folder = save(tables, tmp_path / "in", lambda frame, file: api_export(worded(frame), file))
    with pytest.warns(ModelWarning, match="from HST88 from 2025, with no year in common"):
        series = adam_harvest.official_series(folder)
    assert series["vhst"].loc[2024:].tolist() == pytest.approx([VHST[2024], 40_000])


@pytest.mark.parametrize("fault", ["absent", "cereals only", "no later year at all"])
def test_a_harvest_that_stops_in_2024_says_so(official, tmp_path, fault):
    tables = official if fault == "no later year at all" else with_2025(official, 9_000)
    tables = {code: own for code, own in tables.items() if (code, fault) != ("HST88", "absent")}
    folder = save(tables, tmp_path / "in", lambda frame, file: api_export(worded(frame), file))
    with pytest.warns(ModelWarning) as warned:
        assert adam_harvest.official_series(folder).index[-1] == 2024
    assert "stop in 2024, where the harvest does. Later years need HST88" in str(warned[-1].message)
    assert ("cannot cover the same crops" in str(warned[0].message)) == (fault == "cereals only")


def test_a_recipe_that_lacks_a_row_takes_the_bundled_one(official, tmp_path):
    (tmp_path / "mine").mkdir()
    recipe = "recipe,matches\nharvest_tables,HST77\n"
    (tmp_path / "mine" / "recipe.csv").write_text(recipe, encoding="utf-8")
    folder = save(official, tmp_path / "in")
    assert_is_the_truth(adam_harvest.official_series(folder, data=tmp_path / "mine"))


def test_the_saved_series_never_replace_an_export(cli, official, tmp_path):
    export = save(official, tmp_path / "in") / "HST77.csv"
    before = export.read_bytes()
    options = ("--from-exports", export.parent, "--save-series", export, "--overwrite")
    outcome = cli("harvest", "estimate", *options)
    assert outcome.status == 2 and "is an input" in outcome.err
    assert export.read_bytes() == before


def test_nothing_is_downloaded_unless_asked(cli, statbank):
    assert cli("harvest", "estimate").status == 0
    assert cli("harvest", "estimate", "some.csv", "--from-statbank").status == 2
    assert not statbank.requests


@pytest.mark.parametrize(
    "export", [web_export, jsonstat_export, lambda frame, file: api_export(worded(frame), file)]
)
def test_saved_exports_give_the_same_series(official, tmp_path, export):
    assert_is_the_truth(adam_harvest.official_series(save(official, tmp_path / "Søren Å", export)))


def test_an_unsorted_harvest_of_bare_codes_is_summed_once(official, tmp_path):
    folder = save(official, tmp_path / "exports")
    rows = official["HST77"].query("AFGRØDE != 'H130'").sample(frac=1, random_state=1)
    api_export(rows, folder / "HST77")
    assert_is_the_truth(adam_harvest.official_series(folder))


def test_a_grand_total_is_taken_whatever_stands_beside_it(official, tmp_path):
    folder = save(official, tmp_path / "exports")
    rows = official["HST77"].query("OMRÅDE == '000' and MÆNGDE4 == '30' and AFGRØDE == 'H100'")
    whole = worded(rows).assign(AFGRØDE="Afgrøder i alt", value=VHST.loc[2006:].to_numpy())
    api_export(pd.concat([whole, worded(rows)]), folder / "HST77")
    assert_is_the_truth(adam_harvest.official_series(folder))


@pytest.mark.parametrize(
    ("code", "kept", "message"),
    [
        ("HST77", "MÆNGDE4 == '10'", "no label fits 'million_kg'"),
        ("HST77", "OMRÅDE == '081'", "no label fits 'whole_country'"),
        ("HST77", "AFGRØDE != 'H130'", "could be counted twice"),
        ("HST77", "Tid != '2012'", "the value for 2012 is missing"),
        ("HST77", None, "the table HST77 is missing"),
        ("LBFI1", "TYPE == '2'", "no label fits 'crops'"),
        ("LBFPRIS1", "INDEKS == '5'", "no label fits 'price_index'"),
        ("LBFPRIS", None, "no value for 2010; it is spliced from LBFPRIS1 and LBFPRIS"),
        ("LBFPRIS", "Tid < '2015'", "no year in common with LBFPRIS1"),
        ("NABP117", "PRISENHED == 'LAN'", "no label fits 'current_prices'"),
    ],
)
def test_a_wrong_export_is_refused_and_leaves_nothing(cli, official, tmp_path, code, kept, message):
    tables = {name: frame for name, frame in official.items() if name != code}
    folder = save(tables | ({code: official[code].query(kept)} if kept else {}), tmp_path / "in")
    files = ("--out", tmp_path / "run", "--save-series", tmp_path / "series.csv")
    outcome = cli("harvest", "estimate", "--from-exports", folder, *files)
    assert outcome.status == 2 and message in outcome.err
    assert list(tmp_path.iterdir()) == [folder]


@pytest.mark.filterwarnings("ignore:going on without HST88:nordagri.ModelWarning")
def test_the_real_list_of_products_in_joek1_gives_all_crops(reference, statbank, official):
    file = reference / "statistics-files" / "dk_api_JOEK1_tableinfo.json"
    products = json.loads(file.read_text(encoding="utf-8-sig"))["variables"][0]["values"]
    for code, frame in official.items():
        statbank.add(code, frame, labels=LABELS)
    statbank.tables["JOEK1"][0]["variables"][0]["values"] = products
    assert_is_the_truth(adam_harvest.official_series(StatBank()))


def is_total(label):
    return "total" in label


@given(
    st.lists(st.integers(1, 4), min_size=1, max_size=5),
    st.sampled_from([None, "first", "last"]),
    st.integers(0, 2**16),
)
def test_each_kilogram_is_counted_once(group_sizes, grand_total, seed):
    columns, truth = {}, 0
    for group, size in enumerate(group_sizes):
        parts = {f"crop {group}.{i}": noise([seed, group, i], 3000) for i in range(size)}
        if size > 1:
            columns[f"group {group} total"] = sum(parts.values())
        columns |= parts
        truth += sum(parts.values())
    if grand_total:
        columns = (
            {"total": truth} | columns if grand_total == "first" else columns | {"total": truth}
        )
    total = total_harvest(pd.DataFrame(columns).round(), is_total, "HST77")
    assert total.tolist() == pytest.approx(truth.tolist(), abs=5)


def test_a_missing_crop_is_never_a_zero():
    crops = pd.DataFrame({"wheat": noise(1, 5000), "grass": noise(2, 20_000), "flax": noise(3, 5)})
    expected = (crops["wheat"] + crops["grass"]).loc[:2023]
    crops.loc[2024, "grass"] = crops.loc[:2009, "flax"] = np.nan
    with pytest.warns(UserWarning) as warned:
        total = total_harvest(crops, is_total, "HST77")
    assert total.dropna().equals(expected)
    assert "'flax' is missing for 2005–2009; it is minor" in str(warned[1].message)


def test_a_folder_that_does_not_exist_is_named(tmp_path):
    with pytest.raises(InputError, match="nowhere: the folder of exports does not exist"):
        adam_harvest.official_series(tmp_path / "nowhere")
