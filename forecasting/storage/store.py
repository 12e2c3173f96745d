"""Projects and all their revisions, in one SQLite file.

A save is one transaction, synced to disk before it returns. A revision lists the digests of the
document's top-level parts, so a part that did not change, such as the figures, is stored once.
"""

import hashlib
import json
import os
import secrets
import sqlite3
import threading
import zlib
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path

from cachetools import LRUCache
from platformdirs import user_data_path

from forecasting.core.errors import FiscastError
from forecasting.project.document import Document
from forecasting.storage.exchange import VERSION, open_document
from forecasting.storage.merging import ConflictError, merge

READ_ONLY = "You are signed in as a viewer, so nothing was changed"
# The tables are those of version 1. The number tells release 1 to leave newer revisions alone.
_SCHEMA_VERSION = 2
_SCHEMA = (
    """CREATE TABLE projects (
        id TEXT PRIMARY KEY, name TEXT NOT NULL, head INTEGER NOT NULL, owner TEXT NOT NULL)""",
    """CREATE TABLE revisions (
        project TEXT NOT NULL, number INTEGER NOT NULL, undo_to INTEGER, version INTEGER NOT NULL,
        saved TEXT NOT NULL, author TEXT NOT NULL, summary TEXT NOT NULL,
        PRIMARY KEY (project, number))""",
    """CREATE TABLE contents (
        project TEXT NOT NULL, number INTEGER NOT NULL, field TEXT NOT NULL, digest TEXT NOT NULL,
        PRIMARY KEY (project, number, field))""",
    "CREATE TABLE parts (digest TEXT PRIMARY KEY, body BLOB NOT NULL)",
    f"PRAGMA user_version = {_SCHEMA_VERSION}",
)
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


def _refusal(head: Revision, reason: str = "") -> ConflictError:
    return ConflictError(
        f"Your change was not saved, as the project changed meanwhile ({head.author or 'somebody'}: "
        f"{head.summary}). {reason}Look at the newest revision, then make your change again."
    )


def home() -> Path:
    return Path(os.environ.get("FISCAST_HOME") or user_data_path("Fiscast", appauthor=False))


class Store:
    """A project is shared, or private to its `owner`, a token that stands for one browser."""

    def __init__(
        self, folder: Path | None = None, author: str = "", owner: str = "", read_only: bool = False
    ) -> None:
        self.path = (folder or home()) / "projects.sqlite"
        self.author = author
        self.owner = owner
        self.read_only = read_only

    @contextmanager
    def _transaction(self, writing: bool = False) -> Iterator[sqlite3.Connection]:
        if writing and self.read_only:
            raise FiscastError(f"{READ_ONLY}.")
        try:
            self.path.parent.mkdir(parents=True, exist_ok=True)
            with closing(sqlite3.connect(self.path, timeout=30, isolation_level=None)) as db:
                db.execute("PRAGMA synchronous = FULL")
                fresh = self._schema_version(db) == 0
                if 0 < self._schema_version(db) < _SCHEMA_VERSION:
                    self._upgrade(db, required=writing)
                db.execute("BEGIN IMMEDIATE" if writing or fresh else "BEGIN")
                if fresh and self._schema_version(db) == 0:
                    for statement in _SCHEMA:
                        db.execute(statement)
                yield db
                db.execute("COMMIT")
        except (sqlite3.Error, OSError, zlib.error) as error:
            failed = "The change was not saved" if writing else "The projects could not be read"
            raise FiscastError(
                f"{failed}: {error}. Check that the disk has room and that {self.path} "
                "is intact and can be written to, then try again."
            ) from None

    def _upgrade(self, db: sqlite3.Connection, required: bool) -> None:
        """Keep a copy that the older release can open. Revisions are migrated as they are read,
        so a store that cannot be written to can still be looked at."""
        try:
            db.execute("BEGIN IMMEDIATE")
            if (version := self._schema_version(db)) < _SCHEMA_VERSION:
                copy = self.path.with_name(f"projects-version-{version}.sqlite")
                draft = copy.with_suffix(".part")
                draft.unlink(missing_ok=True)
                with (
                    closing(sqlite3.connect(self.path)) as source,
                    closing(sqlite3.connect(draft)) as target,
                ):
                    source.backup(target)
                draft.replace(copy)
                db.execute(f"PRAGMA user_version = {_SCHEMA_VERSION}")
            db.execute("COMMIT")
        except (sqlite3.Error, OSError):
            db.rollback()
            if required:
                raise

    def _schema_version(self, db: sqlite3.Connection) -> int:
        (version,) = db.execute("PRAGMA user_version").fetchone()
        if version > _SCHEMA_VERSION:
            raise FiscastError(f"{self.path} was written by a newer Fiscast. Update Fiscast.")
        return int(version)

    def projects(self, of_others: bool = False) -> dict[str, str]:
        """Names by id, the most recently changed first: the shared and own ones, or the rest."""
        with self._transaction() as db:
            query = """SELECT id, name FROM projects JOIN revisions ON project = id AND number = head
                       WHERE (owner NOT IN ('', ?)) = ? ORDER BY saved DESC"""
            return dict(db.execute(query, (self.owner, of_others)))

    def is_private(self, project_id: str) -> bool:
        with self._transaction() as db:
            query = "SELECT 1 FROM projects WHERE id = ? AND owner != ''"
            return db.execute(query, (project_id,)).fetchone() is not None

    def share(self, project_id: str) -> None:
        with self._transaction(writing=True) as db:
            db.execute("UPDATE projects SET owner = '' WHERE id = ?", (project_id,))

    def history(self, project_id: str) -> list[Revision]:
        """The newest first."""
        with self._transaction() as db:
            query = """SELECT number, undo_to, saved, author, summary FROM revisions
                       WHERE project = ? ORDER BY number DESC"""
            return [
                Revision(project_id, number, undo_to, datetime.fromisoformat(saved), *rest)
                for number, undo_to, saved, *rest in db.execute(query, (project_id,))
            ]

    def open(self, project_id: str, number: int | None = None) -> Saved:
        with self._transaction() as db:
            return self._read(db, project_id, number)

    def create(
        self, project: Document, summary: str = "Created the project", private: bool = False
    ) -> Saved:
        with self._transaction(writing=True) as db:
            project_id = secrets.token_hex(8)
            row = project_id, project.name, self.owner if private else ""
            db.execute("INSERT INTO projects VALUES (?, ?, 1, ?)", row)
            return self._write(db, project_id, 1, project, summary, None)

    def save(self, base: Saved, project: Document, summary: str) -> Saved:
        """Save `project`, which was made by changing `base`, merged with whatever came since."""
        with self._transaction(writing=True) as db:
            head = self._read(db, base.revision.project_id, None)
            if head.revision.number != base.revision.number:
                try:
                    project = merge(base.project, project, head.project)
                except ConflictError as error:
                    raise _refusal(head.revision, f"{error} ") from None
            return self._after(db, head, project, summary)

    def restore(self, base: Saved, number: int) -> Saved:
        """Make an earlier revision the newest one again."""
        with self._transaction(writing=True) as db:
            earlier = self._read(db, base.revision.project_id, number).project
            return self._after(
                db, self._head_after(db, base), earlier, f"Restored revision {number}"
            )

    def _after(self, db: sqlite3.Connection, head: Saved, project: Document, summary: str) -> Saved:
        if project == head.project:
            return head
        number = head.revision.number
        return self._write(db, head.revision.project_id, number + 1, project, summary, number)

    def undo(self, base: Saved) -> Saved:
        """Take back the latest change, as a new revision. Undoing again goes further back."""
        with self._transaction(writing=True) as db:
            head = self._head_after(db, base).revision
            if head.undo_to is None:
                raise FiscastError("There is nothing to undo.")
            earlier = self._read(db, head.project_id, head.undo_to)
            summary = f"Went back to revision {head.undo_to}"
            further = earlier.revision.undo_to
            return self._write(
                db, head.project_id, head.number + 1, earlier.project, summary, further
            )

    def delete(self, project_id: str) -> None:
        with self._transaction(writing=True) as db:
            db.execute("DELETE FROM projects WHERE id = ?", (project_id,))
            db.execute("DELETE FROM revisions WHERE project = ?", (project_id,))
            db.execute("DELETE FROM contents WHERE project = ?", (project_id,))
            db.execute("DELETE FROM parts WHERE digest NOT IN (SELECT digest FROM contents)")

    def _head_after(self, db: sqlite3.Connection, base: Saved) -> Saved:
        head = self._read(db, base.revision.project_id, None)
        if head.revision.number != base.revision.number:
            raise _refusal(head.revision)
        return head

    def _read(self, db: sqlite3.Connection, project_id: str, number: int | None) -> Saved:
        row = db.execute(
            """SELECT number, undo_to, version, saved, author, summary FROM revisions
               WHERE project = ?1 AND number = coalesce(?2, (SELECT head FROM projects WHERE id = ?1))""",
            (project_id, number),
        ).fetchone()
        if row is None:
            raise FiscastError("That project or revision no longer exists. Open another.")
        number, undo_to, version, saved, author, summary = row
        revision = Revision(
            project_id, row[0], undo_to, datetime.fromisoformat(saved), author, summary
        )
        query = "SELECT field, digest FROM contents WHERE project = ? AND number = ?"
        digests = sorted(db.execute(query, (project_id, number)))
        with _lock:
            project = _documents.get((version, *digests))
        if project is None:
            fields = {}
            for field, digest in digests:
                (body,) = db.execute(
                    "SELECT body FROM parts WHERE digest = ?", (digest,)
                ).fetchone()
                fields[field] = json.loads(zlib.decompress(body))
            project = open_document(fields, version, "This project")
            with _lock:
                _documents[version, *digests] = project
        return Saved(revision, project)

    def _write(
        self,
        db: sqlite3.Connection,
        project_id: str,
        number: int,
        project: Document,
        summary: str,
        undo_to: int | None,
    ) -> Saved:
        revision = Revision(project_id, number, undo_to, datetime.now(UTC), self.author, summary)
        digests = []
        for field, value in sorted(project.model_dump(mode="json").items()):
            body = json.dumps(value).encode()
            digest = hashlib.sha256(body).hexdigest()
            digests.append((field, digest))
            if not db.execute("SELECT 1 FROM parts WHERE digest = ?", (digest,)).fetchone():
                db.execute("INSERT INTO parts VALUES (?, ?)", (digest, zlib.compress(body, 1)))
            db.execute(
                "INSERT INTO contents VALUES (?, ?, ?, ?)", (project_id, number, field, digest)
            )
        saved = revision.saved.isoformat(timespec="microseconds")
        row = project_id, number, undo_to, VERSION, saved, self.author, summary
        db.execute("INSERT INTO revisions VALUES (?, ?, ?, ?, ?, ?, ?)", row)
        query = "UPDATE projects SET name = ?, head = ? WHERE id = ?"
        db.execute(query, (project.name, number, project_id))
        with _lock:
            _documents[VERSION, *digests] = project
        return Saved(revision, project)
