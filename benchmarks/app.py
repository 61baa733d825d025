"""Seconds from a moved lever to its answer, in headless Chromium.

For JORDMOD that is the sentence, and then the first page. For KRAM it is the first year that the
lever changes, and then the last.

With ``--picture`` it takes docs/images/app.png instead.
"""

import argparse
import io
import re
import shutil
import statistics
import subprocess
import sys
from pathlib import Path

import numpy as np
import psutil
from PIL import Image
from playwright.sync_api import Page, sync_playwright

PICTURE = Path(__file__).parents[1] / "docs" / "images" / "app.png"
SCREEN = {"width": 1360, "height": 900}
# Timed in the page, up to the frame that shows the change.
MOVE = """async ([name, position, first]) => {
  const report = document.getElementById("report"), start = performance.now();
  const changed = (node, isDone) => new Promise((done) =>
    new MutationObserver((_, observer) => {
      if (!isDone()) return;
      observer.disconnect();
      requestAnimationFrame(() => setTimeout(() => done((performance.now() - start) / 1000)));
    }).observe(node, { childList: true }));
  const times = Promise.all([
    changed(document.getElementById(first), () => true),
    changed(report, () => report.dataset.kind === "sheet"),
  ]);
  const slider = document.querySelector(`[data-name=${name}] [type=range]`);
  slider.value = position;
  for (const kind of ["input", "change"]) slider.dispatchEvent(new Event(kind, { bubbles: true }));
  return times;
}"""
# The lever and its positions; what changes first; and what the two times are.
TRIALS = {
    "jordmod": ("all_support", range(-55, -5, 5), "sentence", ("sentence", "first page")),
    "kram": ("livestock_tax", range(300, 800, 100), "report", ("first changed year", "last year")),
}


def cpu_seconds(server: psutil.Process) -> np.ndarray:
    """Used so far by the server, and by the browser with its driver."""
    others = [child for child in psutil.Process().children(recursive=True) if child != server]
    return np.array([sum(sum(p.cpu_times()[:2]) for p in own) for own in ([server], others)])


def measure(tab: Page, server: psutil.Process, address: str) -> None:
    """Print the median and the worst over some positions of a lever, on each model's first base."""
    for model, (lever, positions, first, times) in TRIALS.items():
        open_model(tab, address, model)
        rows = []
        for position in positions:
            before = cpu_seconds(server)
            seconds = tab.evaluate(MOVE, [lever, position, first])
            rows.append((*seconds, *(cpu_seconds(server) - before)))
            assert tab.locator(".sheet figure").count() == 2, "there is no chart and map"
        names = (*(f"{name}, wall" for name in times), "server, CPU", "browser, CPU")
        for name, own in zip(names, zip(*rows, strict=True), strict=True):
            print(f"{model}: {name}: median {statistics.median(own):.2f} s, worst {max(own):.2f} s")
    print(f"load average {psutil.getloadavg()[0]:.1f} on {psutil.cpu_count()} cores")


def take_picture(tab: Page, address: str) -> None:
    """The base of 2024, with the headage payments halved."""
    open_model(tab, address, "jordmod#headage_payments=-50")
    tab.wait_for_function("() => !document.getAnimations().length")
    picture = Image.open(io.BytesIO(tab.screenshot())).convert("RGB")
    picture.quantize(256, Image.Quantize.MEDIANCUT, dither=Image.Dither.NONE).save(
        PICTURE, optimize=True
    )
    print(f"{PICTURE}: {PICTURE.stat().st_size / 1000:.0f} kB")


def open_model(tab: Page, address: str, model: str) -> None:
    """Load the page, and wait until all is drawn."""
    tab.goto(f"{address.partition('?')[0]}?model={model}")
    tab.wait_for_selector("[data-state=fresh] [data-kind=report]", timeout=300_000)


def main() -> None:
    """Start the command as a user does."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--picture", action="store_true", help="take the manual's picture")
    wants_picture = parser.parse_args().picture
    command = [sys.executable, "-m", "nordagri", "app", "jordmod", "--port", "0", "--no-browser"]
    with psutil.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            (address,) = re.findall(r"http\S+", server.stdout.readline())
            with sync_playwright() as driver:
                program = shutil.which("chromium") or shutil.which("chromium-browser")
                browser = driver.chromium.launch(executable_path=program, args=["--disable-gpu"])
                tab = browser.new_page(viewport=SCREEN)
                if wants_picture:
                    take_picture(tab, address)
                else:
                    measure(tab, server, address)
        finally:
            server.terminate()


if __name__ == "__main__":
    main()
