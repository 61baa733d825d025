"""Each kind of failure names its cause, exits with its status, and leaves nothing behind."""

import pytest

from nordagri import Change, InputError, Scenario, kram, load_run
from nordagri.kram.inputs.schema import SCHEMA

SCENARIOS = {
    "misspelt key": ('table = "world_price"\nmultipy = 1.1', 2, "did you mean 'multiply'"),
    "misspelt label": (
        'table = "world_price"\nwhere = { product = "weat" }\nadd = 1',
        2,
        "did you mean 'wheat'",
    ),
    "empty selection": (
        'table = "quota"\nwhere = { product = "milk" }\nmultiply = 2',
        2,
        "is empty",
    ),
    "missing year": (
        'table = "setting"\nwhere = { setting = "base_year" }\nset = 2019',
        2,
        "base year 2019 is missing",
    ),
    "missing prices": (
        'table = "observed_price"\nwhere = { year = 2021 }\nremove = true\n[[change]]\n'
        'table = "setting"\nwhere = { setting = "observed_prices_until" }\nset = 2023',
        2,
        "the year 2021 is missing",
    ),
    "new link": (
        'table = "animal_output"\nwhere = { animal = "hens", product = "straw" }\nset = -1',
        2,
        "hens and straw",
    ),
    "infeasible": (
        'table = "regional_cap"\nwhere = { region = "DK02", indicator = "leached_nitrogen" }'
        "\nset = 0.1\nfrom_year = 2021",
        3,
        "In 2021, the sector submodel is infeasible. These limits cannot be met:\n"
        "  emission_cap[year",
    ),
    "no convergence": (
        'table = "setting"\nwhere = { setting = "max_iterations" }\nset = 2',
        3,
        "livestock -> crops -> sector -> coastal_outlook did not converge: after 2 ",
    ),
}


@pytest.mark.parametrize("case", SCENARIOS)
def test_a_failure_is_explained_and_leaves_no_run(case, cli, tmp_path):
    change, status, message = SCENARIOS[case]
    scenario = tmp_path / "mine.toml"
    scenario.write_text(
        f'model = "kram"\nextends = "baseline"\n[[change]]\n{change}\n', encoding="utf-8"
    )
    outcome = cli("kram", "run", scenario, "--years", 2, "--out", tmp_path / "run")
    assert (outcome.status, message in outcome.err) == (status, True), outcome.err
    assert list(tmp_path.iterdir()) == [scenario]


def edited(tmp_path, table, old, new):
    text = (SCHEMA.folder / f"{table}.csv").read_text(encoding="utf-8")
    assert old in text
    (tmp_path / f"{table}.csv").write_text(text.replace(old, new), encoding="utf-8")
    return tmp_path


@pytest.mark.parametrize(
    ("table", "old", "new", "message"),
    [
        (
            "price_level",
            "\n2021,",
            "\n2026,",
            "price_level.csv: no row for year = 2021",
        ),
        (
            "census",
            "DK03,mixed,2013,holdings",
            "DK03,mixed,2021,holdings",
            "no row for region = DK03, farm_class = mixed, year = 2013",
        ),
        ("policy", "DK01,set_aside,0,", "DK01,set_aside,0.3,", "cannot be calibrated"),
        ("base_yield", ",maize,11.5,", ",maize,1,", "in DK03 the base year's herds eat"),
        (
            "manure_share",
            "hens,poultry_solid,1,",
            "dairy_cows,poultry_solid,1,",
            "dairy_cows has shares that sum",
        ),
    ],
)
def test_inconsistent_tables_are_refused(tmp_path, table, old, new, message):
    with pytest.raises(InputError, match=message):
        kram.run(years=1, data=edited(tmp_path, table, old, new))


@pytest.mark.parametrize("years", [0, 51, 2.5])
def test_the_number_of_years_has_limits(years):
    with pytest.raises(InputError, match="1 to 50 whole years"):
        kram.run(years=years)


def test_a_dated_change_to_the_base_statistics_is_refused():
    with pytest.raises(InputError, match="cannot vary by year"):
        kram.run(Scenario(Change("base_area", multiply=2, from_year=2025)))


def test_a_copy_of_the_tables_gives_the_same_run(cli, tmp_path, base_run):
    folder = tmp_path / "Søren Å"
    assert cli("init", "kram", folder).status == 0
    outcome = cli(
        "kram", "run", "frozen", "--years", 1, "--data", folder, "--out", tmp_path / "run"
    )
    assert outcome.status == 0, outcome.err
    stored = load_run(tmp_path / "run")
    assert stored.record["input_hash"] == base_run.record["input_hash"]
    assert stored.data.identical(base_run.data)
    assert stored.summary.equals(base_run.summary)
