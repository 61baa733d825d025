"""One open page: its questions are worked on away from the server's loop, and the newest wins."""

import asyncio
import logging
from collections.abc import Callable, Mapping
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import cache, lru_cache, partial
from threading import Lock
from typing import Any

from shiny import Inputs, Outputs, Session, reactive
from starlette.requests import Request
from starlette.responses import Response

from nordagri.app.questions import Bench, Question
from nordagri.core.errors import InfeasibleError, InputError, NordagriError
from nordagri.core.folders import REPORT_PAGE, REPORT_WORKBOOK
from nordagri.core.results import Results
from nordagri.report.api import page_of
from nordagri.report.markup import html_of
from nordagri.report.page import Page
from nordagri.report.text import printable
from nordagri.report.workbook import workbook_of
from nordagri.studies import Comparison
from nordagri.studies.wording import capital

SCENARIO_FILE = "policy.toml"
DOWNLOADS = {"Scenario": SCENARIO_FILE, "Report": REPORT_PAGE, "Workbook": REPORT_WORKBOOK}
_DRAWING = Lock()  # matplotlib's settings are global


class _NotWantedError(Exception):
    """The user has asked something else, pressed Stop or left."""


@cache
def _worker(model: str) -> ThreadPoolExecutor:
    """A thread a model: none has to be safe for threads, and a slow one holds up no other."""
    return ThreadPoolExecutor(1, thread_name_prefix=model)


class Conversation:
    """Answers questions through ``send``, which may be called from any thread.

    A message has its question's ``serial``, and a ``kind``: a slow model's ``progress`` or a quick
    one's ``sentence``, and last ``report`` or ``failure``. ``files`` makes the report's downloads.
    """

    def __init__(self, send: Callable[[dict[str, Any]], object]) -> None:
        self.files: dict[str, Callable[[], str | bytes]] = {}
        self._send = send
        self._newest: Mapping[str, Any] | None = None

    def ask(self, asked: Mapping[str, Any] | None) -> None:
        """Give up the work at hand, and start on this question if there is one."""
        self._newest = asked
        if asked:
            _worker(asked["model"]).submit(self._work, asked)

    def _work(self, asked: Mapping[str, Any]) -> None:
        def tell(kind: str, text: str, **more: Any) -> None:
            self._send({"serial": asked["serial"], "kind": kind, "text": printable(text), **more})

        def check() -> None:
            if asked is not self._newest:
                raise _NotWantedError

        def progress(done: int, total: int, label: str) -> None:
            check()
            if bench.is_slow:
                tell("progress", capital(label), share=done / max(total, 1))

        try:
            check()
            bench = Bench.of(asked["model"], asked["base"])
            question = Question.read(bench, asked["positions"], asked["years"])
            found = question.answer(progress)
            # The sentence takes a fraction of the charts' time, and keeps up with a lever.
            sentence = _sentence(found)
            if not bench.is_slow:
                tell("sentence", sentence)
            check()
            is_base = isinstance(found, Results)
            page, html = _base(found, bench.model.own_base is None) if is_base else _drawn(found)
            self.files = {REPORT_PAGE: lambda: html, REPORT_WORKBOOK: partial(workbook_of, page)}
            if isinstance(found, Comparison) and found.policy:
                self.files[SCENARIO_FILE] = partial(
                    _scenario_file, found.policy.as_toml(), question
                )
            of_effect = {} if is_base else {"map": _first_map(page), "policy": page.lead}
            tell("report", sentence, html=html, files=list(self.files), **of_effect)
        except _NotWantedError:
            pass
        except NordagriError as error:
            tell("failure", _heading(error), cause=printable(capital(str(error))))
        except Exception as error:
            logging.getLogger(__name__).exception("The model failed")
            tell("failure", "The model failed.", cause=printable(f"{error!r}; see the terminal."))


def _sentence(found: Comparison | Results) -> str:
    if isinstance(found, Results):
        return "This is the base. Move a lever to see what it changes."
    return "".join(found._sentences(list(found.runs)[1])[:1])


def _drawn(found: Comparison | Results, sections: int | None = None) -> tuple[Page, str]:
    with _DRAWING:
        page = page_of(found)
        return page, html_of(replace(page, sections=page.sections[:sections]))


@lru_cache(maxsize=4)
def _base(results: Results, has_levels: bool) -> tuple[Page, str]:
    """Levers come back to it often. A model that holds its own base would only chart zeros."""
    return _drawn(results, None if has_levels else 1)


def _first_map(page: Page) -> int | None:
    """Which of an effect's plots first shows its regions."""
    maps = (place for place, plot in enumerate(page.plots) if plot.name.endswith("by_region"))
    return next(maps, None)


def _heading(error: NordagriError) -> str:
    if isinstance(error, InfeasibleError):
        return "This policy is impossible. Move a lever back."
    return "This cannot be run." if isinstance(error, InputError) else "No answer was found."


def _scenario_file(toml: str, question: Question) -> str:
    years = f" --years {question.years}" if question.years else ""
    return f"# nordagri effect {SCENARIO_FILE}{years}\n{toml}"


def connect(inputs: Inputs, _: Outputs, session: Session) -> None:
    """Shiny's server function: join a page to its conversation."""
    loop = asyncio.get_running_loop()

    def send(message: dict[str, Any]) -> None:
        sending = session.send_custom_message("answer", message | {"address": address})
        asyncio.run_coroutine_threadsafe(sending, loop)

    async def download(request: Request) -> Response:
        name = request.query_params.get("file", "")
        if (make := conversation.files.get(name)) is None:
            return Response("There is no such file.", 404, media_type="text/plain")
        headers = {"Content-Disposition": f'attachment; filename="{name}"'}
        content = await asyncio.to_thread(make)
        return Response(content, headers=headers, media_type="application/octet-stream")

    conversation = Conversation(send)
    address = session.dynamic_route("download", download)  # type: ignore[arg-type]  # it is awaited
    session.on_ended(lambda: conversation.ask(None))
    reactive.effect(lambda: conversation.ask(inputs.question()))
