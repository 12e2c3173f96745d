"""Contests and their entries. They share the store's file, but are no part of any revision."""

import json
import secrets
import sqlite3
from dataclasses import dataclass

from forecasting.core.contest import Contest, ContestAnswer, Entry, name_key
from forecasting.core.errors import FiscastError
from forecasting.core.phrases import say
from forecasting.storage import tables
from forecasting.storage.store import Store
from forecasting.storage.tables import ContestRow, EntryRow, ProjectRow

CODE_LENGTH = 6
MOST_ENTRIES = 200  # more than any room, so that a leaked code cannot fill the disk
FACILITATOR = ""  # the owner of entries that were typed in; a browser's token is never empty
_CODE_LETTERS = "ABCDEFGHJKMNPQRSTUVWXYZ23456789"  # none that looks like another on a screen


@dataclass(frozen=True)
class Running:
    code: str
    contest: Contest
    revealed: bool


def _contests(db: sqlite3.Connection) -> dict[str, ContestRow]:
    """By code. That of a deleted project is out of reach until the project is recovered."""
    deleted = {row.id for row in tables.sound_rows(db, ProjectRow) if row.deleted}
    return {row.code: row for row in tables.every_row(db, ContestRow) if row.project not in deleted}


def _is_open(db: sqlite3.Connection, code: str) -> bool:
    row = _contests(db).get(code)
    return row is not None and not row.revealed


def _require_open(db: sqlite3.Connection, code: str) -> None:
    if not _is_open(db, code):
        raise FiscastError(say("Entries have closed, so this change was not saved."))


class Contests(Store):
    """A project has one contest at a time."""

    def _running(self, column: str, value: str) -> Running | None:
        with self._transaction() as db:
            rows = _contests(db).values()
        for row in rows:
            if getattr(row, column) == value:
                return Running(row.code, Contest.model_validate_json(row.body), bool(row.revealed))
        return None

    def of_project(self, project_id: str) -> Running | None:
        return self._running("project", project_id)

    def with_code(self, code: str) -> Running | None:
        return self._running("code", code)

    def is_open(self, code: str) -> bool:
        with self._transaction() as db:
            return _is_open(db, code)

    def entries(self, code: str, owner: str | None = None) -> list[Entry]:
        """Everybody's, or one owner's."""
        with self._transaction() as db:
            rows = tables.every_row(db, EntryRow) if code in _contests(db) else []
        return [
            Entry(row.name, tuple(ContestAnswer(**answer) for answer in json.loads(row.answers)))
            for row in sorted(rows)
            if row.code == code and owner in (None, row.owner)
        ]

    def start(self, project_id: str, contest: Contest) -> str:
        """Returns the join code."""
        code = "".join(secrets.choice(_CODE_LETTERS) for _ in range(CODE_LENGTH))
        with self._transaction(writing=True) as db:
            self._read(db, project_id, None)  # refuses a project that was deleted meanwhile
            if db.execute("SELECT 1 FROM contests WHERE project = ?", (project_id,)).fetchone():
                raise FiscastError(say("This project has a contest already. End that one first."))
            tables.put(db, ContestRow(code, project_id, contest.model_dump_json(), 0))
        return code

    def enter(self, code: str, owner: str, entry: Entry) -> None:
        """A browser has one entry, which this replaces. The facilitator has one for each name."""
        key = name_key(entry.name)
        answers = json.dumps([answer.model_dump() for answer in entry.answers])
        with self._transaction(writing=True) as db:
            _require_open(db, code)
            db.execute(
                "DELETE FROM entries WHERE code = ? AND owner = ? AND (? OR key = ?)",
                (code, owner, owner != FACILITATOR, key),
            )
            taken = [
                name for (name,) in db.execute("SELECT key FROM entries WHERE code = ?", (code,))
            ]
            if key in taken:
                raise FiscastError(
                    say(
                        "Somebody has entered as “{name}” already. Choose another name.",
                        name=entry.name,
                    )
                )
            if len(taken) >= MOST_ENTRIES:
                raise FiscastError(
                    say(
                        "This contest is full, with {most} entries.",
                        most=MOST_ENTRIES,
                    )
                )
            tables.put(db, EntryRow(code, key, entry.name, owner, answers))

    def withdraw(self, code: str, name: str) -> None:
        with self._transaction(writing=True) as db:
            _require_open(db, code)
            db.execute("DELETE FROM entries WHERE code = ? AND key = ?", (code, name_key(name)))

    def reveal(self, code: str) -> None:
        with self._transaction(writing=True) as db:
            if row := _contests(db).get(code):
                tables.put(db, row._replace(revealed=1))

    def end(self, code: str) -> None:
        with self._transaction(writing=True) as db:
            db.execute("DELETE FROM entries WHERE code = ?", (code,))
            db.execute("DELETE FROM contests WHERE code = ?", (code,))
