"""The command, whom the server answers, and the questions that it refuses."""

import re
import socket
import subprocess
import sys
from http.client import HTTPConnection
from pathlib import Path
from queue import Queue

import pytest

import nordagri.app
from nordagri import InputError
from nordagri.app import server
from nordagri.app.questions import Question
from nordagri.app.session import Conversation
from nordagri.core.plugins import model_names

UPGRADE = {
    "Connection": "Upgrade",
    "Upgrade": "websocket",
    "Sec-WebSocket-Version": "13",
    "Sec-WebSocket-Key": "AAAAAAAAAAAAAAAAAAAAAA==",
}


def get(port, path="/", **headers):
    connection = HTTPConnection("127.0.0.1", port, timeout=60)
    connection.request("GET", path, headers=headers)
    reply = connection.getresponse()
    reply.text = reply.read().decode() if reply.status != 101 else ""
    connection.close()
    return reply


@pytest.mark.parametrize(
    ("host", "origin", "is_own"),
    [
        ("127.0.0.1:PORT", None, True),
        ("127.0.0.1:PORT", "http://127.0.0.1:PORT", True),
        ("localhost:PORT", "http://localhost:PORT", True),
        ("other.example:PORT", None, False),
        ("other.example:PORT", "http://other.example:PORT", False),
        ("localhost.other.example:PORT", None, False),
        ("127.0.0.1:PORT", "http://other.example", False),
        ("127.0.0.1:PORT", "http://127.0.0.1:1", False),
        ("127.0.0.1:PORT", "null", False),
    ],
)
def test_other_hosts_and_origins_are_refused(port, host, origin, is_own):
    given = {"Host": host, "Origin": origin}
    headers = {name: text.replace("PORT", str(port)) for name, text in given.items() if text}
    assert get(port, "/static/app.js", **headers).status == (200 if is_own else 403)
    assert get(port, "/websocket/", **headers, **UPGRADE).status == (101 if is_own else 403)


def test_the_page_may_load_only_its_own_files_and_not_be_framed(port):
    policy = get(port).getheader("Content-Security-Policy")
    assert "default-src 'self';" in policy and "frame-ancestors 'none'" in policy


def test_a_wrong_address_or_a_broken_plugin_leaves_the_choice_of_models(port, install):
    install("broken", object())
    for path, cause in (
        ("/?model=jordmud", "did you mean 'jordmod'"),
        ("/?model=jordmod&base=../x.toml", "Unknown base '../x.toml'"),
        ("/?model=%3Cb%3E", "Unknown model '&lt;b&gt;'"),
        ("/", "is not a nordagri Model"),
    ):
        text = get(port, path).text
        assert cause in text and "Afforestation" in text


def test_it_listens_on_loopback_and_steps_aside_from_a_port_in_use(port, cli, monkeypatch):
    monkeypatch.setattr(server, "USUAL_PORT", port)
    served = []
    monkeypatch.setattr(server, "serve", lambda listener, *_: served.append(listener.getsockname()))
    status, out, _ = cli("app", "harvest", "--no-browser")
    ((host, other),) = served
    assert (status, host) == (0, "127.0.0.1") and other != port
    assert f"http://127.0.0.1:{other}/?model=harvest" in out
    status, _, err = cli("app", "--port", port)
    assert status == 2 and f"port {port} cannot be used" in err
    assert cli("app", "krom").status == 2


def test_the_browser_is_opened_on_a_socket_that_listens(cli, monkeypatch):
    opened = Queue()
    monkeypatch.setattr("webbrowser.open", opened.put)

    def serve(listener, *_):
        assert opened.get(timeout=60) == "http://{}:{}/".format(*listener.getsockname())
        socket.create_connection(listener.getsockname()).close()

    monkeypatch.setattr(server, "serve", serve)
    assert cli("app", "--port", 0).status == 0


def test_without_the_extra_the_command_says_how_to_install_it():
    program = (
        "import sys; sys.modules['shiny'] = None; from nordagri.cli import main; main(['app'])"
    )
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert done.returncode == 2 and 'pip install ".[app]"' in done.stderr


def test_the_app_names_no_model():
    files = [f for f in Path(nordagri.app.__file__).parent.rglob("*.*") if f.suffix != ".pyc"]
    text = " ".join(file.read_text("utf-8") for file in files).casefold()
    assert len(files) > 5 and not {*model_names(), "forest"} & set(re.findall("[a-z]+", text))


@pytest.mark.parametrize(
    ("positions", "years", "cause"),
    [
        ({"price": 51}, None, "goes from -50 to 50 %"),
        ({"price": "five"}, None, "takes a number"),
        ({"price": float("nan")}, None, "takes a number"),
        ({"prize": 5}, None, "did you mean 'price'"),
        ({"price": 5}, 0, "whole number above 0"),
        ({"price": 5}, 2.5, "whole number above 0"),
    ],
)
def test_a_question_outside_the_levers_is_refused(slow, positions, years, cause):
    with pytest.raises(InputError, match=cause):
        Question.read({"model": "slow", "levers": positions, "years": years})


def test_the_newest_question_wins_and_the_base_is_solved_once(slow):
    messages = Queue()
    conversation = Conversation(messages.put)

    def ask(serial, position):
        asked = {"model": "slow", "base": None, "years": 1}
        conversation.ask(asked | {"serial": serial, "levers": {"price": position}})

    ask(1, -50)
    slow.permits.release()
    while "policy" not in messages.get(timeout=60)["text"]:
        pass
    for serial, position in ((2, -20), (3, 20), (4, 50)):
        ask(serial, position)
    slow.permits.release(2)
    while (message := messages.get(timeout=60))["kind"] == "progress":
        pass
    assert message["serial"] == 4 and "by 5.00 DKK (50.0" in message["text"]
    assert slow.solved == [10, 5, 15]
