"""A facilitator and a participant, on a server with passcodes."""

import struct

from forecasting.analysis.accuracy import workshop
from forecasting.core.contest import ContestAnswer, Entry
from forecasting.storage.contests import Contests
from forecasting.storage.store import Store
from tests.browser.driver import Screen, serving
from tests.browser.test_team import CODES, sign_in
from tests.helpers import project, series

HIDDEN = 24.6875
TYPED = {"Name": "Ana", "Forecast for 2015": "23,4", "Low for 2015": "22", "High for 2015": "26"}


def test_a_contest_from_start_to_keeping(browser, tmp_path):
    store = Store(tmp_path / "home")
    line = series([15, 17, 18, 20, 21, HIDDEN], side="revenue", unit="USD million")
    saved = store.create(project(line, choices={"VAT": {"method": "naive"}}))
    with (
        serving(tmp_path, CODES) as address,
        browser.new_context() as session,
        browser.new_context() as phone,
    ):
        host, guest, frames = Screen(session, address), Screen(phone, address), []
        guest.page.set_viewport_size({"width": 390, "height": 844})
        guest.page.on("websocket", lambda ws: ws.on("framereceived", lambda f: frames.append(f)))
        guest.page.goto(f"{address}/join")
        host.page.goto(f"{address}/contest")
        sign_in(host, "Facilitator", "editors-passcode")
        host.page.get_by_role("button", name="Start the contest").click()
        code = host.page.locator(".code").inner_text()
        rival = Entry("Benedicta", (ContestAnswer(value=19.8125, low=19, high=20),))
        Contests(tmp_path / "home").enter(code, "another browser", rival)

        guest.page.get_by_label("Join code").fill(code.lower())
        guest.page.keyboard.press("Enter")
        for label, text in TYPED.items():
            guest.page.get_by_label(label).fill(text)
        guest.page.get_by_role("button", name="Save the entry").click()
        guest.shows("Saved for Ana")
        guest.page.reload()
        guest.shows("VAT, 2015: 23.4 USD million, in a range from 22 to 26.")
        assert guest.page.get_by_test_id("stSidebar").count() == 0
        host.shows("2 entries: Ana, Benedicta")
        secrets = (b"24.6875", b"Outturn 24.7", b"19.8125", b"Benedicta")
        sent = b"".join(frames)
        assert not any(secret in sent for secret in (*secrets, struct.pack("d", HIDDEN)))

        host.page.get_by_role("button", name="Close entries and reveal").click()
        guest.shows("Closest: Ana, with a miss of 5.2%")
        guest.shows("Outturn 24.7")
        assert all(secret in b"".join(frames) for secret in secrets)
        host.page.get_by_role("button", name="Keep the entries").click()
        guest.page.goto(f"{address}/contest")
        host.shows("The project holds these entries")
        guest.shows("Sign in")
    kept = store.open(saved.revision.project_id).project.official
    assert [(row.kind, row.value) for row in kept] == [("entry", 23.4), ("entry", 19.8125)]
    assert "Traceback" not in (tmp_path / "server.log").read_text(encoding="utf-8")


def test_the_standings_fit_a_french_phone(screen, tmp_path):
    document = project(series([15, 17, 18, 20, 21, HIDDEN]), choices={"VAT": {"method": "naive"}})
    saved = Store(tmp_path / "home").create(document)
    contests = Contests(tmp_path / "home")
    contests.start(saved.revision.project_id, workshop.hiding(document, ["VAT"], 1, False))
    code = contests.of_project(saved.revision.project_id).code
    for name, value in (("Marie-Bénédicte Rakotomalala", 23), ("Ana", 190)):
        answer = ContestAnswer(value=value, low=value - 1, high=value + 3)
        contests.enter(code, name, Entry(name, (answer,)))
    contests.reveal(code)
    screen.page.set_viewport_size({"width": 375, "height": 740})
    screen.open(f"join?code={code}&language=fr")
    table = screen.page.locator(".ranking")
    table.scroll_into_view_if_needed()
    assert table.evaluate("box => box.scrollWidth <= box.clientWidth")
