"""Seeded mixes of levers: is the largest loser named in the first screen, on one printed sheet?

python benchmarks/first_page.py [MIXES]

The loser is found from the model's own bars of who gets what, and not from the scorecard. The
languages take turns, and a text that has no translation counts as a fault too.
"""

import re
import shutil
import sys
import time
import warnings
from collections import Counter
from collections.abc import Iterator
from functools import cache
from pathlib import Path

import numpy as np
from playwright.sync_api import Page, sync_playwright

sys.path.insert(0, str(Path(__file__).parents[1]))

from nordagri import InfeasibleError, Results, effect
from nordagri.core.language import LANGUAGES, inline, translated
from nordagri.core.plugins import load_model
from nordagri.report.comparison import first_sheet
from nordagri.report.markup import html_of
from nordagri.studies import Comparison
from nordagri.studies.lever_checks import positions
from nordagri.studies.names import Names
from nordagri.studies.runs import run_with
from tools.catalogues import untranslated

# A KRAM mix costs ten of JORDMOD's, so it is one in five, and ends a year after it starts.
BASES = [("jordmod", "base_2024", None)] * 3 + [
    ("jordmod", "base", None),
    ("kram", "projection", 9),
]
SCREENS = ({"width": 1280, "height": 800}, {"width": 375, "height": 667})
MOST_LEVERS = 5
PARTIES = {"producers": "Farms", "farms": "Farms", "consumers": "Buyers", "buyers": "Buyers"}
PARTIES["traders and dairies"] = "Traders and dairies"
# Where on the screen a text of the sentence ends.
BOTTOM = """(words) => {
  const node = document.querySelector(".answer").firstChild, start = node.data.indexOf(words);
  if (start < 0) return Infinity;
  const range = new Range();
  range.setStart(node, start);
  range.setEnd(node, start + words.length);
  return range.getBoundingClientRect().bottom;
}"""


@cache
def base_run(model: str, base: str, years: int | None) -> Results:
    """Solved once."""
    return run_with(load_model(model), base, data=None, years=years)


def mix(seed: int) -> tuple[Results, dict[str, float]]:
    """A base, and up to five of its levers, each up to half of the way to one of its ends."""
    model, base, years = BASES[seed % len(BASES)]
    draw, levers = np.random.default_rng(seed), load_model(model).levers(base)
    chosen = draw.choice(len(levers), draw.integers(1, MOST_LEVERS + 1), replace=False)
    values = (draw.choice(positions(levers[i], [draw.uniform(0.05, 0.5)])) for i in chosen)
    moved = {levers[i].name: float(f"{x:.4g}") for i, x in zip(chosen, values, strict=True)}
    return base_run(model, base, years), moved


def largest_loser(found: Comparison) -> str | None:
    """Every bar that is not in ``PARTIES`` is the state's."""
    year = found.answers.query("variable == 'scorecard'")["year"].iloc[0]
    if not Names.of(found.base).page.accounts:
        rows = found.differences.query(f"variable == 'welfare' and region == '' and year == {year}")
        change = rows.set_index("item")["difference"]
        change = change.rename({"producer_surplus": "farms", "consumer_surplus": "buyers"})
    else:
        before, after = map(Names.of(found.base).page.accounts, found.runs.values())
        change = after.values.sub(before.values, fill_value=0).drop("economic surplus")
    gains = change.groupby(lambda bar: PARTIES.get(bar, "The state")).sum()
    # With more people, say, the buyers' change is no gain or loss, and the page says so instead.
    gains = gains.filter(found.answers.query("variable == 'scorecard'")["item"])
    # A loss that is a sliver of the largest gain may be rounding.
    return gains.idxmin() if gains.min() < -0.01 * gains.abs().max() else None


def faults(tab: Page, found: Comparison) -> Iterator[str]:
    """What is wrong with one mix's first page."""
    with untranslated() as english:
        tab.set_content(html_of(first_sheet(found)))
    yield from (f"no translation of {text!r}" for text in dict.fromkeys(english))
    rows = found.answers.query("variable == 'scorecard'").set_index("item")["difference"]
    is_still = rows.abs().max() < 1e-3
    if (loser := largest_loser(found)) and not is_still:
        with found._in_language():
            opening = translated("The cost falls on {losers}.").partition("{")[0]
            words = opening + inline(translated(loser))
        for screen in SCREENS:
            tab.set_viewport_size(screen)
            if tab.evaluate(BOTTOM, words) > screen["height"]:
                yield f"'{words}' is not in the first screen, {screen['width']} pixels wide"
    if (sheets := len(re.findall(rb"/Type\s*/Page\b", tab.pdf(prefer_css_page_size=True)))) != 1:
        yield f"it prints on {sheets} sheets"


def main(count: int) -> int:
    """Print each fault, and the counts. A mix that is impossible is drawn again."""
    warnings.simplefilter("ignore")
    counts, started, seed = Counter[str](), time.process_time(), 0
    with sync_playwright() as driver:
        program = shutil.which("chromium") or shutil.which("chromium-browser")
        tab = driver.chromium.launch(executable_path=program, args=["--disable-gpu"]).new_page()
        while counts["answered"] < count:
            base, levers = mix(seed := seed + 1)
            try:
                found = effect(base, levers=levers, lang=list(LANGUAGES)[seed % len(LANGUAGES)])
            except InfeasibleError:
                counts["impossible"] += 1
                continue
            own = list(faults(tab, found))
            counts.update({"answered": 1, base.model: 1, "with a fault": bool(own)})
            for fault in own:
                print(f"seed {seed}, {base.model} {levers}: {fault}", flush=True)
    print(dict(counts), f"{time.process_time() - started:.0f} CPU seconds")
    return counts["with a fault"]


if __name__ == "__main__":
    sys.exit(bool(main(int(sys.argv[1]) if sys.argv[1:] else 200)))
