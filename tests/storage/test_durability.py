"""Nothing that was acknowledged is lost."""

import multiprocessing
import random
import sqlite3
import sys
import time
from contextlib import suppress

import pytest

from forecasting.core.errors import FiscastError
from forecasting.storage.store import Store
from tests.helpers import project, series
from tests.storage import writers

PROCESSES = multiprocessing.get_context("spawn" if sys.platform == "win32" else "forkserver")
PROCESSES.set_forkserver_preload(["forecasting.storage.store"])
BULK = random.Random(0).randbytes(200_000).hex()


@pytest.fixture
def stored(tmp_path):
    store = Store(tmp_path)
    return store, store.create(project(series(range(500))).but(name="0")).revision.project_id


def test_a_process_killed_a_hundred_times_while_saving_loses_nothing(stored, tmp_path):
    (store, project_id), chance = stored, random.Random(0)
    for _ in range(100):
        ours, theirs = PROCESSES.Pipe(duplex=False)
        writer = PROCESSES.Process(
            target=writers.count_for_ever, args=(tmp_path, project_id, theirs)
        )
        writer.start()
        theirs.close()
        acknowledged = ours.recv()
        time.sleep(chance.uniform(0, 0.02))
        writer.kill()
        writer.join()
        with suppress(EOFError, OSError):
            while True:
                acknowledged = ours.recv()
        found = store.open(project_id).project
        assert int(found.name) in (acknowledged, acknowledged + 1)
        assert found.source == "x" * int(found.name)
    numbers = [revision.number for revision in store.history(project_id)]
    assert numbers == list(range(int(found.name) + 1, 0, -1))


def test_four_processes_writing_at_once_keep_every_change(stored, tmp_path):
    (store, project_id), barrier = stored, PROCESSES.Barrier(4)
    running = [
        PROCESSES.Process(
            target=writers.add_assumptions, args=(tmp_path, project_id, name, barrier)
        )
        for name in "ABCD"
    ]
    for writer in running:
        writer.start()
    for writer in running:
        writer.join()
        assert writer.exitcode == 0
    kept = {item.name for item in store.open(project_id).project.assumptions}
    assert kept == {f"{name} {number}" for name in "ABCD" for number in range(10)}
    assert sorted(each.author for each in store.history(project_id)[:-1]) == sorted("ABCD" * 10)


def test_a_full_disk_is_reported_and_the_save_works_once_there_is_room(stored, monkeypatch):
    (store, project_id), connect = stored, sqlite3.connect
    before = store.open(project_id)

    def without_room(*given, **options):
        db = connect(*given, **options)
        db.execute("PRAGMA max_page_count = 1")  # the file may not grow
        return db

    with monkeypatch.context() as patch:
        patch.setattr(sqlite3, "connect", without_room)
        with pytest.raises(FiscastError, match=r"not saved: .*disk is full"):
            store.save(before, before.project.but(source=BULK), "Grew")
        assert store.open(project_id) == before
    assert store.save(before, before.project.but(source=BULK), "Grew").revision.number == 2


@pytest.mark.skipif(sys.platform == "win32", reason="needs a limit on the size of files")
@pytest.mark.parametrize("room", [0, 5_000, 100_000])
def test_a_write_that_fails_part_way_leaves_the_last_revision_whole(stored, tmp_path, room):
    (store, project_id), (ours, theirs) = stored, PROCESSES.Pipe(duplex=False)
    before, given = store.open(project_id), (tmp_path, project_id, room, BULK, theirs)
    writer = PROCESSES.Process(target=writers.save_with_little_room, args=given)
    writer.start()
    theirs.close()
    assert "The change was not saved" in ours.recv()
    writer.join()
    assert store.open(project_id) == before
    assert store.save(before, before.project.but(name="1"), "Renamed").revision.number == 2
