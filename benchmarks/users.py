"""Response times with one and with 20 browser users: `python -m benchmarks.users [USERS]`.

Each user opens a demo, visits the main pages and saves a change of method, pausing 2 to 6 seconds
between actions. A time runs from the click until the page has been idle for 0.4 s, less that 0.4 s.
The browsers run on the same machine as the server.
"""

import asyncio
import random
import sys
import tempfile
import time
from collections import defaultdict
from importlib import import_module
from pathlib import Path
from typing import Any

import numpy as np
import psutil
from playwright.async_api import async_playwright

from forecasting.project.demos import DEMOS

driver = import_module("tests.browser.driver")
Times = dict[str, list[float]]


async def _user(page: Any, number: int, times: Times, pause: float) -> None:
    chance = random.Random(number)

    async def timed(name: str, target: Any) -> None:
        await asyncio.sleep(pause * chance.uniform(2, 6))
        began = time.perf_counter()
        await target.dispatch_event("click")
        await page.evaluate("window.idleSince = null")
        await page.wait_for_function(driver.IDLE, polling=100)
        times[name].append(time.perf_counter() - began - 0.4)
        if await page.get_by_text("Something went wrong").count():
            sys.exit(f"User {number} met an error at: {name}")

    await timed("Open a demo", page.get_by_role("button", name=DEMOS[number % len(DEMOS)].name))
    menu = page.get_by_test_id("stSidebarNav")
    for title in ("Overview", "Events", "Budget", "Accuracy", "Forecast"):
        await timed(title, menu.get_by_text(title, exact=True).last)
    field = page.get_by_role("combobox", name="Method")
    await field.click()
    await field.fill("Theta")
    await timed("Save a method", page.get_by_role("option", name="Theta", exact=True))
    await page.get_by_text("Saved, revision 2").wait_for()


async def _run(address: str, users: int, together: bool) -> Times:
    times: Times = defaultdict(list)
    async with async_playwright() as playwright:
        browser = await playwright.chromium.launch(executable_path=driver.browser_path())
        pages = [await browser.new_page() for _ in range(users)]
        for page in pages:
            page.set_default_timeout(300_000)
            await page.goto(address)
            await page.wait_for_function(driver.IDLE, polling=100)
        visits = [_user(page, number, times, together) for number, page in enumerate(pages)]
        for batch in [visits] if together else [[visit] for visit in visits]:
            await asyncio.gather(*batch)
    return times


def main(users: int) -> None:
    for count, together in ((len(DEMOS), False), (users, True)):
        with tempfile.TemporaryDirectory() as folder, driver.serving(Path(folder)) as address:
            (server,) = (p for p in psutil.Process().children() if "forecasting" in p.cmdline())
            times = asyncio.run(_run(address, count, together))
            used, memory = sum(server.cpu_times()[:2]), server.memory_info().rss / 2**20
        print(
            f"{count} users {'at once' if together else 'in turn'}: server {used:.0f} s of CPU, {memory:.0f} MB"
        )
        for name, found in (times | {"All": [t for each in times.values() for t in each]}).items():
            print(
                f"  {name:14} median {np.median(found):5.1f} s, 95% {np.quantile(found, 0.95):5.1f} s"
            )


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 20)
