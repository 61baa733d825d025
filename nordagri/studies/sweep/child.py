"""A worker process. It reads a job and then cases from standard input, and answers each."""

import os
import pickle
import queue
import signal
import threading
from typing import IO, Any

from nordagri.core.errors import InputError
from nordagri.studies.sweep.job import unpack

GREETING = b"nordagri worker\n"
# On a cluster the parent is a Dask worker, which lives on after a sweep is killed.
_IDLE_SECONDS = 120


def main() -> None:
    """Serve until the parent closes the pipe or dies."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    # The pipes move to private descriptors, so that a model or a solver may print.
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    inbox: queue.SimpleQueue[Any] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(requests, inbox), daemon=True).start()

    def reply(message: object) -> None:
        pickle.dump(message, replies)
        replies.flush()

    replies.write(GREETING)
    replies.flush()
    try:
        job, model = unpack(inbox.get())
    except InputError as refusal:
        return reply(str(refusal))
    _hold_highs_to_one_thread()
    reply(None)
    while True:
        try:
            case = inbox.get(timeout=_IDLE_SECONDS)
        except queue.Empty:
            os._exit(0)
        reply(job.solve(model, case))


def _listen(requests: IO[bytes], inbox: queue.SimpleQueue[Any]) -> None:
    """However the parent ends, the pipe closes, and this ends the process even within a case."""
    try:
        while True:
            inbox.put(pickle.load(requests))
    finally:
        os._exit(0)


def _hold_highs_to_one_thread() -> None:
    """HiGHS reads no environment variable, but keeps the thread pool of its first run."""
    import highspy

    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("threads", 1)
    highs.run()
