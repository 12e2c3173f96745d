"""The store as one person sees it, in terms of projects. Not promised."""

from pathlib import Path
from typing import Generic

from forecasting.api.base import Base, Origin, P, document_in, origin_of, wrapped
from forecasting.core.errors import FiscastError, unknown
from forecasting.storage.exchange import export_project
from forecasting.storage.store import READ_ONLY, Revision, Saved, Store

__all__ = ["READ_ONLY", "Revision", "Workspace", "exported", "last_saved"]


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
    ) -> None:
        super().__init__(folder, author, owner, read_only)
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
        for projects in (shared, private):
            matches = [key for key, own in projects.items() if name in (key, own)]
            if len(matches) > 1:
                ids = ", ".join(matches)
                raise FiscastError(f"Several projects are named “{name}”. Give one's id: {ids}.")
            if matches:
                return matches[0]
        raise unknown("stored project", name, (shared | private).values())

    def load(self, project_id: str, number: int | None = None) -> P:
        return self._project(self.open(project_id, number))

    def add(self, project: P, summary: str, private: bool = False) -> P:
        """Store it as a new project. A name that is taken gets a number."""
        taken = set(self.projects().values())
        name = project.name
        number = 1
        while name in taken:
            number += 1
            name = f"{project.name} ({number})"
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
            raise FiscastError("This project has no earlier revisions. Save it to the store first.")
        return self._project(self.undo(base) if number is None else self.restore(base, number))

    def every_project(self) -> list[P]:
        return [self.load(project_id) for project_id in self.projects()]
