"""One open page: its questions are worked on away from the server's loop, and the newest wins."""

import asyncio
import logging
import time
from collections.abc import Callable, Mapping
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import cache, partial
from threading import Lock, main_thread
from typing import Any
from urllib.parse import quote, urlencode

from shiny import Inputs, Outputs, Session, reactive
from starlette.requests import Request
from starlette.responses import Response

from nordagri.app.bench import Bench
from nordagri.app.questions import Package, Question
from nordagri.core.errors import InfeasibleError, InputError, NordagriError
from nordagri.core.folders import REPORT_PAGE, REPORT_WORKBOOK
from nordagri.core.language import LANGUAGES, phrase, using
from nordagri.core.results import Results
from nordagri.report.comparison import comparison_page, first_sheet
from nordagri.report.markup import body_of, html_of
from nordagri.report.page import Page, Plot
from nordagri.report.pictures import file_name, picture
from nordagri.report.run import run_page
from nordagri.report.text import printable
from nordagri.report.workbook import workbook_of
from nordagri.studies import Comparison
from nordagri.studies.wording import capital

SCENARIO_FILE = "policy.toml"
_PAUSE = 0.25  # seconds in which a lever may move again, before the details are drawn
_DRAWING = Lock()  # matplotlib's settings are global


class _NotWantedError(Exception):
    """The user has asked something else, pressed Stop or left."""


@cache
def _worker(model: str) -> ThreadPoolExecutor:
    """A thread a model: none has to be safe for threads, and a slow one holds up no other."""
    return ThreadPoolExecutor(1, thread_name_prefix=model)


def prepare(name: str) -> None:
    """Start on a slow model's base, so that it is solved while the user is choosing."""
    if (bench := Bench.of(name)).is_slow:
        _worker(bench.name).submit(Question(bench, Package("", {})).base, _until_exit)


def _until_exit(*_: object) -> None:
    """Python waits for a worker when it exits, and Ctrl+C should not take a whole run."""
    if not main_thread().is_alive():
        raise _NotWantedError


class Conversation:
    """Answers questions through ``send``, which may be called from any thread.

    A message has its question's ``serial``, and a ``kind``. A slow model sends ``progress`` and
    each ``year``, and a quick one its ``sentence``. Then come the first ``sheet`` and the whole
    ``report``, or else a ``failure``. ``files`` makes the downloads, which are at ``address``.
    """

    def __init__(self, send: Callable[[dict[str, Any]], object]) -> None:
        self.files: dict[str, Callable[[], str | bytes]] = {}
        self.send, self.address = send, ""
        self.newest: Mapping[str, Any] | None = None

    def ask(self, asked: Mapping[str, Any] | None) -> None:
        """Give up the work at hand, and start on this question if there is one."""
        self.newest = asked
        if asked:
            _worker(asked["model"]).submit(_Reply(self, asked).work)


class _Reply:
    """The work on one question."""

    def __init__(self, conversation: Conversation, asked: Mapping[str, Any]) -> None:
        self._conversation, self._asked = conversation, asked

    def work(self) -> None:
        lang = self._asked.get("lang", "en")
        with using(lang if lang in LANGUAGES else "en"):
            try:
                self._check()
                self._answer(Question.read(self._asked))
            except _NotWantedError:
                pass
            except NordagriError as error:
                self._tell("failure", _heading(error), cause=printable(capital(str(error))))
            except Exception as error:
                logging.getLogger(__name__).exception("The model failed")
                cause = printable(f"{error!r}; see the terminal.")
                self._tell("failure", phrase("The model failed."), cause=cause)

    def _tell(self, kind: str, text: str, **more: Any) -> None:
        serial = self._asked["serial"]
        self._conversation.send({"serial": serial, "kind": kind, "text": printable(text), **more})

    def _check(self) -> None:
        if self._asked is not self._conversation.newest:
            raise _NotWantedError

    def _answer(self, question: Question) -> None:
        is_slow = question.bench.is_slow
        solving_base, solving = phrase("Solving the base…"), phrase("Solving the policy…")

        def base_progress(done: int, total: int, _: str) -> None:
            # The user may move levers meanwhile, and each new question needs this base too.
            newest = self._conversation.newest or {}
            if any(newest.get(key) != self._asked.get(key) for key in ("model", "base", "years")):
                raise _NotWantedError
            self._tell("progress", solving_base, share=done / total, serial=newest["serial"])

        def progress(done: int, total: int, _: str) -> None:
            self._check()
            if is_slow:
                self._tell("progress", solving, share=done / max(total, 1))

        def show(year: int, so_far: Comparison) -> None:
            html = self._body(first_sheet(so_far), offers_files=False)
            self._tell("year", _sentence(so_far), html=html, year=year)

        # A run's own tables and records are in English.
        with using("en"):
            base = question.base(base_progress)
            self._check()
            found = question.answer(base, progress, show) if question.packages else None
        if found is None:
            self._show_base(question, base)
        else:
            self._show_effect(question, found)

    def _show_base(self, question: Question, base: Results) -> None:
        page = run_page(question.money.run(base) if question.money else base, question.lang)
        text = phrase("This is the base. Move a lever to see what it changes.")
        first = replace(page, sections=page.sections[:1])
        # A model that holds its own base would only chart zeros.
        plots = [s for s in page.sections if any(isinstance(block, Plot) for block in s.blocks)]
        charts = [] if question.bench.model.own_base else [s for s in plots if s.part == "details"]
        self._offer(lambda: page)
        self._tell("sheet", text, html=self._body(first), files=list(self._conversation.files))
        self._tell(
            "report", text, html=self._body(replace(first, sections=[*first.sections, *charts]))
        )

    def _show_effect(self, question: Question, found: Comparison) -> None:
        # The sentence takes a fraction of the charts' time, and keeps up with a lever.
        text = _sentence(found)
        self._tell("sentence", text)
        self._check()
        sheet = first_sheet(found)
        whole = cache(partial(comparison_page, found, sheet))
        self._offer(whole)
        self._conversation.files[SCENARIO_FILE] = partial(question.scenario_file, SCENARIO_FILE)
        self._tell("sheet", text, html=self._body(sheet), files=list(self._conversation.files))
        for _ in range(10):
            time.sleep(_PAUSE / 10)
            self._check()
        self._tell("report", text, html=self._body(whole()))

    def _offer(self, page: Callable[[], Page]) -> None:
        self._conversation.files = {
            REPORT_PAGE: partial(_alone, lambda: html_of(page())),
            REPORT_WORKBOOK: lambda: workbook_of(page()),
        }

    def _body(self, page: Page, *, offers_files: bool = True) -> str:
        """The drawing is given up between two plots if there is a newer question."""

        def address(plot: Plot, kind: str) -> str | None:
            self._check()
            if not offers_files:
                return None
            name = file_name(plot, kind)
            self._conversation.files[name] = partial(_alone, partial(picture, plot, kind))
            return f"{self._conversation.address}&{urlencode({'file': name})}"

        with _DRAWING:
            return body_of(page, address)


def _alone(draw: Callable[[], str | bytes]) -> str | bytes:
    with _DRAWING:
        return draw()


def _sentence(found: Comparison) -> str:
    """The headline of the last package."""
    with found._in_language():
        return next(iter(found._sentences(list(found.runs)[-1])), "")


def _heading(error: NordagriError) -> str:
    if isinstance(error, InfeasibleError):
        return phrase("This policy is impossible. Move a lever back.")
    if isinstance(error, InputError):
        return phrase("This cannot be run.")
    return phrase("No answer was found.")


def connect(inputs: Inputs, _: Outputs, session: Session) -> None:
    """Shiny's server function: join a page to its conversation."""
    loop = asyncio.get_running_loop()

    def send(message: dict[str, Any]) -> None:
        sending = session.send_custom_message("answer", message | {"address": conversation.address})
        asyncio.run_coroutine_threadsafe(sending, loop)

    async def download(request: Request) -> Response:
        name = request.query_params.get("file", "")
        if (make := conversation.files.get(name)) is None:
            return Response("There is no such file.", 404, media_type="text/plain")
        headers = {"Content-Disposition": f"attachment; filename*=utf-8''{quote(name)}"}
        content = await asyncio.to_thread(make)
        return Response(content, headers=headers, media_type="application/octet-stream")

    conversation = Conversation(send)
    route: Any = download  # Shiny awaits it, though its types do not say so
    conversation.address = session.dynamic_route("download", route)
    session.on_ended(lambda: conversation.ask(None))
    reactive.effect(lambda: conversation.ask(inputs.question()))
