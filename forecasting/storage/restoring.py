"""Rebuild the store from all that is sound in it and in its backups."""

import json
import sqlite3
from collections import defaultdict
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from datetime import UTC, datetime
from pathlib import Path

from forecasting.core.errors import FiscastError
from forecasting.core.phrases import Phrase, say
from forecasting.storage import backups, database, tables
from forecasting.storage.tables import (
    ContestRow,
    Digests,
    EntryRow,
    ProjectRow,
    RevisionRow,
    StoredRow,
)

_LOST = say("Lost when the store was damaged")


@contextmanager
def _past_damage() -> Iterator[None]:
    """A busy or full disk is no reason to give anything up, so that stops the restoring."""
    try:
        yield
    except database.FAULTS as error:
        if database.cause(error) not in (None, "READONLY"):
            raise


def _readable(db: sqlite3.Connection, kind: type[StoredRow], **key: object) -> list[StoredRow]:
    rows = []
    with _past_damage():
        for row in tables.sound_rows(db, kind, **key):
            rows.append(row)
    return rows


class _Rebuilder:
    """`sources` are the store, then its backups from the newest."""

    def __init__(self, sources: list[sqlite3.Connection], target: sqlite3.Connection) -> None:
        self.sources, self.target = sources, target
        self.projects: dict[str, ProjectRow] = {}
        self.revisions: dict[str, dict[int, RevisionRow]] = defaultdict(dict)
        self.losses: list[Phrase] = []
        self._copied: set[str] = set()
        for source in reversed(sources):
            self.projects |= {row.id: row for row in _readable(source, ProjectRow)}
            rows = _readable(source, RevisionRow)
            for project_id in self.projects:  # the index reaches rows beyond a damaged page
                rows += _readable(source, RevisionRow, project=project_id)
            for row in rows:
                self.revisions[row.project][row.number] = row

    def _has_part(self, digest: str) -> bool:
        for source in self.sources:
            if digest not in self._copied:
                with _past_damage():
                    self._copied.add(tables.put_part(self.target, tables.part(source, digest)))
        return digest in self._copied

    def _whole(self, row: RevisionRow) -> Digests:
        for source in self.sources:
            with _past_damage():
                digests = tables.digests_of(source, row)
                return digests if all(self._has_part(digest) for _, digest in digests) else []
        return []

    def add_project(self, project_id: str, author: str, owner: str) -> None:
        now = datetime.now(UTC).isoformat(timespec="microseconds")
        rows = self.revisions[project_id]
        known = self.projects.get(project_id) or ProjectRow(project_id, project_id, 0, owner, now)
        whole = {number: digests for number, row in rows.items() if (digests := self._whole(row))}
        if not whole:
            self.losses.append(say("Nothing of “{name}” could be restored.", name=known.name))
            return
        head, last = max(known.head, *rows), max(whole)
        name = json.loads(tables.part(self.target, dict(whole[last])["name"]))
        lost = []
        for number in range(1, head + 1):
            blank = RevisionRow(project_id, number, None, 0, now, "", str(_LOST), "")
            row = rows.get(number, blank)
            if number not in whole and (row is blank or row.version):
                lost.append(number)
                row = blank
            tables.put_revision(self.target, row, whole.get(number, []))
        if lost:
            said = say("These revisions of “{name}” were lost: {numbers}.", name=name, numbers=lost)
            self.losses.append(said)
        if last < head:
            head += 1
            summary = str(say("Restored revision {number}", number=last))
            again = rows[last]._replace(number=head, saved=now, author=author, summary=summary)
            tables.put_revision(self.target, again, whole[last])
        tables.put(self.target, known._replace(name=name, head=head))

    def add_contests(self) -> None:
        """Older copies count only while newer ones are damaged, or ended contests would return."""
        contests: dict[str, ContestRow] = {}
        entries: dict[tuple[str, str], EntryRow] = {}
        for source in self.sources:
            contests = {row.project: row for row in _readable(source, ContestRow)} | contests
            entries = {(row.code, row.key): row for row in _readable(source, EntryRow)} | entries
            with _past_damage():
                tables.every_row(source, ContestRow)
                tables.every_row(source, EntryRow)
                if tables.every_row(source, ProjectRow):
                    break
        for project in tables.every_row(self.target, ProjectRow):
            if contest := contests.get(project.id):
                tables.put(self.target, contest)
                for entry in entries.values():
                    if entry.code == contest.code:
                        tables.put(self.target, entry)


def _knows_its_revisions(db: sqlite3.Connection) -> bool:
    """Either table tells how far each project had got, so that a loss can be named."""
    with _past_damage():
        tables.every_row(db, ProjectRow)
        return True
    with _past_damage():
        tables.every_row(db, RevisionRow)
        return True
    return False


def _rebuild(
    sources: list[sqlite3.Connection], draft: Path, author: str, owner: str
) -> list[Phrase]:
    with closing(database.connect(draft)) as target:
        target.execute("BEGIN")
        database.set_up(target)
        rebuilder = _Rebuilder(sources, target)
        for project_id in sorted({*rebuilder.projects, *rebuilder.revisions}):
            rebuilder.add_project(project_id, author, owner)
        rebuilder.add_contests()
        if not tables.every_row(target, ProjectRow):
            said = say(
                "No project could be read from the store or from {folder}, so nothing was "
                "changed. Put a backup in that folder, or move {file} aside to start afresh.",
                folder=backups.folder_of(draft),
                file=draft.with_suffix(".sqlite"),
            )
            raise FiscastError(said)
        target.execute("COMMIT")
    return rebuilder.losses


def restore(store: Path, author: str, owner: str) -> list[Phrase]:
    """Returns what could not be brought back. A project whose owner is unknown goes to `owner`."""
    draft = store.with_suffix(".part")
    with backups.lock, database.explained(store, writing=True), ExitStack() as stack:
        with suppress(*database.FAULTS, FiscastError), database.transaction(store, writing=False):
            pass  # gives an older store its checksums, without which none of it would count
        if store.exists() and not backups.is_sound(store):
            backups.set_aside(store)
        sources, live, can_be_read = [], None, False
        with _past_damage():
            sources.append(db := stack.enter_context(closing(database.connect(store))))
            can_be_read = _knows_its_revisions(db)
            db.execute("PRAGMA locking_mode = EXCLUSIVE")  # nobody saves until it is closed
            db.execute("BEGIN EXCLUSIVE")
            db.execute("COMMIT")
            live = db
        for each in backups.listed(store):
            with _past_damage():
                sources.append(stack.enter_context(closing(database.connect(each.path))))
        draft.unlink(missing_ok=True)
        try:
            losses = _rebuild(sources, draft, author, owner)
            written = False
            with _past_damage(), closing(database.connect(draft)) as rebuilt:
                if live:  # through SQLite, which works while others have the file open
                    rebuilt.backup(live)
                    written = True
            stack.close()
            if not (written and backups.is_sound(store)):
                draft.replace(store)
        finally:
            with suppress(OSError):
                draft.unlink()
        backups.make(store)
    if not can_be_read:
        losses.append(
            say("Changes since the last backup may be lost. Check each project’s history.")
        )
    return losses
