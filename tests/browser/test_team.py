"""Several browsers on one server, on 127.0.0.1."""

from contextlib import ExitStack

import pytest

from forecasting.project.demos import demo_named
from forecasting.storage.store import Store
from tests.browser.driver import Screen, serving
from tests.helpers import project, series

CODES = {
    "FISCAST_EDITOR_PASSCODE": "editors-passcode",
    "FISCAST_VIEWER_PASSCODE": "viewers-passcode",
}
LINES = [
    series([5, 7, 8, 11, 12, 15, 16, 18], name=name, side="revenue") for name in ("VAT", "Fees")
]


@pytest.fixture
def people(browser, tmp_path):
    with ExitStack() as stack:

        def people(count, environment=None):
            address = stack.enter_context(serving(tmp_path, environment))
            return [
                Screen(stack.enter_context(browser.new_context()), address) for _ in range(count)
            ]

        yield people
    assert "Traceback" not in (tmp_path / "server.log").read_text(encoding="utf-8")


def sign_in(screen, name, passcode):
    screen.page.get_by_label("Your name").fill(name)
    screen.page.get_by_label("Passcode", exact=True).fill(passcode)
    screen.click("Sign in")


def test_each_participant_has_a_private_demo(people):
    first, second = people(2)
    first.open()
    first.click(demo_named("bangladesh_tax").name)
    automatic = first.answer
    first.choose("Method", "Lee's rules")
    second.open()
    second.click(demo_named("bangladesh_tax").name)
    assert second.answer == automatic != first.answer
    first.open("forecast")
    first.shows("revision 2")


def test_saves_are_merged_or_refused_and_any_revision_comes_back(people, tmp_path):
    store = Store(tmp_path / "home")
    project_id = store.create(project(*LINES)).revision.project_id
    first, second = people(2, CODES)
    for screen, name, line in ((first, "Treasury", "VAT"), (second, "Revenue", "Fees")):
        screen.open(f"forecast?series={line}")
        sign_in(screen, name, "editors-passcode")
    first.choose("Method", "Lee's rules")
    second.choose("Method", "Theta")
    merged = store.open(project_id).project
    assert [merged.choice(name).method for name in ("VAT", "Fees")] == ["rule-based", "theta"]
    first.choose("Series", "Fees")
    first.shows("Revenue saved a newer revision")
    first.choose("Method", "Lee's rules")
    first.shows("Your change was not saved")
    first.click("Show the newest")
    first.go("Overview")
    first.unfold("History")
    first.choose("Revision", "1. Created the project")
    first.click("Restore")
    assert store.open(project_id).project.choices == {}
    assert [each.author for each in store.history(project_id)] == [
        "Treasury",
        "Revenue",
        "Treasury",
        "",
    ]


def test_a_viewer_reads_and_downloads_but_changes_nothing(people, tmp_path):
    store = Store(tmp_path / "home")
    saved = store.create(project(*LINES))
    viewer, stranger = people(2, CODES)
    viewer.open(f"forecast?project={saved.revision.project_id}")  # a deep link on a cold server
    assert "VAT" not in viewer.page.content()
    sign_in(viewer, "Minister", "viewers-passcode")
    viewer.refresh()
    before = viewer.answer
    viewer.choose("Method", "Theta")
    viewer.shows("nothing was changed")
    assert (viewer.answer, store.open(saved.revision.project_id)) == (before, saved)
    viewer.go("Report")
    address = viewer.download("Word document", tmp_path / "report.docx")
    assert address.startswith("blob:")  # so there is no link that a stranger could follow
    assert (tmp_path / "report.docx").read_bytes().startswith(b"PK")
    viewer.click("Sign out")
    viewer.refresh()
    viewer.shows("Your name")
    stranger.open("report")
    for guess in range(5):
        sign_in(stranger, "Somebody", f"guess {guess}")
    stranger.refresh()
    sign_in(stranger, "Somebody", "editors-passcode")
    stranger.shows("Too many wrong passcodes")
