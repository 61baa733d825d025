"""Sweep files: what is refused before any case runs, and what the designs draw."""

from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from nordagri import InputError
from nordagri.core.plugins import load_model, model_names
from nordagri.studies import sweep
from nordagri.studies.sweep.checks import check_varied
from nordagri.studies.sweep.designs import draw
from nordagri.studies.sweep.finding import find_sweep
from nordagri.studies.sweep.preparing import prepare

HEAD = 'model = "jordmod"\n'
SAMPLED = HEAD + 'design = "latin_hypercube"\nsamples = 4\n'
TARIFF = '[[vary]]\ntable = "tariff"\n'
GRID = TARIFF + "multiply = [0.5, 1]\n"
RANGE = TARIFF + "multiply = { low = 0.5, high = 1 }\n"
GOAL = '[goal]\nvariable = "employment"\nitem = "total"\ntarget = 50\n'
STEPS = "multiply = { low = 0.5, high = 1, steps = 1000 }\n"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (GRID, "'model' is missing"),
        ('model = "jormod"\n' + GRID, "did you mean 'jordmod'"),
        (HEAD, "at least one [[vary]]"),
        (HEAD + "format = 2\n" + GRID, "upgrade nordagri"),
        (HEAD + 'desing = "sobol"\n' + GRID, "did you mean 'design'"),
        (HEAD + 'design = "latin"\n' + GRID, "latin_hypercube"),
        (HEAD + 'extends = "bse"\n' + GRID, "did you mean 'base'"),
        (HEAD + "samples = 8\n" + GRID, "a grid has no 'samples'"),
        (HEAD + 'design = "sobol"\nsamples = 100\n' + RANGE, "64 or 128"),
        (HEAD + 'design = "sobol"\nsamples = 65536\n' + RANGE, "196,608 cases"),
        (SAMPLED + "seed = -1\n" + RANGE, "'seed' must be"),
        (HEAD + GRID.replace("[[vary]]", "[vary]"), "double brackets"),
        (HEAD + GRID.replace("multiply", "multipy"), "vary 1: unknown key 'multipy'"),
        (HEAD + GRID.replace('"tariff"', '"tarif"'), "did you mean 'tariff'"),
        (HEAD + GRID + 'where = { product = "bef" }', "did you mean 'beef'"),
        (HEAD + GRID + "from_year = 2000", "cannot vary by year"),
        (HEAD + GRID + GRID, "a 'name' of its own"),
        (HEAD + RANGE, "'steps' in its range"),
        (HEAD + TARIFF + "multiply = 0.5", "goes in a [[change]]"),
        (HEAD + TARIFF + "multiply = [0,5, 0,75]", "with decimal points"),
        (HEAD + TARIFF + "multiply = [1, nan]", "finite numbers"),
        (HEAD + TARIFF + "multiply = [1, 2020-01-01]", "finite numbers"),
        (HEAD + TARIFF + "multiply = { low = 0, high = 1, steps = 1e12 }", "'steps' must be"),
        (HEAD + TARIFF + STEPS + '[[vary]]\ntable = "land"\n' + STEPS, "1,000,000 cases"),
        (SAMPLED + TARIFF + "multiply = { low = 1, high = 0 }", "must be below"),
        (SAMPLED + TARIFF + "multiply = { mean = 1, sd = 0.1 }", "needs 'low'"),
        (SAMPLED + TARIFF + "multiply = { low = 0, high = 1, mode = 2 }", "must lie between"),
        (SAMPLED + TARIFF + "multiply = { low = 0, high = 1, sd = 2 }", "'mean' and 'sd'"),
        (SAMPLED + TARIFF + "add = { low = -2, high = 1 }", "below the least allowed value"),
        # Each is allowed alone; the lowest tariff of 1.12 is not, when both are at their low end.
        (HEAD + GRID + TARIFF + 'name = "cut"\nadd = [-1, 0]', "below the least allowed value"),
        (SAMPLED + '[[vary]]\ntable = "allowed_size"\nset = { low = 0, high = 1 }', "whole number"),
        (HEAD + GRID + TARIFF + 'name = "flat"\nset = [1, 2]', "'tariff' changes nothing"),
        (HEAD + '[[change]]\ntable = "tariff"\nset = 0\n' + GRID, "multiplies only zeros"),
        (HEAD + GRID + GOAL, "only 'low' and 'high'"),
        (SAMPLED + RANGE + GOAL, "leave out 'design'"),
        (HEAD + RANGE + GOAL.replace("target = 50", ""), "'target' must be"),
        (HEAD + RANGE + GOAL + "at_most = 60", "one of 'target', 'at_least' and 'at_most'"),
        (HEAD + RANGE + GOAL.replace("target = 50", 'at_least = "50"'), "'at_least' must be"),
        (HEAD + "years = 3\n" + GRID, "not run for a number of years"),
        (HEAD + "years = 2.5\n" + GRID, "'years' is a number of years"),
        (HEAD + 'edition = "1066"\n' + GRID, "unknown edition"),
        (HEAD + 'policy = "fixed_suport"\n' + GRID, "did you mean 'fixed_support'"),
        (HEAD + 'policy = "base"\n' + GRID, "changes nothing against"),
        (HEAD + "policy = true\n" + GRID, "'policy' is a scenario's name"),
        (HEAD + GRID + 'policy = "fixed_support"', "goes at the top"),
        (HEAD + '[[policy]]\ntable = "tarif"\nset = 1\n' + GRID, "did you mean 'tariff'"),
        (HEAD + '[[policy]]\ntable = "tariff"\nset = 1\n' + GRID, "add policy = true"),
        (HEAD + GRID + '[abatement]\nvariable = "x"', "sets the tax"),
        (HEAD + GRID + '[[show]]\nvariabel = "x"', "did you mean 'variable'"),
    ],
    ids=lambda value: "" if "\n" in value else value,
)
def test_a_fault_names_the_file_and_nothing_is_written(text, message, tmp_path):
    file = tmp_path / "my sweep.toml"
    file.write_text(text, encoding="utf-8")
    with pytest.raises(InputError) as refusal:
        sweep.run(file, out=tmp_path / "out")
    assert message in str(refusal.value)
    assert str(file) in str(refusal.value)
    assert not (tmp_path / "out").exists()


def test_all_faults_come_together():
    vary = [{"table": "tariff", "multiply": 1}, {"table": "land", "ad": [0, 1]}]
    with pytest.raises(InputError, match="3 faults"):
        sweep.run({"model": "jordmod", "sead": 1, "vary": vary})


@pytest.mark.parametrize("model", model_names())
def test_every_model_has_examples_that_pass_the_checks(model):
    files = sorted((load_model(model).schema.folder / "sweeps").glob("*.toml"))
    assert files
    for file in files:
        job = prepare(find_sweep(file.stem), None)
        assert (job.sweep.model, Path(job.sweep.file)) == (model, file)
        assert all(check_varied(job))


def test_names_and_neighbouring_files_are_found(tmp_path):
    folder = tmp_path / "sweeps"
    folder.mkdir()
    (folder / "parent.toml").write_text('[[change]]\ntable = "land"\nmultiply = 2', "utf-8")
    (folder / "tariffs.toml").write_text(HEAD + 'extends = "parent"\n' + GRID, "utf-16")
    own = prepare(find_sweep("tariffs", tmp_path), None)
    assert [change.table for change in own.inputs.scenario.changes] == ["land"]
    assert find_sweep("jordmod/tariffs", tmp_path).scenario.extends == "dairy_deregulation"
    with pytest.raises(InputError, match="did you mean 'tariffs'"):
        find_sweep("tarifs")


def drawn(*spreads, **head):
    vary = [{"name": f"x{i}", "table": "t", "set": spread} for i, spread in enumerate(spreads)]
    return draw(find_sweep({"model": "m", "vary": vary, **head}))


def test_a_grid_has_every_combination_in_round_numbers():
    cases = drawn({"low": 0, "high": 0.4, "steps": 5}, np.array([2, 1]))
    assert cases.tolist() == [[x, y] for x in (0, 0.1, 0.2, 0.3, 0.4) for y in (1, 2)]


@given(st.integers(2, 60), st.integers(0, 2**32 - 1))
def test_a_latin_hypercube_has_one_case_in_every_stratum(samples, seed):
    spread = {"low": 0, "high": samples}
    cases = drawn(spread, spread, design="latin_hypercube", samples=samples, seed=seed)
    assert (np.arange(samples) == np.sort(cases.astype(int), axis=0).T).all()


@pytest.mark.parametrize("design", ["latin_hypercube", "sobol"])
def test_samples_follow_their_distributions_and_their_seed(design):
    spreads = (
        {"low": 1, "mode": 2, "high": 6},
        {"low": 0, "mean": 0, "sd": 2, "high": 20},
        [1, 2, 6],
    )
    cases = drawn(*spreads, design=design, samples=1024)
    half_normal = 2 * np.sqrt(2 / np.pi), 4 * (1 - 2 / np.pi)
    assert cases.mean(axis=0) == pytest.approx([3, half_normal[0], 3], rel=0.01)
    assert cases.var(axis=0) == pytest.approx([21 / 18, half_normal[1], 14 / 3], rel=0.02)
    assert (cases == drawn(*spreads, design=design, samples=1024, seed=0)).all()
    assert (cases != drawn(*spreads, design=design, samples=1024, seed=1)).any()


ANYTHING = st.recursive(
    st.none() | st.booleans() | st.floats() | st.integers() | st.sampled_from(["", "beef"]),
    lambda inner: (
        st.lists(inner, max_size=3)
        | st.dictionaries(st.sampled_from(["low", "high", "steps", "product", "year"]), inner)
    ),
    max_leaves=5,
)


@pytest.mark.parametrize(
    "key", ["design", "samples", "show", "goal", "policy", "years", "set", "where", "to_year"]
)
@given(value=ANYTHING)
def test_any_value_is_either_used_or_refused_in_words(key, value):
    vary = {"table": "tariff", "set": {"low": 0, "high": 1}}
    document = {"model": "jordmod", "design": "latin_hypercube", "samples": 4, "vary": [vary]}
    (vary if key in ("set", "where", "to_year") else document)[key] = value
    try:
        job = prepare(find_sweep(document), None)
        check_varied(job)
    except InputError as refusal:
        assert refusal.faults
    else:
        assert np.isfinite(draw(job.sweep)).all()
