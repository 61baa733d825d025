"""A page as one HTML file that loads nothing: no script, no font and no image from elsewhere."""

import html
import io
import re
import warnings
from collections.abc import Iterator
from importlib import resources
from itertools import groupby
from pathlib import Path
from urllib.parse import quote

import matplotlib

from nordagri.core.version import __version__
from nordagri.core.views import View, format_cell, joined
from nordagri.report.page import Block, Fact, KeyFigure, Link, Page, Plot, Section
from nordagri.report.text import printable
from nordagri.studies.headlines import Note

_POLICY = "default-src 'none'; style-src 'unsafe-inline'; img-src data:"
_GRIDS = {KeyFigure: "figures", Plot: "plots", Fact: "facts", Link: "links", Note: "notes"}
_FOLDED_BEYOND = 22  # rows
_PROSE_BEYOND = 30  # characters


def html_of(page: Page) -> str:
    """The page's text."""
    return "\n".join(_document(page)) + "\n"


def write_html(page: Page, file: Path) -> None:
    """Write the page."""
    file.write_text(html_of(page), encoding="utf-8", newline="\n")


def _text(text: object) -> str:
    return html.escape(printable(text))


def _tag(name: str, text: object, css: str = "") -> str:
    """An element that holds text, or nothing if there is none."""
    attribute = f' class="{css}"' if css else ""
    return f"<{name}{attribute}>{_text(text)}</{name}>" if text != "" else ""


def _document(page: Page) -> Iterator[str]:
    style = resources.files("nordagri.report").joinpath("style.css").read_text(encoding="utf-8")
    yield '<!doctype html>\n<html lang="en">\n<head>\n<meta charset="utf-8">'
    yield f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">'
    yield '<meta name="viewport" content="width=device-width, initial-scale=1">'
    yield '<link rel="icon" href="data:,">'
    yield f"{_tag('title', page.title)}\n<style>\n{style}</style>\n</head>\n<body>\n<header>"
    yield _tag("p", page.kind, "kind") + _tag("h1", page.title) + _tag("p", page.lead, "lead")
    yield _tag("p", "".join(page.answer[:1]), "answer") + _tag(
        "p", " ".join(page.answer[1:]), "more"
    )
    yield from (_tag("p", warning, "warning") for warning in page.warnings)
    yield "</header>\n<main>"
    for number, section in enumerate(page.sections):
        if section.blocks:
            yield from _section(section, number)
    yield f"</main>\n<footer>Made with nordagri {__version__}.</footer>\n</body>\n</html>"


def _section(section: Section, number: int) -> Iterator[str]:
    yield "<section>" + _tag("h2", section.title)
    for kind, blocks in groupby(enumerate(section.blocks), lambda found: type(found[1])):
        content = "\n".join(_block(block, f"{number}.{position}") for position, block in blocks)
        yield f'<div class="{_GRIDS[kind]}">\n{content}\n</div>' if kind in _GRIDS else content
    yield "</section>"


def _block(block: Block, place: str) -> str:
    match block:
        case KeyFigure(label, value, unit, detail, mark, parts, within):
            head = f"<h3>{_text(label)}{_tag('sup', mark)}</h3>"
            number = f"<p>{_tag('strong', value)} {_tag('span', unit)}</p>"
            rows = "".join(f"<li>{_tag('i', name)}{_tag('b', part)}</li>" for name, part in parts)
            rows = f"<ul>{rows}</ul>" if rows else ""
            below = _tag("p", within, "range") + _tag("p", detail, "note")
            return f"<div>{head}{number}{below}{rows}</div>"
        case Note(text, mark, is_warning):
            css = "warning" if is_warning else "note"
            return f'<p class="{css}">{_tag("sup", mark)}{_text(text)}</p>'
        case Fact(term, text, remark):
            return f"<div>{_tag('h3', term)}{_tag('p', text)}{_tag('p', remark, 'note')}</div>"
        case Link(text, path):
            return f'<a href="{quote(path)}">{_text(text)}</a>'
        case Plot():
            return f"<figure>{_svg(block, place)}{_tag('figcaption', block.note, 'note')}</figure>"
        case View():
            return _table(block)
        case _:
            return _tag("p", block)


def _svg(plot: Plot, place: str) -> str:
    buffer = io.StringIO()
    # Text stays text, to be searched and read aloud. The salt keeps ids apart, and repeatable.
    with (
        matplotlib.rc_context({"svg.fonttype": "none", "svg.hashsalt": place}),
        warnings.catch_warnings(),
    ):
        warnings.filterwarnings("ignore", "Glyph .* missing")  # the browser has more fonts
        blank = dict.fromkeys(("Creator", "Date", "Format", "Type"))
        plot.figure.savefig(buffer, format="svg", metadata=blank)
    head, _, body = buffer.getvalue().partition("<svg")[2].partition(">")
    (box,) = re.findall('viewBox="[^"]*"', head)
    title = plot.figure.get_suptitle().replace("\n", " ").replace(r"\$", "$")
    body = re.sub(r"\n\s*", " ", re.sub('<g id="[^"]*"', "<g", body))
    return f'<svg {box} role="img" aria-label="{_text(title)}">{body}'


def _table(view: View) -> str:
    frame = view.frame
    styles = []
    for _, cells in frame.items():
        is_text = all(isinstance(cell, str) for cell in cells)
        is_prose = any(isinstance(cell, str) and len(cell) > _PROSE_BEYOND for cell in cells)
        styles.append(' class="prose"' if is_prose else (' class="text"' if is_text else ""))
    head = f'<th class="text">{_text(joined(tuple(filter(None, frame.index.names))))}</th>'
    head += "".join(f"<th{s}>{_text(joined(c))}</th>" for c, s in zip(frame, styles, strict=True))
    rows = [
        f'<tr><th scope="row">{_text(joined(labels))}</th>'
        + "".join(f"<td{s}>{_text(format_cell(c))}</td>" for c, s in zip(row, styles, strict=True))
        + "</tr>"
        for labels, *row in frame.itertuples(name=None)
    ]
    body = "\n".join(rows)
    table = f"<table><thead><tr>{head}</tr></thead><tbody>\n{body}\n</tbody></table>"
    is_long = len(rows) > _FOLDED_BEYOND
    title = view.title + (f" ({len(rows)} rows)" if is_long else "")
    return (
        f"<details{' open' if not is_long else ''}>{_tag('summary', title)}"
        + (f'<div class="scroll" tabindex="0">{table}</div>' if rows else "")
        + f"{_tag('p', view.note, 'note')}</details>"
    )
