"""How long a page takes to follow a change, in a browser: `python -m benchmarks.redraw`.

Each change is made on several lines of the monthly demo, and timed from the click until the page
is idle. The yardstick is a redraw that computes nothing.
"""

import statistics
import tempfile
from collections import defaultdict
from importlib import import_module
from pathlib import Path

from playwright.sync_api import sync_playwright

from forecasting.project.demos import DEMOS

driver = import_module("tests.browser.driver")
_NOTE_CLICKS = "addEventListener('pointerup', () => window.clicked = Date.now(), true)"
_YARDSTICK = "Nothing to compute"


def main() -> None:
    times, lines = defaultdict(list), DEMOS[0].project().names[:5]
    with (
        tempfile.TemporaryDirectory() as folder,
        driver.serving(Path(folder)) as address,
        sync_playwright() as playwright,
    ):
        screen = driver.Screen(driver.launch(playwright).new_context(), address)
        screen.page.add_init_script(_NOTE_CLICKS)
        screen.open()
        screen.click(DEMOS[0].name)

        def note(change: str) -> None:
            times[change].append(screen.page.evaluate("window.idleSince - window.clicked") / 1000)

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
    print("| Change | Median seconds | Slowest | Times a bare redraw |\n|---|---|---|---|")
    for change, found in times.items():
        middle = statistics.median(found)
        ratio = middle / statistics.median(times[_YARDSTICK])
        print(f"| {change} | {middle:.2f} | {max(found):.2f} | {ratio:.1f} |")


if __name__ == "__main__":
    main()
