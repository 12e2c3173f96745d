"""Response times with one and with 20 browser users: `python -m benchmarks.users [USERS]`.

Each user opens a demo, visits the main pages and saves a change of method, pausing 2 to 6 seconds
between actions. "Answered" runs from the click to the server's last message, and "drawn" to when
the page is idle. The server starts cold, and the browsers share its machine.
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
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg

from forecasting.project.demos import DEMOS

driver = import_module("tests.browser.driver")
Times = dict[str, list[tuple[float, float]]]
_IDLE_WAIT = 0.4  # seconds for which a page must stay idle before the driver calls it so


class _User:
    def __init__(self, page: Any, number: int, times: Times, pause: float) -> None:
        self.page = page
        self.number = number
        self.times = times
        self.pause = pause
        self.chance = random.Random(number)
        self.finished = asyncio.Event()
        page.set_default_timeout(300_000)
        page.on("websocket", lambda socket: socket.on("framereceived", self._received))

    def _received(self, frame: bytes) -> None:
        message = ForwardMsg.FromString(frame)
        if message.HasField("script_finished") and not message.script_finished:  # 0 is success
            self.finished.set()

    async def _idle(self) -> None:
        await self.page.evaluate("window.idleSince = null")
        await self.page.wait_for_function(driver.IDLE, polling=100)

    async def arrive(self, address: str) -> None:
        await self.page.goto(address)
        await self.page.add_style_tag(content="* { animation: none !important }")
        await self._idle()

    async def _timed(self, name: str, target: Any) -> None:
        await asyncio.sleep(self.pause * self.chance.uniform(2, 6))
        await target.wait_for()
        self.finished.clear()
        began = time.perf_counter()
        await target.dispatch_event("click")
        await asyncio.wait_for(self.finished.wait(), 300)
        answered = time.perf_counter() - began
        await self._idle()
        self.times[name].append((answered, time.perf_counter() - began - _IDLE_WAIT))
        if await self.page.get_by_text("Something went wrong").count():
            sys.exit(f"User {self.number} met an error at: {name}")

    async def work(self) -> None:
        page = self.page
        demo = DEMOS[self.number % len(DEMOS)]
        await self._timed("Open a demo", page.get_by_role("button", name=demo.name))
        menu = page.get_by_test_id("stSidebarNav")
        for title in ("Overview", "Events", "Budget", "Accuracy", "Forecast"):
            await self._timed(title, menu.get_by_text(title, exact=True).last)
        field = page.get_by_role("combobox", name="Method")
        await field.click()
        await field.fill("Theta")
        await self._timed("Save a method", page.get_by_role("option", name="Theta", exact=True))
        await page.get_by_text("Saved, revision 2").wait_for()


async def _run(address: str, count: int, together: bool) -> Times:
    times: Times = defaultdict(list)
    async with async_playwright() as playwright:
        browser = await playwright.chromium.launch(executable_path=driver.browser_path())
        users = [_User(await browser.new_page(), n, times, together) for n in range(count)]
        for user in users:
            await user.arrive(address)
        for batch in [users] if together else [[user] for user in users]:
            await asyncio.gather(*(user.work() for user in batch))
    return times


def main(users: int) -> None:
    for count, together in ((len(DEMOS), False), (users, True)):
        with tempfile.TemporaryDirectory() as folder, driver.serving(Path(folder)) as address:
            (server,) = (p for p in psutil.Process().children() if "forecasting" in p.cmdline())
            times = asyncio.run(_run(address, count, together))
            used = sum(server.cpu_times()[:2])
            memory = server.memory_info().rss / 2**20
        print(
            f"{count} users {'at once' if together else 'in turn'}: server {used:.0f} s of CPU, {memory:.0f} MB"
        )
        for name, waits in (times | {"All": [t for each in times.values() for t in each]}).items():
            middle, slow = np.quantile(waits, [0.5, 0.95], axis=0).round(1)
            print(f"  {name:14} answered, drawn: median {middle} s, 95% {slow} s")


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 20)
