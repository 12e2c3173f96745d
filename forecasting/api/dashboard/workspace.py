"""The store as one person sees it, in terms of projects."""

from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Generic

from forecasting.api.base import Base, Origin, P, document_in, origin_of, wrapped
from forecasting.core.errors import FiscastError, unknown
from forecasting.core.phrases import say, tr
from forecasting.storage import backups
from forecasting.storage.backups import Backup
from forecasting.storage.database import DamagedError
from forecasting.storage.exchange import export_project
from forecasting.storage.store import Revision, Saved, Store


def owning(tokens: list[str]) -> str | None:
    """The first of a browser's tokens that has a private project in the dashboard's store."""
    owners = Store().owners() if tokens else set()
    return next((token for token in tokens if token in owners), None)


def _only(name: str, projects: dict[str, str]) -> str | None:
    matches = [key for key, own in projects.items() if name in (key, own)]
    if len(matches) > 1:
        ids = ", ".join(matches)
        raise FiscastError(
            say("Several projects are named “{name}”. Give one's id: {ids}.", name=name, ids=ids)
        )
    return next(iter(matches), None)


def last_saved(project: Base) -> Revision | None:
    """The stored revision that the project is, or was made from."""
    saved = origin_of(project).saved
    return saved.revision if saved else None


def exported(project: Base) -> bytes:
    return export_project(document_in(project), project.revision)


class Workspace(Store, Generic[P]):
    """`kind` is the class of the projects that it hands out."""

    def __init__(
        self,
        kind: type[P],
        folder: Path | None = None,
        author: str = "",
        owner: str = "",
        read_only: bool = False,
        signed_in: Callable[[], bool] = lambda: True,
    ) -> None:
        super().__init__(folder, author, owner, read_only, signed_in)
        self.kind = kind
        self.folder = self.path.parent.resolve()

    def _project(self, saved: Saved, paths: tuple[Path, ...] = ()) -> P:
        origin = Origin((saved.project, saved.revision.number), saved, self.folder, paths)
        return wrapped(self.kind, saved.project, origin)

    def _base(self, project: P) -> Saved | None:
        origin = origin_of(project)
        return origin.saved if origin.folder == self.folder else None

    def id_of(self, name: str) -> str:
        """A shared project comes before a private one of the same name."""
        shared = self.projects()
        private = self.projects(of_others=True)
        if project_id := _only(name, shared) or _only(name, private):
            return project_id
        self.check_list()
        raise unknown("There is no stored project “{name}”.", name, (shared | private).values())

    def id_of_deleted(self, name: str) -> str:
        names = {each.project_id: each.name for each in (*self.deleted(), *self.deleted(True))}
        if project_id := _only(name, names):
            return project_id
        self.check_list()
        raise unknown("There is no deleted project “{name}”.", name, names.values())

    def backups(self) -> list[Backup]:
        return backups.listed(self.path)

    def keep_house_later(self) -> None:
        """For a server. It is the server's own work, so it needs nobody's rights."""
        backups.when_due(self.path, Store(self.folder).keep_house)

    def _free_name(self, wanted: str) -> str:
        taken = set(self.projects().values())
        name = wanted
        number = 1
        while name in taken:
            number += 1
            name = f"{wanted} ({number})"
        return name

    def bring_back(self, project_id: str) -> P:
        """Recover a deleted project. If its name has been taken since, it gets a number."""
        self.recover(project_id)
        saved = self.open(project_id)
        name = saved.project.name
        if list(self.projects().values()).count(name) > 1:
            renamed = saved.project.but(name=self._free_name(name))
            saved = self.save(saved, renamed, tr("Recovered the project"))
        return self._project(saved)

    def load(self, project_id: str, number: int | None = None) -> P:
        return self._project(self.open(project_id, number))

    def add(self, project: P, summary: str, private: bool = False) -> P:
        """Store it as a new project. A name that is taken gets a number."""
        name = self._free_name(project.name)
        saved = self.create(document_in(project).but(name=name), summary, private)
        return self._project(saved, origin_of(project).paths)

    def keep(self, project: P, summary: str) -> P:
        """Store it as the next revision of the project that it was made from, if that is here."""
        if base := self._base(project):
            saved = self.save(base, document_in(project), summary)
            return self._project(saved, origin_of(project).paths)
        return self.add(project, summary)

    def go_back(self, project: P, number: int | None = None) -> P:
        """Restore a revision; without a number, undo the latest change."""
        base = self._base(project)
        if base is None:
            raise FiscastError(
                say("This project has no earlier revisions. Save it to the store first.")
            )
        return self._project(self.undo(base) if number is None else self.restore(base, number))

    def take_back(self, project: P, change: Revision) -> P:
        base = self._base(project)
        assert base is not None
        return self._project(self.undo(base, change.number))

    def every_project(self) -> list[P]:
        """Those that can be opened."""
        projects = []
        for project_id in self.projects():
            with suppress(DamagedError):
                projects.append(self.load(project_id))
        return projects
