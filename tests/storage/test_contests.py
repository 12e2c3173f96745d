"""Join codes, and entries that last."""

from concurrent.futures import ThreadPoolExecutor

import pytest

from forecasting.analysis.accuracy.workshop import hiding
from forecasting.core.contest import ContestAnswer, Entry
from forecasting.core.errors import FiscastError
from forecasting.storage.access import CodeGuard
from forecasting.storage.contests import FACILITATOR, Contests
from forecasting.storage.store import Store
from tests.helpers import project, series


def entry(name, value=5):
    return Entry(name, (ContestAnswer(value=value, low=0, high=99),))


@pytest.fixture
def code():
    document = project(series([1, 2, 3, 4, 5]), choices={"VAT": {"method": "naive"}})
    project_id = Store().create(document).revision.project_id
    return Contests().start(project_id, hiding(document, ["VAT"], 1, False))


def test_twenty_save_at_once(code):
    entries = [entry(f"Person {n:02}", n) for n in range(20)]
    with ThreadPoolExecutor(20) as pool:
        list(pool.map(lambda each: Contests().enter(code, each.name, each), entries))
    assert Contests().entries(code) == entries


def test_only_its_owner_changes_an_entry_and_only_until_the_reveal(code):
    store = Contests()
    store.enter(code, "one", entry("Anna"))
    store.enter(code, "one", entry("Ana", 6))
    store.enter(code, "two", entry("Ben"))
    for owner in ("two", FACILITATOR):
        with pytest.raises(FiscastError, match="another name"):
            store.enter(code, owner, entry("ANA"))
    store.reveal(code)
    with pytest.raises(FiscastError, match="closed"):
        store.enter(code, "one", entry("Ana", 7))
    assert store.entries(code) == [entry("Ana", 6), entry("Ben")]
    assert store.entries(code, "two") == [entry("Ben")]


def test_a_contest_goes_with_its_project(code):
    Contests().enter(code, "one", entry("Ana"))
    Store().delete(*Store().projects())
    assert Contests().with_code(code) is None
    assert Contests().entries(code) == []


def mistype(guard, client, times):
    for _ in range(times):
        with pytest.raises(FiscastError, match="No contest"):
            guard.admit("WRONG", "anybody", client, "ABC234".__eq__)


def test_typos_do_not_lock_a_room_out_but_guessing_waits():
    now = 0
    guard, exists = CodeGuard(lambda: now), "ABC234".__eq__
    mistype(guard, "room", 59)
    assert guard.admit(" abc-234", "early", "room", exists) == "ABC234"
    mistype(guard, "room", 1)
    with pytest.raises(FiscastError, match="60 seconds"):
        guard.admit("ABC234", "late", "room", exists)
    assert guard.admit("ABC234", "early", "room", exists)
    assert guard.admit("ABC234", "other", "elsewhere", exists)
    now = 61
    assert guard.admit("ABC234", "late", "room", exists)


def test_changing_address_does_not_escape_the_limit():
    guard = CodeGuard(lambda: 0)
    for client in range(180):
        mistype(guard, str(client), 1)
    with pytest.raises(FiscastError, match="Too many"):
        guard.admit("ABC234", "new", "new", "ABC234".__eq__)
