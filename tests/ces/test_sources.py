"""Workbooks and StatBank, made from generated accounts and so with a known answer."""

import numpy as np
import openpyxl
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from nordagri import InputError, ces_calib, load_run
from nordagri.ces_calib.inputs.example import generate

SECTORS = {"010000": "agriculture", "100010": "food", "410009": "other"}
CODES = list(SECTORS)
UNALLOCATED = 30.0


@pytest.fixture(scope="module")
def economy():
    """NationalAccounts in which some of each industry's surplus is really unallocated imports."""
    economy = generate(SECTORS, range(2019, 2022))
    primary = economy.frames["primary"]
    primary.loc[primary["item"] == "B2A3G", "current"] -= UNALLOCATED
    return economy


def assert_recovered(results, economy):
    cost = results["cost"]
    assert_allclose(cost.sel(node="unallocated_imports"), UNALLOCATED)
    markup = results["output_value"] / (cost.sel(node="output") - UNALLOCATED) - 1
    assert_allclose(markup, economy.truth["markup"], atol=1e-9)
    assert_allclose(results["output_price"], economy.truth["output_price"])
    assert_allclose(results["account_gap"], 0, atol=1e-9)


def workbook(economy, year):
    io, primary, hours = (
        economy.frames[n].query(f"year == {year}") for n in ("io", "primary", "hours")
    )
    book = openpyxl.Workbook()
    for name, column in (("IO", "current"), ("DIO", "previous_year")):
        rows = [["1000 DKK", *[None] * 5, "Total"], [None, year, *CODES, "Total Input"]]
        rows.append(["From/To", None, *CODES])
        for title, origin in (("Danish production", "domestic"), ("Imports", "import_incl_duty")):
            cells = 1000 * io[io["origin"] == origin].set_index(["supplier", "user"])[
                column
            ].fillna(0)
            rows.append([title])
            rows += [[c, None, *cells[c][CODES], -1, cells[c]["total_use"]] for c in CODES]
        rows += [["Other Foreign Transactions"], *[["Tourism", None, *[500 * UNALLOCATED] * 3]] * 2]
        rows += [["Primary Factors"], ["VAT"]]
        for label, item in (
            ("Product taxes (excl. VAT)", "D214X31"),
            ("Other production taxes", "D29X39"),
            ("Wages and Salaries", "D1"),
            ("Gross Surplus and mixed income", "B2A3G"),
        ):
            rows.append([label, None, *1000 * primary.loc[primary["item"] == item, "current"]])
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    sheet = book.create_sheet("Employment")
    sheet.append(["Employment and hours"])
    sheet.append([None, year, "Employment", None, "Hours worked"])
    sheet.append(["Industries", None, "Employees", "Total", "Employees", "Total"])
    for _, code, employees, total in hours.itertuples(index=False):
        sheet.append([code, None, 1, 2, 1000 * employees, 1000 * total])
    return book


def test_yearly_workbooks_beside_capital_give_the_whole_system(economy, tmp_path):
    for year in (2019, 2020, 2021):
        workbook(economy, year).save(tmp_path / f"input_output_{year}.xlsx")
    partial = ces_calib.calibrate(data=tmp_path)
    assert "tfp" not in partial and "need capital.csv" in str(partial)
    with pytest.raises(InputError, match="needs the whole system"):
        ces_calib.calibrate("dearer_farm_goods", data=tmp_path)
    economy.frames["capital"].to_csv(tmp_path / "capital.csv", index=False)
    results = ces_calib.calibrate(data=tmp_path)
    assert_recovered(results, economy)
    assert results["wage"].sel(industry="010000", year=2020) == pytest.approx(200)


@pytest.mark.parametrize(
    ("cell", "value", "message"),
    [
        ("C5", "n/a", "sheet 'IO', row 5, column '3': 'n/a' is not a number"),
        ("A8", "Exports", "'Imports' is not found"),
        ("B2", None, "the year is missing"),
        ("B2", 2018, "the year is not 2018"),
    ],
)
def test_faulty_workbook(economy, tmp_path, cell, value, message):
    book = workbook(economy, 2020)
    book["IO"][cell] = value
    book.save(tmp_path / "table.xlsx")
    with pytest.raises(InputError, match=message):
        ces_calib.calibrate(data=tmp_path / "table.xlsx")


def served(frame, codes, across, variable):
    """A frame as StatBank holds it: each industry again at two higher levels, and a later year."""
    for column, (name, letter) in codes.items():
        frame = frame.rename(columns={column: name})
        fine = frame[frame[name].isin(CODES)]
        levels = [
            fine.assign(**{name: fine[name].str[:5]}),
            fine.assign(**{name: "C" + fine[name].str[0]}),
        ]
        frame = pd.concat([frame, *levels])
        frame[name] = (letter + frame[name]).replace({"Atotal_use": "AA00000"})
    keys = [column for column in frame if column not in across]
    long = frame.melt(keys, list(across), variable).replace({variable: across})
    preliminary = long[long["year"] == 2021].assign(year=2022, value=np.nan)
    return pd.concat([long, preliminary]).rename(columns={"year": "Tid"})


@pytest.fixture
def server(statbank, economy):
    frames, prices = economy.frames, {"current": "V", "previous_year": "Y"}
    use, branch = ("ANVENDELSE", "A"), {"industry": ("BRANCHE", "V")}
    origins = {"domestic": "P1_BP", "import_incl_duty": "P7AD2121", "duty": "D2121"}
    io = frames["io"].replace({"origin": origins}).rename(columns={"origin": "TILGANG1"})
    statbank.add(
        "NAIO1", served(io, {"supplier": ("TILGANG2", "T"), "user": use}, prices, "PRISENHED")
    )
    others = pd.concat(
        frames["hours"][["year", "industry"]].assign(KIND=kind, current=value, previous_year=value)
        for kind, value in (
            ("A", UNALLOCATED / 3),
            ("SUM", UNALLOCATED),
            ("B", UNALLOCATED * 2 / 3),
        )
    )
    statbank.add("NAIO2", served(others, {"industry": use}, prices, "PRISENHED"))
    primary = frames["primary"]
    primary = pd.concat([primary, primary.query("item == 'D1'").assign(item="D211", current=0)])
    primary = primary.rename(columns={"item": "TILGANG1"})
    statbank.add("NAIO3", served(primary, {"industry": use}, prices, "PRISENHED"))
    kinds = {"hours_employees_1000": "SALH_DC", "hours_total_1000": "EMPH_DC"}
    statbank.add("NAIO5", served(frames["hours"], branch, kinds, "SOCIO"))
    capital = frames["capital"].replace({"industry": {"010000": "V01000", "100010": "V10120"}})
    total = capital.drop(columns="industry").groupby(["year", "item"]).sum().reset_index()
    capital = pd.concat([capital, total.assign(industry="V")]).assign(AKTIV="N11")
    capital = capital.rename(columns={"industry": "BRANCHE", "item": "BEHOLD"})
    capital = served(capital, {}, {"current": "V", "chained_2020": "LAN"}, "PRISENHED")
    statbank.add("NABK69", capital, labels={"AKTIV": {"N11": "Fixed assets"}})
    return statbank


def test_statbank_counts_each_industry_once(server, economy, cli, tmp_path):
    data, out = tmp_path / "data", tmp_path / "run"
    outcome = cli("ces", "calibrate", "--from-statbank", "--data", data, "--out", out)
    assert outcome.status == 0, outcome.err
    results = load_run(out)
    assert results.record["system_years"] == [2019, 2021]
    farms_and_food = {"industry": ["010000", "100010"]}
    assert_allclose(results["cost"].sel(node="unallocated_imports"), UNALLOCATED)
    assert_allclose(results["account_gap"], 0, atol=1e-9)
    assert_allclose(results["output_value"].sel(year=2020), [80_000, 150_000, 3_500_000])
    assert_allclose(results["output_price"], economy.truth["output_price"])
    assert_allclose(results["depreciation"].sel(farms_and_food), economy.truth["depreciation"][:2])
    assert_allclose(results["duty_rate"].sel(supplier="100010"), 0.02)

    asked = len(server.requests)
    again = cli("ces", "calibrate", "--from-statbank", "--data", data)
    assert (again.status, len(server.requests)) == (2, asked)
    assert "would be replaced" in again.err


def test_without_naio2_the_columns_are_closed(server, cli, tmp_path):
    del server.tables["NAIO2"]
    outcome = cli("ces", "calibrate", "--from-statbank", "--out", tmp_path / "run")
    assert outcome.status == 0 and "no NAIO2" in outcome.err
    cost = load_run(tmp_path / "run")["cost"]
    assert_allclose(cost.sel(node="unallocated_imports"), UNALLOCATED, rtol=1e-6)


def test_a_failed_download_writes_nothing(server, tmp_path):
    del server.tables["NABK69"]
    with pytest.raises(InputError, match="NABK69"):
        ces_calib.download_accounts(tmp_path / "data")
    assert not (tmp_path / "data").exists()
