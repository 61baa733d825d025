"""What MkDocs needs to give a site that works from a folder on disk, with no network.

Equations become MathML when the site is built, which browsers draw without a script. The search
gets its index and its worker as scripts, since a page on disk may not fetch its neighbours.
"""

import html
import json
import re
from pathlib import Path
from typing import Any

from latex2mathml.converter import convert

INLINE = re.compile(r'<span class="arithmatex">\\\((.*?)\\\)</span>', re.S)
WORKER = "assets/worker-from-disk.js"
START_FROM_TEXT = """\
if (location.protocol === "file:") {
  const source = new Blob([%s], { type: "text/javascript" });
  window.Worker = class extends Worker {
    constructor() { super(URL.createObjectURL(source)); }
  };
}
"""


def mathml(latex: str, display: str) -> str:
    markup = convert(latex, display=display)
    if unknown := re.search(r"\\[a-zA-Z]+", markup):
        raise ValueError(f"{unknown[0]} has no MathML, in {latex}")
    return markup


def equations(source: str, *_: Any, **__: Any) -> str:
    """A block fenced as ``math``, which git hosts draw too."""
    return f'<div class="equation">{mathml(source, "block")}</div>'


def on_config(config: Any) -> None:
    fence = {"name": "math", "class": "math", "format": equations}
    config.mdx_configs["pymdownx.superfences"] = {"custom_fences": [fence]}
    config.extra["polyfills"] = [WORKER]


def on_page_content(content: str, **_: Any) -> str:
    return INLINE.sub(lambda found: mathml(html.unescape(found[1]), "inline"), content)


def on_post_build(config: Any) -> None:
    site = Path(config.site_dir)
    index = (site / "search" / "search_index.json").read_text(encoding="utf-8")
    (site / "search" / "search_index.js").write_text(f"var __index = {index}", encoding="utf-8")
    (worker,) = site.glob("assets/javascripts/workers/search.*.min.js")
    source = json.dumps(worker.read_text(encoding="utf-8"))
    (site / WORKER).write_text(START_FROM_TEXT % source, encoding="utf-8")
