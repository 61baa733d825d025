"""The tutorial as a notebook, and its page with what each block of Python printed and drew."""

import base64
import json
import re
import textwrap
from tempfile import TemporaryDirectory
from typing import Any

import nbformat
from nbclient import NotebookClient

CODE = re.compile(r"^```python\n(.*?)^```\n", re.M | re.S)
OUTPUT = re.compile(r"\n<!-- output -->\n.*?<!-- end -->\n", re.S)
NUMBER = re.compile(r"([-+−]?\d+(?:,\d{3})*(?:\.\d+)?)")
# Pixels differ between machines, so a plot is known by the sums of its lines and of its bars.
DESCRIBE_PLOT = """
axes = __import__("matplotlib.pyplot").pyplot.gca()
drawn = [line.get_ydata() for line in axes.lines] + [bars.datavalues for bars in axes.containers]
print(axes.get_title(), *(f"{__import__('numpy').nansum(abs(y)):.2f}" for y in drawn), sep="; ")
"""


def notebook(page: str) -> str:
    """Each block of Python becomes a cell to run, and the text between them a cell to read."""
    cells: list[dict[str, Any]] = []
    for number, text in enumerate(CODE.split(OUTPUT.sub("", page))):
        code = {"cell_type": "code", "execution_count": None, "outputs": []}
        kind = code if number % 2 else {"cell_type": "markdown"}
        if lines := text.strip().splitlines(keepends=True):
            cells.append(kind | {"id": f"cell-{number}", "metadata": {}, "source": lines})
    kernel = {"display_name": "Python 3", "language": "python", "name": "python3"}
    book = {"cells": cells, "metadata": {"kernelspec": kernel}, "nbformat": 4, "nbformat_minor": 5}
    return json.dumps(book, indent=1, ensure_ascii=False) + "\n"


def with_outputs(page: str) -> tuple[str, dict[str, bytes]]:
    """Run the notebook. Give the page with each output under its block, and the plots by path."""
    book = nbformat.reads(notebook(page), as_version=4)
    cells = [cell for cell in book.cells if cell.cell_type == "code"]
    for cell in cells:
        if ".plot" in cell.source:
            cell.source += DESCRIBE_PLOT
    with TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        NotebookClient(book, resources={"metadata": {"path": folder}}).execute()
    plots: dict[str, bytes] = {}

    def followed_by_output(block: re.Match[str]) -> str:
        outputs = cells.pop(0).outputs
        text = "".join(out.text for out in outputs if out.get("name") == "stdout").rstrip()
        if images := [
            out.data["image/png"] for out in outputs if "image/png" in out.get("data", ())
        ]:
            path = f"images/tutorial-{len(plots) + 1}.png"
            plots[path] = base64.b64decode(images[0])
            title, _, sums = text.partition("; ")
            shown = f"![{title}]({path})\n<!-- sums: {sums} -->"
        elif text:
            lines = (textwrap.fill(line, 76) for line in text.splitlines())
            shown = "\n".join(["```text", *lines, "```"])
        else:
            return block[0]
        return f"{block[0]}\n<!-- output -->\n{shown}\n<!-- end -->\n"

    return CODE.sub(followed_by_output, OUTPUT.sub("", page)), plots


def disagreements(page: str, fresh: str) -> list[tuple[str, str]]:
    """Where two versions of a page differ in a word, or in a number by more than its last digit."""
    old, new = (NUMBER.split(" ".join(text.split())) for text in (page, fresh))
    found = []
    for place, (a, b) in enumerate(zip(old, new, strict=False)):
        if a != b and not (place % 2 and _within_rounding(a, b)):
            found.append((a, b))
    return found if found or len(old) == len(new) else [(old[-1], new[-1])]


def _within_rounding(a: str, b: str) -> bool:
    x, y = (float(text.replace(",", "").replace("−", "-")) for text in (a, b))
    last_digit = 10.0 ** -len(a.partition(".")[2])
    return abs(x - y) <= max(1.01 * last_digit, 0.01 * abs(x))
