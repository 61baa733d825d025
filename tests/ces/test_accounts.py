"""Reading, grouping and refusing the national accounts."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from nordagri import Change, InputError, ces_calib
from nordagri.ces_calib.inputs import layout
from nordagri.ces_calib.inputs.example import generate
from nordagri.ces_calib.inputs.schema import SCHEMA
from nordagri.ces_calib.submodels import capital

FOOD = ["100010", "100030", "100040x100050"]
CELL = "origin == 'domestic' and supplier == '010000' and user == '100030' and year == 2020"


def edit_table(folder, name, old, new):
    text = (SCHEMA.folder / f"{name}.csv").read_text(encoding="utf-8")
    assert old in text
    (folder / f"{name}.csv").write_text(text.replace(old, new), encoding="utf-8")


def pool_food_capital(folder, outside):
    """Publish the food industries' capital as one, of which a share belongs to REST."""
    for name in ("capital", "primary"):
        rows = folder.frames[name].query(f"industry in {FOOD}").drop(columns="industry")
        whole = rows.groupby(["year", "item"]).sum() / (1 - outside)
        folder.add(name, whole.reset_index().assign(industry="10120"))
    folder.drop("capital", f"industry in {FOOD}")


def test_detail_is_aggregated_by_paasche_prices(tmp_path):
    sectors = {
        "010000": "agriculture",
        "100040": "food",
        "100050": "food",
        "A": "other",
        "B": "other",
    }
    detailed = generate(sectors, range(2019, 2022))
    detailed.write(tmp_path)
    results = ces_calib.calibrate(data=tmp_path)
    assert results.data["industry"].values.tolist() == ["010000", "100040x100050", "REST"]
    output = detailed.frames["io"].query("origin == 'domestic' and user == 'total_use'")
    value = output.pivot(index="supplier", columns="year", values="current").to_numpy()[1:3]
    price = detailed.truth["output_price"][1:3]
    expected = value[:, 2].sum() / (value[:, 2] / price[:, 2]).sum()
    assert results["output_price"].sel(industry="100040x100050", year=2021) == pytest.approx(
        expected
    )
    assert_allclose(results["markup"][0], detailed.truth["markup"][0], atol=1e-10)


def test_a_users_grouping(folder, short):
    path = folder.write()
    (path / "industry.csv").write_text(
        "industry,sector\nFOOD,food\nOTHER,other\n", encoding="utf-8"
    )
    rows = "".join(f"{code},FOOD,\n" for code in FOOD)
    members = f"member,industry,capital_industry\n{rows}*,OTHER,\n"
    (path / "member.csv").write_text(members, encoding="utf-8")
    results = ces_calib.calibrate(data=path)
    totals = short.frames["io"].query(
        "origin == 'domestic' and user == 'total_use' and year == 2020"
    )
    assert_allclose(
        results["output_value"].sel(year=2020), [150_000, totals["current"].sum() - 150_000]
    )


def test_chained_capital_is_added_at_previous_year_prices():
    years = np.array([2020, 2021, 2022])
    flat = capital.Asset(np.array([10.0, 10, 10]), np.ones(3))
    growing = capital.Asset(np.array([10.0, 10, 20]), np.array([1.0, 3, 3]))
    both = capital.combine([flat, growing], years)
    assert_allclose(both.volume, [20, 20, 20 * 70 / 40])
    assert_allclose(capital.combine([both, growing.times(-1)], years).volume, flat.volume)


def test_split_investment_accumulates_at_the_common_rate(folder, run):
    pool_food_capital(folder, outside=0.2)
    results = run(data=folder.write())
    whole = folder.frames["capital"].query("industry == '10120' and item == 'LEN' and year > 2017")
    stocks = results["capital_stock"].sel(industry=FOOD)
    assert_allclose(stocks.sum("industry"), 0.8 * whole["chained_2020"])
    rates = results["depreciation"].sel(industry=FOOD)
    assert np.ptp(rates.values, axis=0).max() < 1e-12
    by_stock = run(data=folder.path, split_stock=1)["depreciation"].sel(industry=FOOD)
    assert np.ptp(by_stock.values, axis=0).max() > 1e-2


def test_a_split_needs_a_positive_key_and_the_whole_industry(folder, run):
    pool_food_capital(folder, outside=0.2)
    folder.set("primary", "industry == '100010' and item == 'B2A3G' and year == 2019", current=-1)
    surplus = Change("capital_key", {"key_item": ["wages", "production_taxes"]}, set=0)
    with pytest.raises(InputError, match="gives 100010 no share between 0 and 1 in 2019"):
        run(surplus, data=folder.write())
    folder.drop("primary", "industry == '10120'")
    with pytest.raises(InputError, match="rows for 10120 are needed"):
        run(data=folder.write())


def test_a_gap_in_the_account_is_not_profit(folder, run):
    whole = run(data=folder.write())
    rows = folder.frames["io"].query("origin == 'import_incl_duty' and user == supplier == 'REST'")
    folder.drop("io", "origin != 'domestic' and user == supplier == 'REST'")
    closed = run(data=folder.write())
    assert_allclose(closed["markup"], whole["markup"], atol=1e-10)
    with pytest.warns(UserWarning, match="Inputs and output differ"):
        assert (
            run(data=folder.path, close_columns=0)["markup"][-1] > whole["markup"][-1] + 0.1
        ).all()
    folder.add("io", rows.assign(origin="unallocated_import", supplier=""))
    given = run(data=folder.write(), close_columns=0)
    assert_allclose(given["cost"].sel(industry="REST", node="unallocated_imports"), rows["current"])


def test_cell_prices_follow_the_cell(folder, run):
    before = run(data=folder.write())["price"]
    previous = folder.frames["io"].query(CELL)["previous_year"].item()
    folder.set("io", CELL, previous_year=previous / 1.5)
    assert_allclose(run(data=folder.write())["price"], before)
    own = run(data=folder.path, cell_prices=1)["price"] / before
    assert_allclose(own.sel(industry="100030", node="domestic:010000"), [1 / 1.5, 1 / 1.5, 1, 1])


def test_vat_is_a_product_tax_unless_left_out(folder, run):
    folder.set("primary", "item == 'D214X31'", item="D211")
    assert run(data=folder.write())["domestic_tax_rate"].sel(year=2020)[0, 0] == pytest.approx(0.02)
    assert (run(data=folder.path, include_vat=0)["domestic_tax_rate"] == 0).all()


def test_files_as_a_danish_spreadsheet_saves_them(folder, run):
    expected = run(data=folder.write())
    for name, frame in folder.frames.items():
        saved = frame.replace({"010000": "10000"}).iloc[::-1]
        saved.to_csv(
            folder.path / f"{name}.csv", sep=";", decimal=",", index=False, encoding="cp1252"
        )
    assert_allclose(run(data=folder.path)["tfp"], expected["tfp"])


def test_the_quick_reader_agrees_and_leaves_faults_to_the_careful_one(folder, monkeypatch):
    folder.drop("io", "supplier in ['REST', '100040x100050']")
    file = folder.write() / "io.csv"
    careful = layout.read_sheet("io", file).frame
    monkeypatch.setattr(layout, "_LARGE_BYTES", 0)
    pd.testing.assert_frame_equal(
        layout._read_plain("io", file), careful, check_categorical=False, rtol=1e-14
    )
    lines = file.read_text(encoding="utf-8").splitlines()
    for cell in ("x", "inf", ""):
        faulty = [*lines[:2], f"2019,domestic,010000,010000,{cell},1", *lines[3:], ""]
        file.write_text("\n".join(faulty), encoding="utf-8")
        with pytest.raises(InputError, match=r"io\.csv, row 3, column 'current'"):
            layout.read_sheet("io", file)


@pytest.mark.parametrize(
    ("name", "where", "values", "message"),
    [
        ("io", CELL, {"current": np.nan}, r"io\.csv, row \d+, column 'current': the value is miss"),
        ("io", CELL, {"previous_year": np.nan}, r"row \d+, column 'previous_year'"),
        ("io", CELL, {"current": -5}, "100030 buys -5 million DKK of domestic goods from 010000"),
        ("io", CELL, {"origin": "domestik"}, "did you mean 'domestic'"),
        ("io", CELL, {"user": "export"}, "did you mean 'exports'"),
        ("io", CELL, {"user": ""}, "the code is missing"),
        ("io", CELL, {"year": 2019}, "an earlier row has the same"),
        ("io", CELL, {"year": 20}, "'20' is not a year"),
        ("io", CELL, {"supplier": "10120"}, "'100010' is part of '10120'"),
        ("io", "year == 2019", None, "no rows for 2019"),
        ("io", "user == 'total_use'", None, "output is unknown"),
        (
            "io",
            "user == 'total_use' and year == 2019",
            {"current": 0},
            "no positive output in 2019",
        ),
        ("primary", "item == 'D1' and year > 2019", None, "no D1 row for 010000 in 2020–2021"),
        ("primary", "industry == 'REST'", {"industry": "RETS"}, "did you mean 'REST'"),
        ("primary", "item == 'D214X31'", {"current": -1e9}, "subsidies exceed"),
        ("hours", "year == 2019", None, "no row for 010000 in 2019"),
        ("hours", "year == 2019", {"hours_total_1000": 1}, "below employees' hours"),
        ("hours", "year == 2019", {"hours_employees_1000": 0}, "no hourly wage"),
        ("capital", "year == 2019", None, "no LEN value for 010000 in 2019"),
        ("capital", "industry == '010000'", None, "no rows for 01000"),
        ("capital", "item == 'P51G'", None, "cost of capital for no year"),
        ("capital", "year == 2019", {"chained_2020": 0}, "gives no positive price"),
        ("capital", "year == 2019", {"current": 0, "chained_2020": 0}, "stock or its price is not"),
    ],
)
def test_faulty_accounts(folder, name, where, values, message):
    folder.drop(name, where) if values is None else folder.set(name, where, **values)
    with pytest.raises(InputError, match=message):
        ces_calib.calibrate(data=folder.write())


def test_a_row_that_misses_its_total_is_a_warning(folder):
    folder.add("io", folder.frames["io"].query(CELL).assign(user="exports", current=1.0))
    with pytest.warns(UserWarning, match="domestic uses of 010000 in 2020 miss their total"):
        ces_calib.calibrate(data=folder.write())


def test_a_mistyped_code_that_shortens_the_capital_series_is_a_warning(folder):
    folder.set("capital", "industry == 'REST' and year == 2017", industry="RETS")
    with pytest.warns(UserWarning, match="lacks capital for REST in 2018"):
        results = ces_calib.calibrate(data=folder.write())
    assert results.record["system_years"] == [2019, 2021]


def test_the_example_never_fills_a_gap(folder, run):
    (folder.write() / "land.csv").unlink()
    with pytest.raises(InputError, match=r"'land' needs land\.csv"):
        run(data=folder.path, land=1)
    (folder.path / "hours.csv").unlink()
    with pytest.raises(InputError, match=r"hours\.csv is missing"):
        run(data=folder.path)


@pytest.mark.parametrize(
    ("name", "old", "new", "message"),
    [
        ("node", "\nlabour,capital_labour", "\nlabour,capital_labor", "did you mean"),
        ("node", "\nprimary,output", "\nprimary,capital_labour", "run in a circle"),
        ("node", "\nprimary,output", "\nprimary,", "exactly one node"),
        ("node", "\nlabour,", "\nwork,", "the input 'labour' has no row"),
        ("node", "\nland,primary", "\nland,goods", "a nest to themselves"),
        ("node", "\nland,primary", "\nland,labour", "cannot be a parent"),
        ("elasticity", "food,materials", "food,labour", "belongs to the nest above"),
    ],
)
def test_faulty_tables(folder, name, old, new, message):
    edit_table(folder.write(), name, old, new)
    with pytest.raises(InputError, match=message):
        ces_calib.calibrate(data=folder.path)


def test_an_unlisted_code_needs_a_remainder(folder):
    folder.frames["io"] = folder.frames["io"].replace({"REST": "OTHER"})
    edit_table(folder.write(), "member", "*,REST", "X,REST")
    with pytest.raises(InputError, match="'OTHER' is not in member"):
        ces_calib.calibrate(data=folder.path)


def test_the_hash_follows_the_numbers_and_not_their_order(folder):
    def input_hash():
        return ces_calib.calibrate(data=folder.write()).record["input_hash"]

    first = input_hash()
    folder.frames["io"] = folder.frames["io"].iloc[::-1]
    assert input_hash() == first
    folder.set("hours", "year == 2019", hours_total_1000=1e8)
    assert input_hash() != first
