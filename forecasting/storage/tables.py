"""The store's tables. SQLite does not notice a changed byte, so each row carries a checksum."""

import hashlib
import sqlite3
import zlib
from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import NamedTuple, TypeVar


class ProjectRow(NamedTuple):
    id: str
    name: str
    head: int
    owner: str
    changed: str
    deleted: str = ""  # when; blank while the project is in use


class RevisionRow(NamedTuple):
    project: str
    number: int
    undo_to: int | None
    version: int
    saved: str
    author: str
    summary: str
    listed: str  # the checksum of its rows in `contents`


class ContestRow(NamedTuple):
    code: str
    project: str
    body: str
    revealed: int


class EntryRow(NamedTuple):
    code: str
    key: str
    name: str
    owner: str
    answers: str


StoredRow = TypeVar("StoredRow", ProjectRow, RevisionRow, ContestRow, EntryRow)
Digests = list[tuple[str, str]]  # each field of a document, with the digest of its part
_NAMES: dict[type[ProjectRow | RevisionRow | ContestRow | EntryRow], str] = {
    ProjectRow: "projects",
    RevisionRow: "revisions",
    ContestRow: "contests",
    EntryRow: "entries",
}
_UNSEALED = (
    """projects (
        id TEXT PRIMARY KEY, name TEXT NOT NULL, head INTEGER NOT NULL, owner TEXT NOT NULL)""",
    """revisions (
        project TEXT NOT NULL, number INTEGER NOT NULL, undo_to INTEGER, version INTEGER NOT NULL,
        saved TEXT NOT NULL, author TEXT NOT NULL, summary TEXT NOT NULL,
        PRIMARY KEY (project, number))""",
    """contents (
        project TEXT NOT NULL, number INTEGER NOT NULL, field TEXT NOT NULL, digest TEXT NOT NULL,
        PRIMARY KEY (project, number, field))""",
    "parts (digest TEXT PRIMARY KEY, body BLOB NOT NULL)",
    """contests (
        code TEXT PRIMARY KEY, project TEXT NOT NULL UNIQUE, body TEXT NOT NULL,
        revealed INTEGER NOT NULL)""",
    """entries (
        code TEXT NOT NULL, key TEXT NOT NULL, name TEXT NOT NULL, owner TEXT NOT NULL,
        answers TEXT NOT NULL, PRIMARY KEY (code, key))""",
)


class UnsoundError(sqlite3.DatabaseError):
    """Something is missing, or is not what was written."""


def checksum(values: Iterable[object]) -> str:
    return hashlib.sha256(ascii(tuple(values)).encode()).hexdigest()[:16]


def set_up(db: sqlite3.Connection) -> None:
    """Make the tables, or give those of an older store their checksums."""
    for table in _UNSEALED:
        db.execute(f"CREATE TABLE IF NOT EXISTS {table}")
    added = [("projects", "changed"), ("projects", "deleted"), ("revisions", "listed")]
    for table, column in (*added, *((table, "seal") for table in _NAMES.values())):
        db.execute(f"ALTER TABLE {table} ADD COLUMN {column} TEXT NOT NULL DEFAULT ''")
    db.create_function("checksum", -1, lambda *values: checksum(values))
    db.create_function("listed", 2, lambda *key: checksum(_listed(db, *key)))
    db.execute("UPDATE revisions SET listed = listed(project, number)")
    db.execute(
        """UPDATE projects SET changed =
           coalesce((SELECT saved FROM revisions WHERE project = id AND number = head), '')"""
    )
    for kind, table in _NAMES.items():
        db.execute(f"UPDATE {table} SET seal = checksum({', '.join(kind._fields)})")


def put(db: sqlite3.Connection, row: StoredRow) -> None:
    columns, marks = ", ".join(row._fields), "?, " * len(row)
    query = f"INSERT OR REPLACE INTO {_NAMES[type(row)]} ({columns}, seal) VALUES ({marks}?)"
    db.execute(query, (*row, checksum(row)))


def sound_rows(db: sqlite3.Connection, kind: type[StoredRow], **key: object) -> Iterator[StoredRow]:
    """Those that have these values and are as they were written. Without a key, no index is used."""
    where = "WHERE " + " AND ".join(f"{name} = :{name}" for name in key) if key else "NOT INDEXED"
    query = f"SELECT {', '.join(kind._fields)}, seal FROM {_NAMES[kind]} {where}"
    for *values, seal in db.execute(query, key):
        row = kind(*values)
        if seal == checksum(row) and all(getattr(row, name) == key[name] for name in key):
            yield row


def every_row(db: sqlite3.Connection, kind: type[StoredRow]) -> list[StoredRow]:
    """Counting goes by the index, so a row that has dropped out of the table is missed too."""
    rows = list(sound_rows(db, kind))
    (count,) = db.execute(f"SELECT count(*) FROM {_NAMES[kind]}").fetchone()
    if not count == len(rows) == len(set(rows)):
        raise UnsoundError
    return rows


def _listed(db: sqlite3.Connection, project_id: str, number: int) -> Digests:
    query = "SELECT field, digest FROM contents WHERE project = ? AND number = ?"
    return sorted((str(a), str(b)) for a, b in db.execute(query, (project_id, number)))


def digests_of(db: sqlite3.Connection, revision: RevisionRow) -> Digests:
    digests = _listed(db, revision.project, revision.number)
    if checksum(digests) != revision.listed:
        raise UnsoundError
    return digests


def put_revision(db: sqlite3.Connection, revision: RevisionRow, digests: Digests) -> None:
    rows = [(revision.project, revision.number, *pair) for pair in digests]
    db.executemany("INSERT INTO contents VALUES (?, ?, ?, ?)", rows)
    put(db, revision._replace(listed=checksum(digests)))


def part(db: sqlite3.Connection, digest: str) -> bytes:
    for (packed,) in db.execute("SELECT body FROM parts WHERE digest = ?", (digest,)).fetchall():
        with suppress(zlib.error, TypeError):
            if hashlib.sha256(body := zlib.decompress(packed)).hexdigest() == digest:
                return body
    raise UnsoundError


def put_part(db: sqlite3.Connection, body: bytes) -> str:
    """Returns its digest. A stored copy that is damaged is replaced."""
    digest = hashlib.sha256(body).hexdigest()
    try:
        part(db, digest)
    except UnsoundError:
        db.execute("INSERT OR REPLACE INTO parts VALUES (?, ?)", (digest, zlib.compress(body, 1)))
    return digest


def erase(db: sqlite3.Connection, project_id: str) -> None:
    for rows in (
        "entries WHERE code IN (SELECT code FROM contests WHERE project = ?)",
        "contests WHERE project = ?",
        "projects WHERE id = ?",
        "revisions WHERE project = ?",
        "contents WHERE project = ?",
    ):
        db.execute(f"DELETE FROM {rows}", (project_id,))
    # Where a damaged list hides who else needs a part, all parts stay.
    with suppress(UnsoundError):
        needed = _needed_parts(db)
        stored = db.execute("SELECT digest FROM parts").fetchall()
        db.executemany(
            "DELETE FROM parts WHERE digest = ?", [row for row in stored if row[0] not in needed]
        )


def _needed_parts(db: sqlite3.Connection) -> set[str]:
    return {digest for row in every_row(db, RevisionRow) for _, digest in digests_of(db, row)}


def check_all(db: sqlite3.Connection) -> None:
    if db.execute("PRAGMA integrity_check(1)").fetchone() != ("ok",):
        raise UnsoundError
    every_row(db, ProjectRow)
    every_row(db, ContestRow)
    every_row(db, EntryRow)
    for digest in _needed_parts(db):
        part(db, digest)
