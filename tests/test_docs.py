"""Run the examples in the README and docs, each page in order in a folder of its own.

``python`` blocks are executed, and so are the ``nordagri`` lines of ``sh`` blocks. A comment before
a block can save it (``<!-- file: NAME -->``) or pass over it (``<!-- not run: REASON -->``).
"""

import re
import shlex
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
BLOCK = re.compile(r"^(?:<!-- (file|not run): ([^\n]+) -->\n+)?```(\w*)\n(.*?)^```", re.M | re.S)


def steps(page):
    for marker, name, language, text in BLOCK.findall(page.read_text(encoding="utf-8")):
        if marker == "file":
            yield "file", (name, text)
        elif not marker and language == "python":
            yield "python", text
        elif not marker and language == "sh":
            for line in text.replace("\\\n", " ").splitlines():
                if line.startswith("nordagri "):
                    yield "command", shlex.split(line, comments=True)[1:]


PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


@pytest.mark.parametrize("page", [p for p in PAGES if any(steps(p))], ids=lambda page: page.name)
def test_examples_run(page, cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    namespace = {}
    for kind, step in steps(page):
        if kind == "file":
            Path(step[0]).parent.mkdir(parents=True, exist_ok=True)
            Path(step[0]).write_text(step[1], encoding="utf-8")
        elif kind == "python":
            exec(compile(step, page.name, "exec"), namespace)
        else:
            outcome = cli(*step)
            assert outcome.status == 0, f"nordagri {' '.join(step)}: {outcome.err}"


def test_links_lead_to_files():
    broken = [
        f"{page.name}: {target}"
        for page in PAGES
        for target in re.findall(r"\]\((?!https?:|#)([^)#\s]+)", page.read_text(encoding="utf-8"))
        if not (page.parent / target).exists()
    ]
    assert not broken
