"""Damage, backups, deleted projects and lapsed sign-ins."""

import shutil
import sqlite3
import threading
from contextlib import closing
from datetime import UTC, datetime, timedelta
from pathlib import Path

import pytest

from benchmarks.bit_flips import FAILURES, flip_bits
from forecasting import FiscastError, Project
from forecasting.core.contest import Contest, Entry
from forecasting.storage import backups, database
from forecasting.storage.contests import Contests
from forecasting.storage.store import Store, _documents
from tests.helpers import ROOT, project, series

FIRST, SECOND = (project(series([1, 2, last])) for last in (3, 4))


def tamper(store, statement, *values):
    with closing(sqlite3.connect(store.path)) as db, db:
        db.execute(statement, values)
    _documents.clear()


@pytest.fixture
def stored():
    """Revision 1 is in a backup, and revision 2 is not."""
    store = Contests()
    first = store.create(FIRST)
    store.keep_house()
    store.save(first, SECOND, "Revised")
    return store, first.revision.project_id


def test_saves_are_synced_as_far_as_sqlite_can(tmp_path):
    with database.transaction(tmp_path / "projects.sqlite", writing=True) as db:
        assert db.execute("PRAGMA synchronous").fetchone() == (3,)
        assert db.execute("PRAGMA fullfsync").fetchone() == (1,)


def test_flipped_bits_are_harmless_or_explained_and_restored(tmp_path):
    outcomes = flip_bits(tmp_path, 30)
    assert not set(outcomes) & set(FAILURES)
    assert outcomes["message; other projects open"]


@pytest.mark.parametrize(
    "damage",
    [
        "UPDATE projects SET head = 1 WHERE id = ?",
        "UPDATE revisions SET version = 1 WHERE project = ?",
        "DELETE FROM contents WHERE field = 'lines' AND project = ?",
        """UPDATE parts SET body = (SELECT body FROM parts NATURAL JOIN contents WHERE field = 'debt')
           WHERE digest IN (SELECT digest FROM contents WHERE field = 'lines' AND project = ?)""",
    ],
)
def test_damage_that_sqlite_accepts_is_noticed_and_spares_other_projects(stored, damage):
    store, key = stored
    other = store.create(project(series([7, 8, 9])))
    tamper(store, damage, key)
    with pytest.raises(FiscastError, match=r"damaged.*Restore from the backups"):
        store.open(key)
    assert store.open(other.revision.project_id) == other


def test_damage_names_the_project_while_its_name_is_sound(stored):
    store, key = stored
    newest = store.open(key)
    tamper(store, "DELETE FROM contents WHERE field = 'lines'")
    with pytest.raises(FiscastError, match=r"^“Test” could not be opened.*Overview \(Python: "):
        store.open(key)
    with pytest.raises(FiscastError, match=r"^The change to “Test” was not saved"):
        store.save(newest, FIRST, "Changed back")
    tamper(store, "UPDATE projects SET name = 'Tost'")
    with pytest.raises(FiscastError, match=r"^This could not be opened"):
        store.open(key)


def test_restoring_keeps_work_done_since_the_backup(stored):
    store, key = stored
    tamper(store, "DELETE FROM contents WHERE number = 1")
    with closing(sqlite3.connect(store.path)):  # Windows could not replace it now
        inode = store.path.stat().st_ino
        assert Project.restore_backups() == []
        assert store.path.stat().st_ino == inode
    assert [store.open(key, number).project for number in (1, 2)] == [FIRST, SECOND]


def test_a_revision_that_no_backup_has_is_named_as_lost(stored):
    store, key = stored
    tamper(store, "DELETE FROM revisions WHERE number = 2")
    assert Project.restore_backups() == ["These revisions of “Test” were lost: 2."]
    assert (store.open(key).revision.number, store.open(key).project) == (3, FIRST)
    with pytest.raises(FiscastError, match="Revision 2 was lost"):
        store.open(key, 2)
    assert Project.restore_backups() == []


def test_a_store_that_sqlite_cannot_read_comes_back_from_its_backup(stored):
    store, key = stored
    store.path.write_bytes(b"ruined" * 999)
    assert "since the last backup may be lost" in Project.restore_backups()[0]
    assert store.open(key).project == FIRST
    (aside,) = Project.backups().query("damaged")["path"]
    assert aside.read_bytes() == b"ruined" * 999


def test_a_loss_that_cannot_be_named_is_still_reported(stored):
    store, _ = stored
    tamper(store, "UPDATE projects SET seal = ''")
    tamper(store, "UPDATE revisions SET seal = ''")
    assert "since the last backup may be lost" in Project.restore_backups()[0]


def test_a_newer_store_is_never_restored_over(stored):
    store, _ = stored
    tamper(store, "PRAGMA user_version = 4")
    tamper(store, f"PRAGMA application_id = {0x46495304}")
    before = store.path.read_bytes()
    with pytest.raises(FiscastError, match="Update Fiscast"):
        store.restore_backups()
    assert store.path.read_bytes() == before


def test_a_store_of_release_1_opens_where_its_copy_cannot_be_written(tmp_path):
    shutil.copy(ROOT / "tests/fixtures/version_1/projects.sqlite", tmp_path)
    (tmp_path / "projects-version-1.part").mkdir()
    store = Store(tmp_path)
    assert store.open(*store.projects()).revision.number == 2
    with pytest.raises(FiscastError, match="not saved"):
        store.create(FIRST)


def test_backups_are_bounded_and_one_that_is_open_goes_later(stored, monkeypatch):
    store, _ = stored
    folder = backups.folder_of(store.path)
    for day in range(1, 21):
        for hour in (10, 11):
            (folder / f"2020-01-{day:02}-{hour}0000-000000.sqlite").touch()
    unlink = Path.unlink

    def as_on_windows(path, **options):
        if path.name.startswith("2020-01-01-10"):
            raise PermissionError
        unlink(path, **options)

    with monkeypatch.context() as patch:
        patch.setattr(Path, "unlink", as_on_windows)
        backups.make(store.path)
    assert len(backups.listed(store.path)) == 2 + 6 + 1
    backups.make(store.path)
    old = [(each.made.day, each.made.hour) for each in backups.listed(store.path)[3:]]
    assert old == [(day, 11) for day in range(20, 14, -1)]


def test_copies_of_a_damaged_store_push_out_no_sound_backup(stored):
    store, _ = stored
    tamper(store, "UPDATE parts SET body = x'00'")
    for _ in range(4):
        backups.make(store.path)
    assert Project.backups()["damaged"].tolist() == [True, True, False]


def test_scripts_back_up_once_in_ten_minutes_and_a_server_in_the_background(stored, monkeypatch):
    store, _ = stored
    Project("Another").save()
    assert len(Project.backups()) == 1
    monkeypatch.setattr(backups, "EVERY", timedelta(0))
    monkeypatch.setattr(backups, "_PAUSE", timedelta(0))
    done = threading.Event()
    backups.when_due(store.path, lambda: (store.keep_house(), done.set()))
    assert done.wait(20)
    assert len(Project.backups()) == 2


def test_a_deleted_project_comes_back_with_its_history_and_contest(stored):
    store, key = stored
    code = store.start(key, Contest(origin=2020, questions=(), solutions=()))
    Project.delete("Test")
    with pytest.raises(FiscastError, match="was deleted"):
        store.open(key)
    assert not store.is_open(code)
    (row,) = Project.deleted().itertuples()
    assert row.kept_until - row.deleted == timedelta(days=30)
    Project("Test").save()
    assert Project.recover("Test").name == "Test (2)"
    assert store.open(key, 2).project == SECOND
    assert store.is_open(code)


def test_deleting_for_good_reaches_the_backups_and_spares_a_copy(stored):
    store, key = stored
    copy = store.create(FIRST)
    with pytest.raises(FiscastError, match="in use"):
        store.delete_for_good(key)
    Project.delete(key)
    Project.delete_for_good(key)
    assert not any(key.encode() in f.read_bytes() for f in store.path.parent.rglob("*.sqlite"))
    _documents.clear()
    assert store.open(copy.revision.project_id) == copy


@pytest.mark.parametrize(("days", "kept"), [(29, True), (31, False)])
def test_a_deleted_project_is_erased_after_thirty_days(monkeypatch, days, kept):
    store = Store()
    key = store.create(FIRST).revision.project_id
    then = (datetime.now(UTC) - timedelta(days=days)).isoformat()
    monkeypatch.setattr("forecasting.storage.store._now", lambda: then)
    store.delete(key)
    store.keep_house()
    assert bool(store.deleted()) == bool(store.history(key)) == kept


@pytest.mark.parametrize("rights", [{"read_only": True}, {"signed_in": lambda: False}])
def test_no_write_works_without_the_right_to_it(stored, rights):
    (editor, key), store = stored, Contests(**rights)
    contest = Contest(origin=2020, questions=(), solutions=())
    saved, code = editor.open(key), editor.start(key, contest)
    before = store.path.read_bytes()
    for write, *given in (
        *(
            (each, key)
            for each in (store.share, store.delete, store.recover, store.delete_for_good)
        ),
        *((each, code) for each in (store.reveal, store.end)),
        (store.create, FIRST),
        (store.save, saved, FIRST, ""),
        (store.undo, saved),
        (store.restore, saved, 1),
        (store.restore_backups,),
        (store.start, key, contest),
        (store.enter, code, "", Entry("Ana", ())),
        (store.withdraw, code, "Ana"),
    ):
        with pytest.raises(FiscastError, match="so nothing was changed"):
            write(*given)
    assert store.path.read_bytes() == before
