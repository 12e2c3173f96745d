"""Projects and all their revisions, in one SQLite file.

A save is one transaction, synced to disk before it returns. A revision lists the digests of the
document's top-level parts, so a part that did not change, such as the figures, is stored once.
"""

import json
import os
import secrets
import sqlite3
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from itertools import islice
from pathlib import Path

from cachetools import LRUCache
from platformdirs import user_data_path

from forecasting.core.errors import FiscastError, message_of
from forecasting.core.phrases import Phrase, say
from forecasting.core.words import joined
from forecasting.project.document import Document
from forecasting.project.provenance import signed
from forecasting.storage import backups, database, restoring, tables
from forecasting.storage.exchange import VERSION, open_document
from forecasting.storage.merging import ConflictError, merge
from forecasting.storage.tables import ProjectRow, RevisionRow, UnsoundError

READ_ONLY = say("You are signed in as a viewer, so nothing was changed")
DELETED_KEPT = timedelta(days=30)
_MOST_CHANGES_BACK = 20  # behind so many of other people's, one's own is no longer meant
_CREATED = say("Created the project")
_documents: LRUCache[tuple[object, ...], Document] = LRUCache(maxsize=32)
_lock = threading.Lock()


@dataclass(frozen=True)
class Revision:
    project_id: str
    number: int
    undo_to: int | None
    saved: datetime
    author: str
    summary: str


@dataclass(frozen=True)
class Saved:
    revision: Revision
    project: Document


@dataclass(frozen=True)
class Deleted:
    project_id: str
    name: str
    deleted: datetime

    @property
    def kept_until(self) -> datetime:
        return self.deleted + DELETED_KEPT


def _now() -> str:
    return datetime.now(UTC).isoformat(timespec="microseconds")


def _revision(row: RevisionRow) -> Revision:
    saved = datetime.fromisoformat(row.saved)
    return Revision(row.project, row.number, row.undo_to, saved, row.author, row.summary)


def _gone() -> FiscastError:
    return FiscastError(say("That project or revision no longer exists. Open another."))


def _stored(db: sqlite3.Connection, project_id: str) -> ProjectRow:
    """In use or deleted. If the index fails, the table itself may still have the row."""
    for key in ({"id": project_id}, {}):
        for row in tables.sound_rows(db, ProjectRow, **key):
            if row.id == project_id:
                return row
    for rows in ("revisions WHERE project = ?", "projects WHERE id = ?"):
        if db.execute(f"SELECT 1 FROM {rows}", (project_id,)).fetchone():
            raise UnsoundError
    raise _gone()


def _in_use(db: sqlite3.Connection, project_id: str) -> ProjectRow:
    row = _stored(db, project_id)
    if row.deleted:
        said = say(
            "“{name}” was deleted. Recover it under “Deleted projects and backups” on the "
            "Overview, or open another.",
            name=row.name,
        )
        raise FiscastError(said)
    return row


def _refusal(head: Revision, reason: Phrase = "") -> ConflictError:
    refusal = say(
        "Your change was not saved, as the project changed meanwhile ({author}: {summary}).",
        author=head.author or say("somebody"),
        summary=head.summary,
    )
    remedy = say("Look at the newest revision, then make your change again.")
    return ConflictError(joined([refusal, reason, remedy]))


def _without(change: Saved, before: Saved, head: Saved) -> Document:
    """The newest revision, less one change."""
    if head.project == change.project:
        return before.project
    return merge(change.project, before.project, head.project)


def home() -> Path:
    return Path(os.environ.get("FISCAST_HOME") or user_data_path("Fiscast", appauthor=False))


class Store:
    """A project is shared, or private to its `owner`, a token that stands for one browser.

    `signed_in` is asked in every transaction, as a dialog can outlive the sign-in that opened it.
    """

    def __init__(
        self,
        folder: Path | None = None,
        author: str = "",
        owner: str = "",
        read_only: bool = False,
        signed_in: Callable[[], bool] = lambda: True,
    ) -> None:
        self.path = (folder or home()) / "projects.sqlite"
        self.author = author
        self.owner = owner
        self.read_only = read_only
        self.signed_in = signed_in

    def _check_rights(self, writing: bool) -> None:
        if not self.signed_in():
            said = say("You are no longer signed in, so nothing was changed. Reload the page.")
            raise FiscastError(said)
        if writing and self.read_only:
            raise FiscastError(joined([READ_ONLY, "."], ""))

    @contextmanager
    def _transaction(
        self, writing: bool = False, project_id: str = ""
    ) -> Iterator[sqlite3.Connection]:
        self._check_rights(writing)
        try:
            with database.transaction(self.path, writing) as db:
                yield db
        except database.DamagedError:
            if name := project_id and self._readable_name(project_id):
                raise database.damaged(self.path, writing, name) from None
            raise

    def _readable_name(self, project_id: str) -> str:
        with suppress(FiscastError), database.transaction(self.path, writing=False) as db:
            return _stored(db, project_id).name
        return ""

    def _rows(self, db: sqlite3.Connection, of_others: bool) -> list[ProjectRow]:
        rows = tables.sound_rows(db, ProjectRow)
        return [row for row in rows if (row.owner not in ("", self.owner)) == of_others]

    def projects(self, of_others: bool = False) -> dict[str, str]:
        """Names by id, the most recently changed first: the shared and own ones, or the rest.

        One whose name is damaged is listed last, so that it does not vanish without a word.
        """
        with self._transaction() as db:
            rows = sorted(self._rows(db, of_others), key=lambda row: row.changed, reverse=True)
            names = {row.id: row.name for row in rows if not row.deleted}
            damaged = [] if of_others else self._unlisted(db)
        return names | dict.fromkeys(damaged, say("A damaged project"))

    def _unlisted(self, db: sqlite3.Connection) -> list[str]:
        sound = {row.id for row in tables.sound_rows(db, ProjectRow)}
        indexed = db.execute("SELECT id FROM projects ORDER BY id")
        return [str(project_id) for (project_id,) in indexed if project_id not in sound]

    def check_list(self) -> None:
        """Raises if damage may be hiding a project."""
        with self._transaction() as db:
            tables.every_row(db, ProjectRow)

    def owners(self) -> set[str]:
        with self._transaction() as db:
            return {row.owner for row in tables.sound_rows(db, ProjectRow)}

    def is_private(self, project_id: str) -> bool:
        with self._transaction() as db:
            return bool(_stored(db, project_id).owner)

    def share(self, project_id: str) -> None:
        with self._transaction(writing=True) as db:
            tables.put(db, _in_use(db, project_id)._replace(owner=""))

    def history(self, project_id: str) -> list[Revision]:
        """The newest first."""
        with self._transaction(project_id=project_id) as db:
            rows = {r.number: r for r in tables.sound_rows(db, RevisionRow, project=project_id)}
            if rows and len(rows) != _stored(db, project_id).head:
                raise UnsoundError
            if not rows:
                with suppress(FiscastError):  # deleted for good, and its history with it
                    _stored(db, project_id)
                    raise UnsoundError
        return [_revision(rows[number]) for number in sorted(rows, reverse=True)]

    def open(self, project_id: str, number: int | None = None) -> Saved:
        with self._transaction(project_id=project_id) as db:
            return self._read(db, project_id, number)

    def create(self, project: Document, summary: str = _CREATED, private: bool = False) -> Saved:
        with self._transaction(writing=True) as db:
            project_id = secrets.token_hex(8)
            owner = self.owner if private else ""
            tables.put(db, ProjectRow(project_id, project.name, 1, owner, _now()))
            return self._write(db, project_id, 1, project, summary, None)

    def save(self, base: Saved, project: Document, summary: str) -> Saved:
        """Save `project`, which was made by changing `base`, merged with whatever came since."""
        with self._transaction(writing=True, project_id=base.revision.project_id) as db:
            head = self._read(db, base.revision.project_id, None)
            if head.revision != base.revision:
                try:
                    project = merge(base.project, project, head.project)
                except ConflictError as error:
                    raise _refusal(head.revision, message_of(error)) from None
            return self._after(db, head, project, summary)

    def restore(self, base: Saved, number: int) -> Saved:
        """Make an earlier revision the newest one again."""
        with self._transaction(writing=True, project_id=base.revision.project_id) as db:
            earlier = self._read(db, base.revision.project_id, number).project
            return self._after(
                db,
                self._head_after(db, base),
                earlier,
                say("Restored revision {number}", number=number),
            )

    def _after(self, db: sqlite3.Connection, head: Saved, project: Document, summary: str) -> Saved:
        if project == head.project:
            return head
        number = head.revision.number
        return self._write(db, head.revision.project_id, number + 1, project, summary, number)

    def _undoable(self, db: sqlite3.Connection, head: Saved) -> Iterator[tuple[Saved, Saved]]:
        """Each change that has not been taken back, after the revision before it. The latest first."""
        project_id, number = head.revision.project_id, head.revision.undo_to
        while number is not None:
            before, change = (self._read(db, project_id, n) for n in (number, number + 1))
            with suppress(ConflictError):
                if _without(change, before, head) == head.project:
                    number = before.revision.undo_to
                    continue
            yield before, change
            number = before.revision.undo_to

    def change_to_undo(self, project_id: str) -> Revision | None:
        """The author's own last change, unless a later one rests on it. Else anybody's latest."""
        with self._transaction(project_id=project_id) as db:
            head = self._read(db, project_id, None)
            latest = None
            for before, change in islice(self._undoable(db, head), _MOST_CHANGES_BACK):
                latest = latest or change.revision
                if change.revision.author == self.author:
                    with suppress(ConflictError):
                        _without(change, before, head)
                        return change.revision
                    break
            return latest

    def undo(self, base: Saved, number: int | None = None) -> Saved:
        """Take back a change, by default the latest, as a new revision. Later changes stay."""
        project_id = base.revision.project_id
        with self._transaction(writing=True, project_id=project_id) as db:
            head = self._read(db, project_id, None) if number else self._head_after(db, base)
            for at, (before, change) in enumerate(self._undoable(db, head)):
                if number in (None, change.revision.number):
                    project = _without(change, before, head)
                    summary = say("Went back to revision {number}", number=before.revision.number)
                    if project != before.project:
                        summary = say("Took back: {summary}", summary=change.revision.summary)
                    further = (head if at else before).revision.undo_to
                    return self._write(
                        db, project_id, head.revision.number + 1, project, summary, further
                    )
            raise FiscastError(say("There is nothing to undo."))

    def delete(self, project_id: str) -> None:
        """It can be recovered for `DELETED_KEPT`."""
        with self._transaction(writing=True) as db:
            tables.put(db, _in_use(db, project_id)._replace(deleted=_now()))

    def _deleted(self, of_others: bool) -> list[Deleted]:
        with self._transaction() as db:
            rows = [row for row in self._rows(db, of_others) if row.deleted]
        rows.sort(key=lambda row: row.deleted, reverse=True)
        return [Deleted(row.id, row.name, datetime.fromisoformat(row.deleted)) for row in rows]

    def deleted(self, of_others: bool = False) -> list[Deleted]:
        """Those that can be recovered, the latest first."""
        return [each for each in self._deleted(of_others) if each.kept_until > datetime.now(UTC)]

    def recover(self, project_id: str) -> None:
        with self._transaction(writing=True) as db:
            tables.put(db, _stored(db, project_id)._replace(deleted="", changed=_now()))

    def delete_for_good(self, project_id: str) -> None:
        """Erase a deleted project, from the backups too."""
        with self._transaction(writing=True) as db:
            if not (row := _stored(db, project_id)).deleted:
                said = say(
                    "“{name}” is in use, so it was not erased. Delete it first.", name=row.name
                )
                raise FiscastError(said)
            tables.erase(db, project_id)
        backups.erase(self.path, project_id)

    def keep_house(self) -> None:
        """If a backup is due, make it, after erasing the projects whose keeping time is over."""
        with backups.lock:
            if backups.due_in(self.path) != timedelta(0):
                return
            with suppress(FiscastError):  # they wait for the next time
                for each in (*self._deleted(False), *self._deleted(True)):
                    if each.kept_until <= datetime.now(UTC):
                        self.delete_for_good(each.project_id)
            backups.make(self.path)

    def restore_backups(self) -> list[Phrase]:
        """Fill in whatever is damaged or missing from the backups. Returns what was lost."""
        self._check_rights(writing=True)
        return restoring.restore(self.path, self.author, self.owner)

    def _head_after(self, db: sqlite3.Connection, base: Saved) -> Saved:
        head = self._read(db, base.revision.project_id, None)
        if head.revision != base.revision:
            raise _refusal(head.revision)
        return head

    def _read(self, db: sqlite3.Connection, project_id: str, number: int | None) -> Saved:
        listed = _in_use(db, project_id)
        head = listed.head
        number = head if number is None else number
        if not 1 <= number <= head:
            raise _gone()
        row = next(tables.sound_rows(db, RevisionRow, project=project_id, number=number), None)
        if row is None:
            raise UnsoundError
        if not (digests := tables.digests_of(db, row)):
            said = say(
                "Revision {number} was lost when the store was damaged. Choose another.",
                number=number,
            )
            raise FiscastError(said)
        with _lock:
            project = _documents.get((row.version, *digests))
        if project is None:
            fields = {field: json.loads(tables.part(db, digest)) for field, digest in digests}
            project = open_document(fields, row.version, listed.name)
            with _lock:
                _documents[row.version, *digests] = project
        return Saved(_revision(row), project)

    def _write(
        self,
        db: sqlite3.Connection,
        project_id: str,
        number: int,
        project: Document,
        summary: str,
        undo_to: int | None,
    ) -> Saved:
        project = signed(project, self.author, number)
        fields = sorted(project.model_dump(mode="json").items())
        digests = [(name, tables.put_part(db, json.dumps(part).encode())) for name, part in fields]
        summary = str(summary)  # kept in the language of whoever saves
        row = RevisionRow(project_id, number, undo_to, VERSION, _now(), self.author, summary, "")
        tables.put_revision(db, row, digests)
        listed = _in_use(db, project_id)
        tables.put(db, listed._replace(name=project.name, head=number, changed=row.saved))
        with _lock:
            _documents[VERSION, *digests] = project
        return Saved(_revision(row), project)
