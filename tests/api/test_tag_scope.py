"""One event on many lines."""

import pytest

from forecasting import Project
from forecasting.api.dashboard.tagging import drafted, on_every_line, without
from forecasting.core.events import Event
from tests.api.budgets import figures

STRIKE = Event(series="VAT", period="2020", kind="one-off", label="Strike", amount=-5)


@pytest.fixture
def project():
    return Project.read(figures())


def tagged(project, scope, chosen=()):
    return drafted(project, STRIKE, scope, list(chosen), None).project


@pytest.mark.parametrize(
    ("scope", "names"),
    [
        ("line", {"VAT"}),
        ("group", {"VAT", "Fees"}),
        ("all", {"VAT", "Fees", "Wages"}),
        ("chosen", {"VAT", "Wages"}),
    ],
)
def test_the_scope_decides_which_lines_are_tagged(project, scope, names):
    events = on_every_line(tagged(project, scope, ["Wages"]), STRIKE)
    assert {event.series for event in events} == names


def test_it_is_edited_as_one_and_each_line_keeps_its_amount(project):
    project = tagged(project, "line").add_event(
        "Fees", "2020", "one-off", amount=-1, label="Strike"
    )
    moved = STRIKE.but(period="2021")
    project = drafted(project, moved, "chosen", ["Fees"], STRIKE).project
    assert on_every_line(project, STRIKE) == []
    assert {e.series: e.amount for e in on_every_line(project, moved)} == {"VAT": -5, "Fees": -1}


def test_it_is_removed_as_one_and_other_tags_stay(project):
    other = project.add_event("Wages", "2020", "step")
    both = tagged(other, "group")
    assert without(both, on_every_line(both, STRIKE)) == other
