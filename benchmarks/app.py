"""Seconds from a moved lever to its sentence, and to its figures and map, in headless Chromium.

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
MOVE = """async (position) => {
  const changed = (id) => new Promise((done) =>
    new MutationObserver((_, observer) => {
      observer.disconnect();
      requestAnimationFrame(() => setTimeout(() => done((performance.now() - start) / 1000)));
    }).observe(document.getElementById(id), { childList: true }));
  const slider = document.querySelector("[type=range]"), start = performance.now();
  const times = Promise.all([changed("sentence"), changed("report")]);
  slider.value = position;
  slider.dispatchEvent(new Event("input"));
  return times;
}"""


def cpu_seconds(server: psutil.Process) -> np.ndarray:
    """Used so far by the server, and by the browser with its driver."""
    others = [child for child in psutil.Process().children(recursive=True) if child != server]
    return np.array([sum(sum(p.cpu_times()[:2]) for p in own) for own in ([server], others)])


def measure(tab: Page, server: psutil.Process) -> None:
    """Print the median and the worst over ten positions of the first lever, on each base."""
    for base in tab.locator("option").evaluate_all("all => all.map(option => option.value)"):
        open_base(tab, base)
        rows = []
        for position in range(-55, -5, 5):
            before = cpu_seconds(server)
            times = tab.evaluate(MOVE, position)
            rows.append((*times, *(cpu_seconds(server) - before)))
            assert tab.locator("#report > figure").count() == 1, "there is no map"
        names = ("sentence, wall", "figures and map, wall", "server, CPU", "browser, CPU")
        for name, own in zip(names, zip(*rows, strict=True), strict=True):
            print(f"{base}: {name}: median {statistics.median(own):.2f} s, worst {max(own):.2f} s")
    print(f"load average {psutil.getloadavg()[0]:.1f} on {psutil.cpu_count()} cores")


def take_picture(tab: Page) -> None:
    """The base of 2024, with the headage payments halved."""
    open_base(tab, "base_2024")
    tab.get_by_role("slider", name="Headage payments").fill("-50")
    tab.wait_for_selector("[data-state=fresh] #report > figure")
    tab.wait_for_function("() => !document.getAnimations().length")
    picture = Image.open(io.BytesIO(tab.screenshot())).convert("RGB")
    picture.quantize(256, Image.Quantize.MEDIANCUT, dither=Image.Dither.NONE).save(
        PICTURE, optimize=True
    )
    print(f"{PICTURE}: {PICTURE.stat().st_size / 1000:.0f} kB")


def open_base(tab: Page, base: str) -> None:
    """Load the page, and wait for its base."""
    tab.goto(f"{tab.url.partition('&')[0]}&base={base}")
    tab.wait_for_selector("[data-state=fresh]")


def main() -> None:
    """Start the command as a user does, and open JORDMOD's page."""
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
                tab.goto(address)
                take_picture(tab) if wants_picture else measure(tab, server)
        finally:
            server.terminate()


if __name__ == "__main__":
    main()
