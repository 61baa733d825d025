"""Real processes and a real Dask cluster on loopback, with workers and sweeps that are killed."""

import json
import os
import subprocess
import sys
import time
from collections import Counter
from contextlib import ExitStack, contextmanager
from types import SimpleNamespace

import psutil
import pytest
import xarray as xr

from nordagri import InputError, SolveError
from nordagri.core.plugins import load_model
from nordagri.studies import sweep
from nordagri.studies.sweep import workers
from nordagri.studies.sweep.finding import find_sweep
from nordagri.studies.sweep.preparing import prepare

# Each case notes its process. The files `hold-N` and `crash-N` make case N wait or die.
TOY = """
import os, time
from pathlib import Path
from nordagri.core.inputs import Schema
from nordagri.core.plugins import Model
from nordagri.core.tables import Measure, TableSpec

HERE = Path(__file__).parent

def summarise(inputs):
    x = int(inputs.table("x")["x"])
    print("a solver's chatter")
    (HERE / f"ran-{x}-{os.getpid()}-{time.time_ns()}").touch()
    while (HERE / f"hold-{x}").exists():
        time.sleep(0.02)
    if (HERE / f"crash-{x}").exists():
        os._exit(9)
    threads = float(os.environ.get("OPENBLAS_NUM_THREADS", 0))
    return [("y", "", "", None, x**0.5, "t"), ("threads", "", "", None, threads, "number")]

SCHEMA = Schema("toy", HERE, (), (TableSpec("x", "", ("x",), {"x": Measure("t")}),))
MODEL = Model("Toy", SCHEMA, None, None, None, None, summarise)
"""
SWEEP = {"model": "toy", "vary": [{"table": "x", "set": list(range(8))}]}
ROOTS = [x**0.5 for x in range(8)]
PATIENCE = 180


def package(folder, name, version, entry_points=""):
    info = folder / f"{name}-{version}.dist-info"
    info.mkdir()
    (info / "METADATA").write_text(f"Name: {name}\nVersion: {version}\n", encoding="utf-8")
    (info / "entry_points.txt").write_text(entry_points, encoding="utf-8")


@pytest.fixture(scope="module")
def plugin(tmp_path_factory):
    folder = tmp_path_factory.mktemp("plugin")
    (folder / "sweep_toy.py").write_text(TOY, encoding="utf-8")
    (folder / "x.csv").write_text("x,value\nx,0\n", encoding="utf-8")
    package(folder, "sweep_toy", "1.0", "[nordagri.models]\ntoy = sweep_toy:MODEL\n")
    with pytest.MonkeyPatch.context() as patch:
        patch.syspath_prepend(folder)
        yield folder


@pytest.fixture
def toy(plugin):
    for note in plugin.glob("[rhc]*-*"):
        note.unlink()
    return plugin


def runs(toy):
    return Counter(int(note.name.split("-")[1]) for note in toy.glob("ran-*"))


def until(condition):
    deadline = time.monotonic() + PATIENCE
    while not (found := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.05)
    return found


def holder(toy, case):
    """The process that is in the middle of this case."""
    note = until(lambda: next(toy.glob(f"ran-{case}-*"), None))
    return psutil.Process(int(note.name.split("-")[2]))


def has_ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@contextmanager
def started(*arguments, path, cwd=None):
    search = os.pathsep.join(filter(None, (str(path), os.environ.get("PYTHONPATH"))))
    environment = os.environ | {"PYTHONPATH": search, "OPENBLAS_NUM_THREADS": "2"}
    command = [sys.executable, *map(str, arguments)]
    with subprocess.Popen(command, env=environment, cwd=cwd) as process:
        try:
            yield process
        finally:
            process.kill()


def test_a_killed_sweep_leaves_no_worker_and_resumes_where_it_was(toy, tmp_path):
    out, script = tmp_path / "out", tmp_path / "no_main_guard.py"
    call = f"sweep.run({SWEEP!r}, out={str(out)!r}, workers=2)"
    script.write_text(f"from nordagri.studies import sweep\n{call}\n", encoding="utf-8")
    for case in (4, 5):
        (toy / f"hold-{case}").touch()
    with started(script, path=toy) as parent:
        held = [holder(toy, 4), holder(toy, 5)]
        until(lambda: (out / "cases.log").read_bytes().count(b'"case"') == 4)
        with pytest.raises(InputError, match="another sweep is running"):
            sweep.run(SWEEP, out=out)
        parent.kill()
    until(lambda: all(map(has_ended, held)))
    for case in (4, 5):
        (toy / f"hold-{case}").unlink()
    resumed = sweep.run(SWEEP, out=out, workers=1)
    assert runs(toy) == dict.fromkeys(range(8), 1) | {4: 2, 5: 2}
    assert resumed.select("y")["value"].to_numpy().tolist() == ROOTS
    assert (resumed.select("threads")["value"] == 1).all()


def test_a_killed_worker_is_replaced_and_a_deadly_case_is_given_up(toy):
    (toy / "hold-1").touch()
    (toy / "crash-7").touch()

    def kill_once(done, total, label):
        if done == 1:
            victim = holder(toy, 1)
            victim.kill()
            until(lambda: has_ended(victim))
            (toy / "hold-1").unlink()

    cases = sweep.run(SWEEP, workers=1, progress=kill_once).cases
    assert runs(toy) == dict.fromkeys(range(8), 1) | {1: 2, 7: workers.ATTEMPTS}
    assert cases["y"].tolist()[:7] == ROOTS[:7]
    assert cases.loc[7, "message"] == "its worker died 3 times, last with status 9"


def test_an_interrupt_stops_a_worker_in_the_middle_of_a_case(toy, tmp_path):
    (toy / "hold-1").touch()
    held = []

    def interrupt(done, total, label):
        if done:
            held.append(holder(toy, 1))
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        sweep.run(SWEEP, out=tmp_path, workers=1, progress=interrupt)
    assert has_ended(held[0])
    (toy / "hold-1").unlink()
    sweep.run(SWEEP, out=tmp_path, workers=0)
    assert runs(toy) == dict.fromkeys(range(8), 1) | {1: 2}


def test_a_worker_that_cannot_start_is_no_fault_of_the_cases(toy, monkeypatch):
    monkeypatch.setattr(workers, "_COMMAND", ("-c", "import absent_module"))
    with pytest.raises(SolveError, match=r"could not start: status 1.*absent_module"):
        sweep.run(SWEEP, workers=1)


def test_a_worker_refuses_a_job_from_another_release_unopened(toy):
    parcel = prepare(find_sweep(SWEEP), None).pack()
    assert parcel.versions["sweep_toy"] == "1.0"
    foreign = parcel._replace(versions={"nordagri": "99"}, content=b"")
    with pytest.raises(InputError, match="needs nordagri 99"):
        workers.Worker(foreign).solve((0, (0.0,)))


LOOPBACK = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")


@pytest.fixture(scope="module")
def cluster(plugin, tmp_path_factory):
    """A scheduler and two workers, each a process of its own, in a folder of their own."""
    from distributed import Client

    folder = tmp_path_factory.mktemp("cluster")
    file = folder / "scheduler.json"

    def address():
        try:
            return json.loads(file.read_text(encoding="utf-8"))["address"]
        except (OSError, ValueError):
            return None

    def worker(path):
        options = ("--no-nanny", "--nthreads", 1, "--local-directory", folder, *LOOPBACK)
        return started(
            "-m", "distributed.cli.dask_worker", address(), *options, path=path, cwd=folder
        )

    with ExitStack() as stack:
        options = ("--port", 0, "--scheduler-file", file, *LOOPBACK)
        stack.enter_context(started("-m", "distributed.cli.dask_scheduler", *options, path=plugin))
        until(address)
        for _ in range(2):
            stack.enter_context(worker(plugin))
        client = stack.enter_context(Client(address(), timeout=PATIENCE, set_as_default=False))
        client.wait_for_workers(2, timeout=PATIENCE)
        yield SimpleNamespace(address=address(), client=client, worker=worker)


def test_serial_local_and_dask_sweeps_give_the_same_numbers(cluster, tmp_path):
    vary = [
        {"table": "tariff", "multiply": {"low": 0, "high": 1}},
        {"table": "family_wage", "multiply": {"low": 0.8, "mode": 1, "high": 1.2}},
        {"table": "market_rule", "where": {"rule": "dairy_monopoly"}, "set": [0, 1]},
    ]
    document = {"model": "jordmod", "design": "latin_hypercube", "samples": 16, "vary": vary}
    prices = load_model("jordmod").schema.load().table("world_price").frame()

    def run(**options):
        """The user's table is gone before the first case starts, so workers cannot read it."""
        file = tmp_path / "world_price.csv"
        prices.assign(value=1.1 * prices["value"]).to_csv(file, index=False)
        remove = lambda *_: file.unlink(missing_ok=True)  # noqa: E731
        return sweep.run(document, data=tmp_path, progress=remove, **options).data

    serial = run(workers=0)
    assert serial["solved"].all()
    xr.testing.assert_identical(run(workers=2), serial)
    xr.testing.assert_identical(run(scheduler=cluster.address), serial)


def test_a_dask_worker_is_killed_and_no_case_is_lost(cluster, toy):
    (toy / "hold-7").touch()
    killed = []

    def kill_once(done, total, label):
        if done == 5:
            child = holder(toy, 7)
            killed.append(next(p for p in child.parents() if "--no-nanny" in p.cmdline()))
            killed[0].kill()
            until(lambda: has_ended(child))
            (toy / "hold-7").unlink()

    found = sweep.run(SWEEP, scheduler=cluster.address, progress=kill_once)
    assert (len(killed), runs(toy)[7]) == (1, 2)
    assert found.select("y")["value"].to_numpy().tolist() == ROOTS
    assert (found.select("threads")["value"] == 1).all()


def test_a_dask_worker_with_another_release_is_refused(cluster, toy, tmp_path):
    package(tmp_path, "nordagri", "0.0.1")
    before = set(cluster.client.nthreads())
    with cluster.worker(tmp_path):
        joined = until(lambda: set(cluster.client.nthreads()) - before).pop()
        with pytest.raises(InputError, match=f"{joined} has nordagri 0.0.1"):
            sweep.run(SWEEP, scheduler=cluster.address, out=tmp_path / "out")
    until(lambda: joined not in cluster.client.nthreads())
    assert not (tmp_path / "out").exists()
