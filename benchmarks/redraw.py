"""How long a page takes to follow a change, in a browser: `python -m benchmarks.redraw`.

Each change is made on several lines of the monthly demo, and timed from the click until the chart
has changed, and until the whole page is idle. The yardstick is a redraw that computes nothing.
"""

import tempfile
from collections import defaultdict
from importlib import import_module
from pathlib import Path

import numpy as np
from playwright.sync_api import sync_playwright

from forecasting.project.demos import demo_named

driver = import_module("tests.browser.driver")
_WATCH = """addEventListener("pointerup", () => window.clicked = Date.now(), true);
new MutationObserver(changes => {
    if (changes.some(each => each.target.closest?.(".scatterlayer"))) window.charted = Date.now();
}).observe(document, {subtree: true, attributeFilter: ["d"]})"""
_WAITS = "[charted, idleSince].map(moment => Math.max(moment - clicked, 0) / 1000)"
_YARDSTICK = "Nothing to compute"


def main() -> None:
    times = defaultdict(list)
    lines = demo_named("philadelphia_monthly").project().names[:5]
    with (
        tempfile.TemporaryDirectory() as folder,
        driver.serving(Path(folder)) as address,
        sync_playwright() as playwright,
    ):
        screen = driver.Screen(driver.launch(playwright).new_context(), address)
        screen.page.add_init_script(_WATCH)
        screen.open()
        screen.click(demo_named("philadelphia_monthly").name)

        def note(change: str) -> None:
            times[change].append(screen.page.evaluate(_WAITS))

        for line in lines:
            screen.go("Events")
            screen.choose("Series", line)
            screen.choose("When", "Mar 2019")
            note("Preview a tag")
            screen.click("Save the tag")
            note("Save a tag")
            screen.go("Forecast")
            screen.unfold("All history")
            note(_YARDSTICK)
            for method in ("Theta", "ARIMA"):
                screen.choose("Method", method)
                note(f"Choose {method}")
    print("| Change | Chart, median | Page, median | Page, slowest | Times a bare redraw |")
    print("|---|---|---|---|---|")
    for change, waits in times.items():
        chart, page = np.median(waits, axis=0)
        slowest = np.max(waits, axis=0)[1]
        ratio = page / np.median(times[_YARDSTICK], axis=0)[1]
        print(f"| {change} | {chart:.2f} | {page:.2f} | {slowest:.2f} | {ratio:.1f} |")


if __name__ == "__main__":
    main()
