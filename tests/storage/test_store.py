import json
import sqlite3
from contextlib import closing

import pytest
from hypothesis import given
from hypothesis import strategies as st

from forecasting import FiscastError
from forecasting.project import tree_edits
from forecasting.project.demos import DEMOS
from forecasting.reading.grids.upload import Upload
from forecasting.storage.exchange import export_project, import_project
from forecasting.storage.store import Store, _documents
from tests.helpers import event, project, series

SMALL = project(series([1, 2, float("nan"), 4.5]), events=[event("2011", "one-off", label="Grève")])


def test_what_was_saved_is_there_after_a_restart():
    saved = Store().create(SMALL)
    Store().save(saved, SMALL.but(name="Renamed"), "Renamed")
    _documents.clear()
    assert Store().projects() == {saved.revision.project_id: "Renamed"}
    assert Store().open(saved.revision.project_id).project == SMALL.but(name="Renamed")


def test_undo_walks_back_through_every_change():
    store = Store()
    saved = store.create(SMALL)
    for name in "AB":
        saved = store.save(saved, SMALL.but(name=name), name)
    saved = store.save(store.undo(saved), SMALL.but(name="C"), "C")
    names = [(saved := store.undo(saved)).project.name for _ in range(2)]
    assert names == ["A", "Test"]
    with pytest.raises(FiscastError, match="nothing to undo"):
        store.undo(saved)


def test_deleting_a_project_leaves_its_copy_whole():
    store = Store()
    first, second = (store.create(SMALL).revision.project_id for _ in range(2))
    store.delete(first)
    _documents.clear()
    assert list(store.projects()) == [second]
    assert store.open(second).project == SMALL


def test_a_newer_or_damaged_store_is_refused_by_name():
    store = Store()
    store.create(SMALL)
    with closing(sqlite3.connect(store.path)) as db:
        db.execute("PRAGMA user_version = 99")
    with pytest.raises(FiscastError, match="newer Fiscast"):
        store.projects()
    store.path.write_bytes(b"not a database" * 100)
    with pytest.raises(FiscastError, match=r"projects\.sqlite"):
        store.projects()


@pytest.mark.parametrize("demo", DEMOS, ids=lambda demo: demo.file)
def test_an_export_comes_back_whole(demo):
    assert import_project(Upload("a.json", export_project(demo.project()))) == demo.project()


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"version": 4}, "newer Fiscast"),
        ({"format": "other"}, "not a Fiscast project"),
        ({"lines": [{"name": "VAT", "start": "2010", "values": ["x"]}]}, "lines › 1 › values"),
        (
            {"lines": [{"name": "VAT", "start": "2010", "values": [5, True, 7, 8]}], "events": []},
            "lines › 1 › values › 2 must be a number",
        ),
        ({"choices": {"VAT": {"method": "magic"}}}, "no method “magic”"),
    ],
)
def test_a_bad_file_is_refused_by_name(change, words):
    content = json.dumps(json.loads(export_project(SMALL)) | change).encode()
    with pytest.raises(FiscastError, match=rf"“budget\.json”.*{words}"):
        import_project(Upload("budget.json", content))


@given(st.integers(0, len(export_project(SMALL)) - 3))
def test_a_cut_file_is_refused(length):
    with pytest.raises(FiscastError, match="damaged"):
        import_project(Upload("a.json", export_project(SMALL)[:length]))


def test_removing_a_series_removes_its_tags():
    assert tree_edits.without(SMALL, ["VAT"]).events == ()
