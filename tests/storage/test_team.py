"""Several people on one store."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from forecasting.core.errors import FiscastError
from forecasting.project import edits, tree_edits
from forecasting.storage.merging import ConflictError, merge
from forecasting.storage.store import Store
from tests.helpers import event, project, series

TAG = event("2013", "step")
BASE = project(series(range(1, 20)), series(range(1, 20), name="Fees"), events=[TAG])


def tagged(*events, removed=()):
    return edits.with_events(BASE, events, removed)


@given(
    st.dictionaries(
        st.tuples(st.sampled_from(["VAT", "Fees"]), st.integers(2014, 2027)), st.booleans()
    )
)
def test_tags_added_apart_are_all_kept(added):
    sides = [
        [event(str(year), "one-off", name) for (name, year), side in added.items() if side == mine]
        for mine in (True, False)
    ]
    merged = merge(BASE, tagged(*sides[0]), tagged(*sides[1]))
    assert len(merged.events) == 1 + len(added)
    assert set(merged.events) == {TAG, *sides[0], *sides[1]}


def test_a_removal_and_other_changes_are_merged():
    mine = edits.with_choice(tagged(removed=[TAG]), "VAT", method="naive")
    theirs = edits.with_choice(tagged(event("2015", "step", "Fees")), "Fees", method="holt")
    merged = merge(BASE, mine, theirs)
    assert [tag.series for tag in merged.events] == ["Fees"]
    assert {name: c.method for name, c in merged.choices.items()} == {
        "VAT": "naive",
        "Fees": "holt",
    }


@pytest.mark.parametrize(
    ("mine", "theirs"),
    [
        (BASE.but(name="A"), BASE.but(name="B")),
        (tagged(event("2016", "step")), tagged(event("2016", "one-off"))),
        (
            tagged(event("2014", "step"), removed=[TAG]),
            tagged(event("2015", "step"), removed=[TAG]),
        ),
        (
            edits.with_choice(BASE, "VAT", method="naive"),
            edits.with_choice(BASE, "VAT", method="holt"),
        ),
        (tagged(event("2016", "step", "Fees")), tree_edits.without(BASE, ["Fees"])),
    ],
)
def test_changes_that_collide_are_refused_and_the_other_stands(mine, theirs):
    first, second = Store(author="Treasury"), Store(author="Revenue")
    base = first.create(BASE)
    newest = first.save(base, theirs, "Their change")
    with pytest.raises(ConflictError, match=r"not saved.*Treasury: Their change"):
        second.save(base, mine, "My change")
    assert second.open(base.revision.project_id) == newest


def test_any_revision_is_restored_as_a_new_one():
    saved = Store(author="Treasury").create(BASE)
    store = Store(author="Revenue")
    for name in "ABC":
        saved = store.save(saved, saved.project.but(name=name), f"Named {name}")
    saved = store.restore(saved, 2)
    assert saved.project == BASE.but(name="A")
    history = store.history(saved.revision.project_id)
    assert [(r.number, r.author) for r in history][::4] == [(5, "Revenue"), (1, "Treasury")]
    assert store.undo(saved).project.name == "C"


def test_a_private_project_is_listed_for_its_owner_until_it_is_shared():
    mine, theirs = Store(owner="one"), Store(owner="two")
    saved = mine.create(BASE, private=True)
    mine.save(saved, BASE.but(name="Mine"), "Renamed")
    assert (list(mine.projects().values()), theirs.projects()) == (["Mine"], {})
    mine.share(saved.revision.project_id)
    assert list(theirs.projects().values()) == ["Mine"]


def test_a_viewer_can_change_nothing():
    editor, viewer = Store(), Store(read_only=True)
    saved = editor.save(editor.create(BASE), BASE.but(name="A"), "Renamed")
    project_id = saved.revision.project_id
    for attempt in (
        lambda: viewer.create(BASE),
        lambda: viewer.save(saved, BASE, ""),
        lambda: viewer.undo(saved),
        lambda: viewer.restore(saved, 1),
        lambda: viewer.share(project_id),
        lambda: viewer.delete(project_id),
    ):
        with pytest.raises(FiscastError, match="viewer"):
            attempt()
    assert viewer.open(project_id) == saved
