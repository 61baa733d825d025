"""Solving cases in other processes on this machine.

A worker is a fresh interpreter on a pair of pipes. Unlike ``multiprocessing`` it never imports the
user's script, so it needs no main guard; and since it holds one case at a time, a crash is blamed
on the right case.
"""

import os
import pickle
import queue
import subprocess
import sys
import tempfile
import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import contextmanager, suppress
from itertools import islice
from pathlib import Path
from typing import Any

from nordagri.core.errors import InputError, SolveError
from nordagri.core.plugins import load_model
from nordagri.studies.sweep.child import GREETING
from nordagri.studies.sweep.job import Case, Job, Outcome, Parcel

ATTEMPTS = 3
_THREAD_POOLS = ("OMP", "OPENBLAS", "MKL", "BLIS", "NUMEXPR", "RAYON")
_ENVIRONMENT = {f"{pool}_NUM_THREADS": "1" for pool in _THREAD_POOLS} | {
    "VECLIB_MAXIMUM_THREADS": "1",
    # So that the order of a set cannot make workers differ in the last digit.
    "PYTHONHASHSEED": "0",
}
_COMMAND = ("-P", "-c", "from nordagri.studies.sweep.child import main; main()")
_DIED = (EOFError, OSError, pickle.UnpicklingError)

Solver = Callable[[Iterable[Case]], Iterator[Outcome]]
"""Takes cases as it has room for them, and gives their outcomes in any order."""


class Worker:
    """One process, started when it is needed and again if it dies."""

    def __init__(self, parcel: Parcel) -> None:
        self._parcel = parcel
        self._process: Any = None
        self._log: Any = None
        self._lock = threading.Lock()
        self._is_stopped = False

    def solve(self, case: Case) -> Outcome:
        """A case that takes the process with it every time counts as failed."""
        for _ in range(ATTEMPTS):
            if self._process is None or self._process.poll() is not None:
                self._start()
            try:
                return self._ask(case)
            except _DIED:
                status, _words = self._clean_up()
        return Outcome(*case, False, f"its worker died {ATTEMPTS} times, last with status {status}")

    def stop(self) -> None:
        """End the process for good. Any thread may call this."""
        with self._lock:
            self._is_stopped = True
            if self._process is not None:
                self._process.kill()

    def close(self) -> None:
        """Stop, and free the pipes, once no case is under way."""
        self.stop()
        self._clean_up()

    def _start(self) -> None:
        self._clean_up()
        path = os.pathsep.join(str(Path(entry).absolute()) for entry in sys.path)
        for _ in range(ATTEMPTS):
            try:
                with self._lock:
                    if self._is_stopped:
                        raise SolveError("the sweep was stopped")
                    self._log = tempfile.TemporaryFile()  # noqa: SIM115
                    self._process = subprocess.Popen(
                        [sys.executable, *_COMMAND],
                        stdin=subprocess.PIPE,
                        stdout=subprocess.PIPE,
                        stderr=self._log,
                        env=os.environ | _ENVIRONMENT | {"PYTHONPATH": path},
                        # Ctrl-C is for the sweep, which then stops its workers.
                        start_new_session=True,
                    )
                # A site's start-up files may print before the worker speaks.
                while (line := self._process.stdout.readline()) and not line.endswith(GREETING):
                    pass
                if refusal := self._ask(self._parcel):
                    self._clean_up()
                    raise InputError(refusal)
                return
            except _DIED as error:
                status, words = self._clean_up()
                reason = str(error) if status is None else f"status {status}. {words}"
        raise SolveError(f"a worker process could not start: {reason}")

    def _ask(self, message: object) -> Any:
        pickle.dump(message, self._process.stdin)
        self._process.stdin.flush()
        return pickle.load(self._process.stdout)

    def _clean_up(self) -> tuple[int | None, str]:
        """Clear away the process, and give its exit status and the last line that it printed."""
        with self._lock:
            process, self._process = self._process, None
        if process is None:
            return None, ""
        with suppress(subprocess.TimeoutExpired):
            process.wait(timeout=1)
        process.kill()
        for pipe in (process.stdin, process.stdout):
            with suppress(OSError):
                pipe.close()
        with self._log as log:
            log.seek(max(0, log.seek(0, os.SEEK_END) - 500))
            words = log.read().decode("utf-8", "replace").strip().rpartition("\n")[2]
        return process.wait(), words


def usable_cores() -> int:
    """The cores that this process may use, which under SLURM are fewer than the machine's."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


@contextmanager
def in_this_process(job: Job) -> Iterator[Solver]:
    """One case after another, with no worker."""
    model = load_model(job.sweep.model)
    yield lambda cases: (job.solve(model, case) for case in cases)


@contextmanager
def on_local_cores(job: Job, count: int) -> Iterator[Solver]:
    """``count`` workers, each waited for by a thread."""
    parcel = job.pack()
    workers = [Worker(parcel) for _ in range(count)]
    # Last in, first out, so that a lone case goes to a process that already runs.
    idle: queue.LifoQueue[Worker] = queue.LifoQueue()
    for worker in workers:
        idle.put(worker)
    threads = ThreadPoolExecutor(count)

    def solve_one(case: Case) -> Outcome:
        worker = idle.get()
        try:
            return worker.solve(case)
        finally:
            idle.put(worker)

    def solve(cases: Iterable[Case]) -> Iterator[Outcome]:
        waiting = iter(cases)
        running: set[Future[Outcome]] = set()
        while True:
            room = 2 * count - len(running)
            running |= {threads.submit(solve_one, case) for case in islice(waiting, room)}
            if not running:
                return
            # Windows delivers Ctrl-C only between waits.
            done, running = wait(running, timeout=0.5, return_when=FIRST_COMPLETED)
            for future in sorted(done, key=lambda future: future.exception() is not None):
                yield future.result()

    try:
        yield solve
    finally:
        for worker in workers:
            worker.stop()
        threads.shutdown(cancel_futures=True)
        for worker in workers:
            worker.close()
