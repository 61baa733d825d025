"""A page as one HTML file that loads nothing: no script, no font and no image from elsewhere."""

import html
import re
from base64 import b64encode
from collections.abc import Callable, Iterator
from importlib import resources
from itertools import groupby
from pathlib import Path
from urllib.parse import quote

from nordagri.core.language import current, phrase
from nordagri.core.version import __version__
from nordagri.core.views import View, format_cell, joined
from nordagri.report.page import Block, Fact, KeyFigure, Link, Page, Plot, Section, SideBySide
from nordagri.report.pictures import PICTURES, file_name, picture, svg_of
from nordagri.report.text import printable
from nordagri.studies.headlines import Note

_POLICY = "default-src 'none'; style-src 'unsafe-inline'; img-src data:"
_GRIDS = {KeyFigure: "figures", Plot: "plots", Fact: "facts", Link: "links", Note: "notes"}
Files = Callable[[Plot, str], str | None]
"""From a plot and a kind of picture to the address of that file, if there is one."""

_FOLDED_BEYOND = 22  # rows
_PROSE_BEYOND = 30  # characters


def html_of(page: Page) -> str:
    """The page's text."""
    return page.language.copy().run(lambda: "\n".join(_document(page)) + "\n")


def body_of(page: Page, files: Files) -> str:
    """What the page shows, for another page to hold. ``files`` says where its plots are."""
    return page.language.copy().run(lambda: "\n".join(_body(page, files)))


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
    yield f'<!doctype html>\n<html lang="{current()}">\n<head>\n<meta charset="utf-8">'
    yield f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">'
    yield '<meta name="viewport" content="width=device-width, initial-scale=1">'
    yield '<link rel="icon" href="data:,">'
    yield f"{_tag('title', page.title)}\n<style>\n{style}</style>\n</head>\n<body>"
    # Pictures of every plot would make the file too large to mail.
    first = [block for s in page.sections if s.part == "sheet" for block in s.blocks]
    yield from _body(page, lambda plot, kind: _embedded(plot, kind) if plot in first else None)
    yield "</body>\n</html>"


def _embedded(plot: Plot, kind: str) -> str:
    return f"data:{PICTURES[kind]};base64,{b64encode(picture(plot, kind)).decode()}"


def _body(page: Page, files: Files) -> Iterator[str]:
    parts: dict[str, list[str]] = {"sheet": [], "details": [], "modellers": []}
    for number, section in enumerate(page.sections):
        if section.blocks:
            parts[section.part] += _section(section, number, files)
    made = _tag("footer", phrase("Made with nordagri {version}.", version=__version__))
    yield "<main>"
    if parts["sheet"]:
        yield from ('<div class="sheet">', *_header(page), *parts["sheet"], made, "</div>")
        whole = _text(phrase("Print the pages that follow too"))
        yield f'<label class="whole note"><input type="checkbox"> {whole}</label>'
    else:
        yield from _header(page)
    yield from ('<div class="details">', *parts["details"])
    if parts["modellers"]:
        yield f'<details class="modellers">{_tag("summary", phrase("For modellers"))}'
        yield from (*parts["modellers"], "</details>")
    yield "</div>\n</main>" if parts["sheet"] else f"</div>\n</main>\n{made}"


def _header(page: Page) -> Iterator[str]:
    yield "<header>"
    yield _tag("p", page.kind, "kind") + _tag("h1", page.title) + _tag("p", page.lead, "lead")
    if page.policy:
        items = (f"<li>{_tag('b', fact.term)} {_text(fact.text)}</li>" for fact in page.policy)
        yield f'<ul class="policy">{"".join(items)}</ul>'
    if page.answer:
        yield _tag("p", page.answer[0], "answer") + _tag("p", " ".join(page.answer[1:]), "more")
    yield from (_tag("p", warning, "warning") for warning in page.warnings)
    yield _tag("p", page.basis, "basis note") + "</header>"


def _section(section: Section, number: int, files: Files) -> Iterator[str]:
    yield "<section>" + _tag("h2", section.title)
    for kind, blocks in groupby(enumerate(section.blocks), lambda found: type(found[1])):
        content = "\n".join(_block(block, f"{number}.{place}", files) for place, block in blocks)
        yield f'<div class="{_GRIDS[kind]}">\n{content}\n</div>' if kind in _GRIDS else content
    yield "</section>"


def _block(block: Block, place: str, files: Files) -> str:
    match block:
        case KeyFigure(label, value, unit, detail, mark, within, tone):
            head = f"<h3>{_text(label)}{_tag('sup', mark)}</h3>"
            number = f"<p>{_tag('strong', value)} {_tag('span', unit)}</p>"
            below = _tag("p", within, "range") + _tag("p", detail, "note")
            return f'<div class="{tone}">{head}{number}<div>{below}</div></div>'
        case SideBySide():
            return _side_by_side(block)
        case Note(text, mark, is_warning):
            css = "warning" if is_warning else "note"
            return f'<p class="{css}">{_tag("sup", mark)}{_text(text)}</p>'
        case Fact(term, text, remark):
            return f"<div>{_tag('h3', term)}{_tag('p', text)}{_tag('p', remark, 'note')}</div>"
        case Link(text, path):
            return f'<a href="{quote(path)}">{_text(text)}</a>'
        case Plot():
            return _figure(block, place, files)
        case View():
            return _table(block)
        case _:
            return _tag("p", block)


def _figure(plot: Plot, place: str, files: Files) -> str:
    head, _, body = svg_of(plot, place).partition("<svg")[2].partition(">")
    (box,) = re.findall('viewBox="[^"]*"', head)
    title = plot.figure.get_suptitle().replace("\n", " ").replace(r"\$", "$")
    body = re.sub(r"\n\s*", " ", re.sub('<g id="[^"]*"', "<g", body))
    links = [
        f'<a href="{_text(address)}" download="{file_name(plot, kind)}">{kind.upper()}</a>'
        for kind in PICTURES
        if (address := files(plot, kind))
    ]
    caption = _text(plot.note) + (f' <span class="save">{" ".join(links)}</span>' if links else "")
    below = f'<figcaption class="note">{caption}</figcaption>' if caption else ""
    return f'<figure><svg {box} role="img" aria-label="{_text(title)}">{body}{below}</figure>'


def _side_by_side(table: SideBySide) -> str:
    head = "".join(f"<th>{_text(name)}</th>" for name in (table.title, *table.columns))
    rows = [
        f'<tr><th scope="row">{_text(label)} {_tag("span", unit, "note")}</th>'
        + "".join(f'<td class="{tone}">{_text(text)}</td>' for text, tone in cells)
        + "</tr>"
        for label, unit, cells in table.rows
    ]
    content = f"<thead><tr>{head}</tr></thead><tbody>{''.join(rows)}</tbody>"
    return f'<div class="scroll" tabindex="0"><table class="beside">{content}</table></div>'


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
    title = view.title
    if is_long:
        title = phrase("{title} ({count} rows)", title=title, count=len(rows))
    return (
        f"<details{' open' if not is_long else ''}>{_tag('summary', title)}"
        + (f'<div class="scroll" tabindex="0">{table}</div>' if rows else "")
        + f"{_tag('p', view.note, 'note')}</details>"
    )
