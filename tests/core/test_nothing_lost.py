"""No output replaces a user's file, and a failure to save loses no results."""

import json
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import pytest

from nordagri import InputError, adam_harvest, load_run
from nordagri.core import folders
from nordagri.core.files import read_text
from nordagri.core.folders import RUN, check_target, write_file
from nordagri.core.paths import guarding_inputs
from nordagri.core.plugins import model_names
from nordagri.report.demo import DEMO
from nordagri.report.validation import VALIDATION
from nordagri.studies.comparison.result import COMPARISON
from nordagri.studies.linked.result import STUDY

RUN_IT = ("harvest", "shock", "one_year", "--no-report")
SWEEP = """model = "harvest"
extends = "revised"
design = "grid"
[[vary]]
table = "parameters"
where = { parameter = "tfxa" }
set = [0.1, 0.2]
"""


def fill(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text, encoding="utf-8")
    return folder


def snapshot(folder):
    return {path: path.is_file() and path.read_bytes() for path in folder.rglob("*")}


def run_record(model):
    return json.dumps({"format_version": 1, "nordagri_version": "0.1.0", "model": model})


@pytest.fixture
def sweep_file(tmp_path):
    return fill(tmp_path, {"small.toml": SWEEP}) / "small.toml"


@pytest.fixture
def stored(tmp_path):
    shutil.unpack_archive(Path(__file__).parents[1] / "stored" / "format-1.zip", tmp_path / "old")
    return tmp_path / "old"


@pytest.mark.parametrize("kind", [RUN, COMPARISON, STUDY, STUDY.earlier, VALIDATION, DEMO])
@pytest.mark.parametrize("record", ["", "[1]", '{"model": "mine", "runs": 3}', "from,to\n1,2\n"])
def test_a_file_with_the_name_of_our_record_does_not_make_a_folder_ours(tmp_path, kind, record):
    fill(tmp_path, {kind.record: record, "report.html": "mine"})
    with pytest.raises(InputError, match="would be lost"):
        check_target(tmp_path, overwrite=True, kind=kind)


@pytest.mark.parametrize("flags", [(), ("--overwrite",)])
def test_a_sweep_leaves_a_folder_with_a_foreign_record_alone(cli, tmp_path, sweep_file, flags):
    mine = {"sweep.json": '{"lr": [0.1]}', "report.html": "mine", "results.xlsx": "mine"}
    before = snapshot(fill(tmp_path / "out", mine))
    refused = cli("sweep", sweep_file, "--workers", 0, "--out", tmp_path / "out", *flags)
    assert refused.status == 2 and "something other than a sweep" in refused.err
    assert snapshot(tmp_path / "out") == before


def test_a_copied_sweep_record_does_not_claim_the_files_beside_it(cli, stored, sweep_file):
    out = fill(stored / "out", {"report.html": "mine"})
    shutil.copy(stored / "sweep" / "sweep.json", out)
    assert cli("sweep", sweep_file, "--workers", 0, "--out", out).status == 2
    assert (out / "report.html").read_text(encoding="utf-8") == "mine"


def test_folders_of_the_first_release_are_ours(cli, stored, sweep_file):
    fill(stored / "run", {".DS_Store": "", "~$results.xlsx": ""})
    study = fill(stored / "study", {"links.csv": "from,to,series,as,table,year,value\n"})
    shutil.copytree(stored / "run", study / "adam")
    demo = fill(stored / "demo", {f"{name}/run.json": run_record(name) for name in model_names()})
    for folder, kind in ((stored / "run", RUN), (study, STUDY), (demo, DEMO)):
        with pytest.raises(InputError, match=f"an earlier {kind.name}"):
            check_target(folder, overwrite=False, kind=kind)
        check_target(folder, overwrite=True, kind=kind)
    again = ("--workers", 0, "--no-report", "--overwrite")
    assert cli("sweep", sweep_file, "--out", stored / "sweep", *again).status == 0


def test_a_users_own_runs_are_no_part_of_a_demo_or_a_study(tmp_path):
    fill(tmp_path, {"tax/run.json": run_record("kram")})
    record = {"format_version": 1, "nordagri_version": "0.1.0", "folders": ["normal"]}
    with pytest.raises(InputError, match="would be lost, such as tax"):
        check_target(tmp_path, overwrite=True, kind=DEMO)
    fill(tmp_path, {"study.json": json.dumps(record), "normal/run.json": run_record("kram")})
    with pytest.raises(InputError, match="would be lost, such as tax"):
        check_target(tmp_path, overwrite=True, kind=STUDY)


def test_no_output_replaces_an_input_under_any_name(tmp_path):
    fill(tmp_path, {"run/run.json": run_record("kram"), "run/summary.csv": "mine"})
    source, alias = tmp_path / "run" / "summary.csv", tmp_path / "alias.csv"
    alias.hardlink_to(source)
    with pytest.raises(InputError, match="is an input"):
        write_file("new", alias, overwrite=True, inputs=[None, source])
    with guarding_inputs():
        read_text(source)
        with pytest.raises(InputError, match="is an input"):
            write_file("new", tmp_path / "absent" / ".." / "alias.csv", overwrite=True)
        with pytest.raises(InputError, match="is an input"):
            check_target(tmp_path / "run", overwrite=True, kind=RUN)
    assert source.read_text(encoding="utf-8") == "mine"
    assert write_file("new", source, overwrite=True).read_text(encoding="utf-8") == "new"


@pytest.mark.parametrize("out", ["file", "file/run", "new/" + "x" * 300, "."])
def test_an_unusable_folder_is_found_before_solving(cli, tmp_path, monkeypatch, out):
    monkeypatch.chdir(fill(tmp_path, {"file": "mine"}))
    monkeypatch.setattr(adam_harvest, "shock", lambda *_, **__: pytest.fail("it solved"))
    assert cli(*RUN_IT, "--out", out).status == 2
    assert list(tmp_path.iterdir()) == [tmp_path / "file"]


def test_results_are_kept_beside_a_folder_that_cannot_be_replaced(cli, tmp_path, monkeypatch):
    out = fill(tmp_path / "out", {"run.json": run_record("kram")})
    before, rename = snapshot(out), Path.rename

    def held_open(path, target):
        if path == out:
            raise PermissionError(13, "Access is denied")
        return rename(path, target)

    monkeypatch.setattr(Path, "rename", held_open)
    failed = cli(*RUN_IT, "--out", out, "--overwrite")
    assert failed.status == 2 and f"kept in {tmp_path / 'out-2'}" in failed.err
    assert load_run(tmp_path / "out-2").model == "harvest" and snapshot(out) == before


def test_results_are_kept_on_another_disk_if_one_fills(cli, tmp_path, monkeypatch):
    scratch = folders._scratch
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    fill(tmp_path, {"full": ""})
    monkeypatch.setattr(
        folders, "_scratch", lambda p: tmp_path / "full" / "x" if p.name == "out" else scratch(p)
    )
    failed = cli(*RUN_IT, "--out", tmp_path / "out")
    assert failed.status == 2
    assert load_run(re.search("kept in (.+)", failed.err)[1]).model == "harvest"


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no limit on a file's size")
@pytest.mark.parametrize(("command", "limit"), [("run", 10_000), ("sweep", 40_960)])
def test_a_full_disk_is_one_line_and_leaves_no_scratch(tmp_path, sweep_file, command, limit):
    words = RUN_IT if command == "run" else ("sweep", str(sweep_file), "--workers", "0")
    program = (
        f"import resource; resource.setrlimit(resource.RLIMIT_FSIZE, ({limit}, {limit}));"
        "from nordagri.cli import main; main()"
    )
    arguments = [sys.executable, "-B", "-c", program, *words, "--out", str(tmp_path / "out")]
    ended = subprocess.run(arguments, capture_output=True, encoding="utf-8", check=False)
    assert ended.returncode == 2
    assert ended.stderr.count("\n") == 1 and "File too large" in ended.stderr
    assert ("finished cases are kept" in ended.stderr) == (command == "sweep")
    assert not list(tmp_path.rglob("*.part")) and not (tmp_path / "out" / "results.nc").exists()
