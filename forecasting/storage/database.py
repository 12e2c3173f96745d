"""Opening the store's file: durability, its version, and SQLite's errors as clear messages."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from forecasting.core.errors import FiscastError
from forecasting.core.phrases import say, template
from forecasting.core.words import joined
from forecasting.storage import tables

SCHEMA_VERSION = 3
# SQLite's `application_id` is this plus the version, which tells a newer store from a damaged one.
# It is 0 in a store that has no checksums yet.
_MARK = 0x46495300
# Python raises the last two when SQLite quotes damaged text, or believes a damaged length.
FAULTS = (sqlite3.Error, OSError, UnicodeDecodeError, MemoryError)
_OF_THE_MACHINE = ("BUSY", "LOCKED", "FULL", "IOERR", "CANTOPEN", "READONLY", "PERM")
_REMEDY = say(
    "Choose “Restore from the backups” on the Overview{advice}. All that can still be read is "
    "kept.",
    advice=" (Python: Project.restore_backups)",
)


class DamagedError(FiscastError):
    """Some of the store is not as it was written."""


def damaged(path: Path, writing: bool, name: str = "") -> DamagedError:
    """`name` is the project's, where it can still be read."""
    if name and writing:
        sentence = template("The change to “{name}” was not saved, as part of {path} is damaged.")
    elif name:
        sentence = template("“{name}” could not be opened, as part of {path} is damaged.")
    elif writing:
        sentence = template("The change was not saved, as part of {path} is damaged.")
    else:
        sentence = template("This could not be opened, as part of {path} is damaged.")
    return DamagedError(joined([say(sentence, name=name, path=path), _REMEDY]))


def connect(path: Path | str) -> sqlite3.Connection:
    db = sqlite3.connect(path, timeout=30, isolation_level=None)
    db.text_factory = lambda text: text.decode(errors="replace")
    try:
        db.execute("PRAGMA fullfsync = ON")  # macOS otherwise leaves data in the drive's cache
        db.execute("PRAGMA synchronous = EXTRA")
        db.execute("PRAGMA secure_delete = ON")  # or saves leave copies that deleting misses
    except BaseException:
        db.close()
        raise
    return db


def cause(error: BaseException) -> str | None:
    """What is wrong with the machine, such as FULL; nothing if the file's content is at fault."""
    if isinstance(error, OSError):
        return "IOERR"
    name = getattr(error, "sqlite_errorname", None) or ""
    return next((each for each in _OF_THE_MACHINE if name.startswith(f"SQLITE_{each}")), None)


@contextmanager
def explained(path: Path, writing: bool) -> Iterator[None]:
    try:
        yield
    except FAULTS as error:
        if cause(error) and writing:
            said = say(
                "The change was not saved: {error}. Check that the disk has room and that {path} "
                "can be written to, then try again. If it still fails, restore from the backups.",
                error=str(error),
                path=path,
            )
        elif cause(error):
            said = say(
                "The projects could not be read: {error}. Check that {path} can be opened, then "
                "try again. If it still fails, restore from the backups.",
                error=str(error),
                path=path,
            )
        else:
            raise damaged(path, writing) from None
        raise FiscastError(said) from None


def is_current(db: sqlite3.Connection, path: Path) -> bool:
    """False for an empty or older store. A newer one is refused."""
    query = "SELECT * FROM pragma_user_version, pragma_application_id"
    version, mark = db.execute(query).fetchone()
    if version > SCHEMA_VERSION and mark != _MARK + SCHEMA_VERSION:
        raise FiscastError(say("{path} was written by a newer Fiscast. Update Fiscast.", path=path))
    if version > SCHEMA_VERSION:
        said = say("{path} claims to be from a newer Fiscast, but seems damaged.", path=path)
        raise DamagedError(joined([said, _REMEDY]))
    if mark and mark != _MARK + version:
        raise tables.UnsoundError
    return bool(mark) and version == SCHEMA_VERSION


def set_up(db: sqlite3.Connection) -> None:
    if db.execute("PRAGMA application_id").fetchone() == (0,):
        tables.set_up(db)
    db.execute(f"PRAGMA user_version = {SCHEMA_VERSION}")
    db.execute(f"PRAGMA application_id = {_MARK + SCHEMA_VERSION}")


def copy(path: Path, to: Path) -> None:
    """A consistent copy, even while somebody saves."""
    to.unlink(missing_ok=True)
    with closing(connect(path)) as source, closing(connect(to)) as target:
        source.backup(target)


def _upgrade(db: sqlite3.Connection, path: Path) -> None:
    """Keep a copy that the older release can open. Revisions are migrated as they are read."""
    db.execute("BEGIN IMMEDIATE")
    if not is_current(db, path):
        (version,) = db.execute("PRAGMA user_version").fetchone()
        if 0 < version < SCHEMA_VERSION:
            kept = path.with_name(f"projects-version-{version}.sqlite")
            copy(path, kept.with_suffix(".part"))
            kept.with_suffix(".part").replace(kept)
        set_up(db)
    db.execute("COMMIT")


@contextmanager
def transaction(path: Path, writing: bool) -> Iterator[sqlite3.Connection]:
    with explained(path, writing):
        path.parent.mkdir(parents=True, exist_ok=True)
        with closing(connect(path)) as db:
            try:
                if not is_current(db, path):
                    _upgrade(db, path)
            except FAULTS as error:
                if writing or cause(error) in (None, "BUSY"):
                    raise
                db.rollback()
                with closing(connect(":memory:")) as upgraded:  # it can still be looked at
                    db.backup(upgraded)
                    if not is_current(upgraded, path):
                        set_up(upgraded)
                    yield upgraded
                return
            db.execute("BEGIN IMMEDIATE" if writing else "BEGIN")
            yield db
            db.execute("COMMIT")
