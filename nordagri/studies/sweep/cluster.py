"""Solving cases on a Dask cluster.

Each thread of a Dask worker hands its cases to a process of its own, as a local sweep does. So the
numbers, the single threads and the handling of crashes are the same however Dask was started.
"""

import threading
import uuid
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from importlib import metadata
from itertools import islice
from typing import Any

from nordagri.core.errors import InputError, NordagriError, SolveError
from nordagri.studies.sweep.job import Case, Job, Outcome, Parcel, other_version
from nordagri.studies.sweep.workers import Solver, Worker

_CONNECT_SECONDS = 10
_CASES_A_THREAD = 3
_RECOUNT_EVERY = 50

# On a Dask worker: each thread's process, and the sweep that it serves.
_serving: dict[int, tuple[str, Worker]] = {}


def _solve_there(token: str, parcel: Parcel, case: Case) -> Outcome:
    thread = threading.get_ident()
    served, worker = _serving.get(thread, ("", None))
    if worker is None or served != token:
        if worker is not None:
            worker.close()
        worker = Worker(parcel)
        _serving[thread] = token, worker
    return worker.solve(case)


def _stop_there(token: str) -> None:
    for served, worker in list(_serving.values()):
        if served == token:
            worker.stop()


def _connect(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        cause = "a sweep on a cluster needs Dask; install nordagri with its extra 'cluster'"
        raise InputError(cause) from None
    try:
        return Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"no Dask scheduler answers at '{address}': {error}") from None


def _refuse_other_versions(client: Any) -> None:
    """Asked in terms that need no nordagri there. Workers that join later check themselves."""
    wanted = metadata.version("nordagri")
    found = client.run(metadata.version, "nordagri", on_error="return")
    for address, version in found.items():
        if isinstance(version, metadata.PackageNotFoundError):
            version = None
        if version != wanted and not isinstance(version, Exception):
            raise InputError(other_version(f"the worker {address}", "nordagri", version, wanted))
    if not found:
        warnings.warn("the cluster has no workers yet; the sweep waits for them", stacklevel=1)


@contextmanager
def on_cluster(job: Job, address: str) -> Iterator[Solver]:
    """Every task carries the whole job, some tens of kilobytes, so a worker may join or die."""
    parcel, token = job.pack(), uuid.uuid4().hex
    client = _connect(address)
    from distributed import KilledWorker, as_completed

    def outcomes(cases: Iterator[Case]) -> Iterator[Outcome]:
        running: dict[str, Case] = {}
        finished = as_completed(loop=client.loop)
        room = turn = 0
        while True:
            # Asking the scheduler is cheap beside a slow case, but not beside every quick one.
            if turn % _RECOUNT_EVERY == 0 or not finished.has_ready():
                room = _CASES_A_THREAD * max(1, sum(client.nthreads().values()))
            turn += 1
            for case in islice(cases, max(0, room - len(running))):
                key = f"nordagri-{token}-{case[0]}"
                running[key] = case
                # Bound beforehand, since Dask would search tuples among the arguments for tasks.
                finished.add(client.submit(partial(_solve_there, token, parcel, case), key=key))
            if not running:
                return
            future = next(finished)
            case = running.pop(future.key)
            try:
                yield future.result()
            except KilledWorker:
                yield Outcome(*case, False, "every Dask worker that took it died")

    def solve(cases: Iterable[Case]) -> Iterator[Outcome]:
        try:
            yield from outcomes(iter(cases))
        except NordagriError:
            raise
        except Exception as error:
            raise SolveError(
                f"the cluster at '{address}' failed ({type(error).__name__}: {error}); "
                "finished cases are saved, so run the sweep again to resume"
            ) from error

    try:
        _refuse_other_versions(client)
        yield solve
    finally:
        with suppress(Exception):
            if client.status == "running":
                client.run(_stop_there, token, on_error="ignore", callback_timeout=_CONNECT_SECONDS)
        client.close()
