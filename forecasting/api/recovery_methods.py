"""`Project`'s methods for deleting, recovering and restoring what is in the store."""

from pathlib import Path
from typing import Self

import pandas as pd

from forecasting.api.arguments import FilePath, validated
from forecasting.api.base import Base
from forecasting.api.dashboard.workspace import Workspace


class RecoveryMethods(Base):
    @classmethod
    def _workspace(cls, folder: FilePath | None) -> Workspace[Self]:
        return Workspace(cls, Path(folder) if folder else None)

    @classmethod
    @validated
    def delete(cls, name: str, *, folder: FilePath | None = None) -> None:
        """Delete a stored project, by its name or id. It can be recovered for 30 days.

        Examples
        --------
        >>> Project.delete(project.save().name)
        """
        workspace = cls._workspace(folder)
        workspace.delete(workspace.id_of(name))

    @classmethod
    @validated
    def deleted(cls, *, folder: FilePath | None = None) -> pd.DataFrame:
        """The projects that can be recovered: `id`, `name`, `deleted` and `kept_until`.

        Examples
        --------
        >>> names = Project.deleted()["name"]
        """
        workspace = cls._workspace(folder)
        found = (*workspace.deleted(), *workspace.deleted(of_others=True))
        rows = [(each.project_id, each.name, each.deleted, each.kept_until) for each in found]
        return pd.DataFrame(rows, columns=["id", "name", "deleted", "kept_until"])

    @classmethod
    @validated
    def recover(cls, name: str, *, folder: FilePath | None = None) -> Self:
        """Bring back a deleted project with its history, by its name or id, and return it.

        Examples
        --------
        >>> Project.delete(project.save().name)
        >>> Project.recover(project.name).revision
        1
        """
        workspace = cls._workspace(folder)
        return workspace.bring_back(workspace.id_of_deleted(name))

    @classmethod
    @validated
    def delete_for_good(cls, name: str, *, folder: FilePath | None = None) -> None:
        """Erase a project that has been deleted, from the store and from its backups.

        Examples
        --------
        >>> Project.delete(project.save().name)
        >>> Project.delete_for_good(project.name)
        """
        workspace = cls._workspace(folder)
        workspace.delete_for_good(workspace.id_of_deleted(name))

    @classmethod
    @validated
    def backups(cls, *, folder: FilePath | None = None) -> pd.DataFrame:
        """The store's backups, the newest first: `made`, `path`, and whether `damaged`.

        Examples
        --------
        >>> newest = Project.backups()["made"].max()
        """
        rows = [(each.made, each.path, each.damaged) for each in cls._workspace(folder).backups()]
        return pd.DataFrame(rows, columns=["made", "path", "damaged"])

    @classmethod
    @validated
    def restore_backups(cls, *, folder: FilePath | None = None) -> list[str]:
        """Fill in whatever is damaged or missing in the store from its backups.

        Later work that can still be read is kept. Returns a sentence for each loss.

        Examples
        --------
        >>> saved = project.save()
        >>> Project.restore_backups()
        []
        """
        return [str(loss) for loss in cls._workspace(folder).restore_backups()]
