"""`Project`: how one is built, kept and opened. Its other methods are in the `*_methods` modules."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, Self

import pandas as pd

from forecasting.analysis.accuracy.pefa import known_lines
from forecasting.analysis.changes import moved_spending
from forecasting.api import inputs
from forecasting.api.arguments import FilePath, Names, Source, as_list, validated
from forecasting.api.base import Origin, wrapped
from forecasting.api.contest_methods import ContestMethods
from forecasting.api.dashboard.workspace import Workspace, exported
from forecasting.api.economy_methods import EconomyMethods
from forecasting.api.framework_methods import FrameworkMethods
from forecasting.api.later_files import changes_of_shape, warning_about
from forecasting.api.listing_methods import ListingMethods
from forecasting.api.macro_methods import MacroMethods
from forecasting.api.microsim_methods import MicrosimMethods
from forecasting.api.model_methods import ModelMethods
from forecasting.api.outside_methods import OutsideMethods
from forecasting.api.plan_methods import PlanMethods
from forecasting.api.recovery_methods import RecoveryMethods
from forecasting.api.reports import write_whole
from forecasting.api.result_methods import ResultMethods
from forecasting.api.review_methods import ReviewMethods
from forecasting.api.tree_methods import TreeMethods
from forecasting.core.errors import FiscastError
from forecasting.core.phrases import say
from forecasting.project.document import Document
from forecasting.project.plans import SpendingFollows
from forecasting.project.updates import updated


class Project(
    TreeMethods,
    EconomyMethods,
    ModelMethods,
    MacroMethods,
    PlanMethods,
    OutsideMethods,
    ListingMethods,
    ResultMethods,
    ReviewMethods,
    ContestMethods,
    FrameworkMethods,
    MicrosimMethods,
    RecoveryMethods,
):
    """A budget: its lines and their figures, and all that has been decided about them.

    A project never changes. Each edit returns a new one, or raises `FiscastError`. Start with
    `Project.read` or `Project.open`; `Project(name)` is an empty one, to be filled by `update`.

    Examples
    --------
    >>> project = Project.read("budget.csv", unit="USD million")
    >>> project = project.add_scenario("Slump").add_measure("Slump", "VAT", "2025", -40)
    >>> table = project.budget(3, scenario="Slump")
    """

    @classmethod
    @validated
    def read(
        cls,
        data: Source,
        *,
        name: str | None = None,
        events: Source | None = None,
        official: Source | None = None,
        drivers: Source | None = None,
        drivers_year_start: int | None = None,
        **reading: Any,
    ) -> Self:
        """Build a project from figures, or open one that was exported.

        Parameters
        ----------
        data, events, official, drivers : path, DataFrame or Series
            In any layout that the reader takes. `data` may be an exported project's file.
        name : str, optional
            By default, the file's.
        drivers_year_start : int, optional
            The month in which the years of `drivers` start; by default, as the fiscal year does.
        **reading
            Reading options, such as `sheet`, `unit`, `fiscal_year_start` and `cumulative`.
            `save_plan` writes how the file was read to a JSON file, and `plan` reads by one.

        Examples
        --------
        >>> project = Project.read("budget.csv", name="Budget 2025", fiscal_year_start=7)
        """
        saved = reading.pop("save_plan", None)
        options = inputs.reading_options(reading)
        loaded = inputs.load(
            data, options, events, official, drivers, drivers_year_start, save_plan=saved
        )
        document = loaded.project if name is None else loaded.project.but(name=name)
        return wrapped(cls, document, Origin(loaded.exported, paths=loaded.paths))

    def _having_read(self, source: Source, document: Document) -> Self:
        paths = self._origin.paths + inputs.paths_among(source)
        return wrapped(type(self), document, replace(self._origin, paths=paths))

    def update(self, data: Source, *, accept_revisions: bool = True, **reading: Any) -> Self:
        """Add a later file's series, periods and official forecasts. All that was decided stays.

        Parameters
        ----------
        accept_revisions : bool
            Whether figures that differ replace the project's. Either way, a warning counts them.
        **reading
            Reading options. Those that you leave out are as for the last file with the same
            headings, and the fiscal year is the project's. `None` overrules a remembered one.

        Examples
        --------
        >>> project = project.update(pd.Series({"2025": 520}, name="VAT"))
        """
        incoming, document = inputs.later_file(
            self._document, data, inputs.reading_options(reading)
        )
        remedy = say("Give the right `unit`, or rename or remove those lines.")
        changes = inputs.changes_by(document, incoming, remedy)
        revised = changes.revised
        inputs.warn_of(filter(None, [warning_about(changes), *changes_of_shape(changes)]))
        if revised:
            outcome = "accepted" if accept_revisions else "declined"
            noun = "revision" if len(revised) == 1 else "revisions"
            inputs.warn(f"“{incoming.name}” has {len(revised):,} {noun}: {outcome}.")
        declined = () if accept_revisions else revised
        return self._having_read(data, updated(document, incoming, declined))

    @validated
    def add_drivers(
        self, drivers: Source, *, drivers_year_start: int | None = None, **reading: Any
    ) -> Self:
        """Add or extend series of the economy, such as GDP and prices.

        Growth rates of GDP without its level are taken as `set_economy` takes them.

        Parameters
        ----------
        drivers_year_start : int, optional
            The month in which their years start; by default, as the fiscal year does.

        Examples
        --------
        >>> prices = pd.Series({"2023": 100, "2024": 104}, name="Prices")
        >>> project = project.add_drivers(prices, drivers_year_start=1)
        """
        options = inputs.reading_options(reading)
        year_start = drivers_year_start or options.fiscal_start
        document, notes = inputs.with_drivers(self._document, drivers, options, year_start)
        inputs.warn_of(notes)
        if self._document.driver("gdp"):  # this changes an outlook, and is not the first
            inputs.warn_of(moved_spending(self._document, document))
        return self._having_read(drivers, document)

    @validated
    def configure(
        self,
        *,
        name: str | None = None,
        threshold: float | None = None,
        rules: Mapping[str, Any] | None = None,
        limits: Mapping[str, float | None] | None = None,
        pefa_left_out: Names | None = None,
        spending_follows: SpendingFollows | None = None,
    ) -> Self:
        """Change the project's own settings. What is left out stays as it was.

        Parameters
        ----------
        threshold : float, optional
            The miss, as a share, at which a yearly figure is suggested as an event.
        rules : dict, optional
            The accuracy review's `lag`, `net`, `percent_of`, `balance_of` and `hindsight`.
        limits : dict, optional
            `deficit_ceiling`, `deficit_target`, `confidence`, `opening_debt` and `repayments`,
            for the Budget page and reports. The debt is that at the end of `opening_debt_year`,
            by default the last complete year, and stays in that year when figures are added.
        pefa_left_out : list of str, optional
            The lines that PEFA's composition scores leave out, in place of those chosen by role.
        spending_follows : {"outlook", "always", "never"}, optional
            Whether automatic forecasts of spending move with real growth: in the outlook but not
            under scenarios and shocks, which is the default; in both; or in neither.

        Examples
        --------
        >>> project.configure(name="Budget 2026", rules={"lag": 2}).name
        'Budget 2026'
        """
        document = self._document
        if pefa_left_out is not None:
            document = document.but(pefa_left_out=known_lines(document, as_list(pefa_left_out)))
        if limits and "opening_debt" in limits:
            limits = {"opening_debt_year": None, **limits}
        return self._with(
            document.but(
                spending_follows=spending_follows or document.spending_follows,
                name=document.name if name is None else name,
                threshold=document.threshold if threshold is None else threshold,
                review=document.review.but(**(rules or {})),
                limits=document.limits.but(**(limits or {})),
            )
        )

    @validated
    def export(self, out: FilePath) -> Path:
        """Write the project to a .json file, which `read`, the commands and the dashboard open.

        Examples
        --------
        >>> Project.read(project.export("budget.json")) == project
        True
        """
        path = Path(out)
        if path.suffix.lower() != ".json":
            raise FiscastError(say("“{path}” must end in .json.", path=path))
        if not path.parent.is_dir():
            raise FiscastError(
                say(
                    "There is no folder “{folder}”. Make it, or choose another.", folder=path.parent
                )
            )
        write_whole(path, exported(self))
        return path

    @validated
    def save(
        self,
        summary: str = "Saved from a script",
        *,
        author: str = "",
        as_new: bool = False,
        folder: FilePath | None = None,
    ) -> Self:
        """Save to the dashboard's store, and return the project as it is stored.

        A project that came from the store gets a new revision, merged with any saved since; if
        both changed the same thing, nothing is saved and `FiscastError` says so. Any other
        project is added. Carry on from the result, or the next save adds it again.

        Parameters
        ----------
        summary, author : str
            What the history shows.
        as_new : bool
            Add it as another project, wherever it came from.
        folder : path, optional
            The store's folder; by default the one that it came from, or else the dashboard's.

        Examples
        --------
        >>> project.save("First draft").revision
        1
        """
        workspace = Workspace(type(self), Path(folder) if folder else self._origin.folder, author)
        saved = workspace.add(self, summary) if as_new else workspace.keep(self, summary)
        workspace.keep_house()
        return saved

    @classmethod
    @validated
    def open(
        cls, name: str, revision: int | None = None, *, folder: FilePath | None = None
    ) -> Self:
        """Open a project in the dashboard's store, by its name or id.

        Parameters
        ----------
        revision : int, optional
            A number from `history`; by default the newest.

        Examples
        --------
        >>> first = Project.open(project.save().name, revision=1)
        """
        workspace = Workspace(cls, Path(folder) if folder else None)
        return workspace.load(workspace.id_of(name), revision)

    @classmethod
    @validated
    def stored(cls, *, folder: FilePath | None = None) -> pd.DataFrame:
        """The projects in the dashboard's store: `id`, `name`, and whether `private` to a browser.

        Examples
        --------
        >>> names = Project.stored()["name"]
        """
        workspace = Workspace(cls, Path(folder) if folder else None)
        rows = [
            (project_id, name, private)
            for private in (False, True)
            for project_id, name in workspace.projects(of_others=private).items()
        ]
        return pd.DataFrame(rows, columns=["id", "name", "private"])

    def history(self) -> pd.DataFrame:
        """Its revisions in the store, the newest first: `revision`, `saved`, `author`, `summary`.

        Examples
        --------
        >>> project.save("First draft").history()["summary"].tolist()
        ['First draft']
        """
        saved = self._origin.saved
        workspace = Workspace(type(self), self._origin.folder)
        revisions = workspace.history(saved.revision.project_id) if saved else []
        rows = [(each.number, each.saved, each.author, each.summary) for each in revisions]
        return pd.DataFrame(rows, columns=["revision", "saved", "author", "summary"])

    @validated
    def restore(self, revision: int, *, author: str = "") -> Self:
        """Make an earlier revision the newest in the store again, and return it. Nothing is erased.

        Examples
        --------
        >>> project.save().remove("Fees").save().restore(1).revision
        3
        """
        return Workspace(type(self), self._origin.folder, author).go_back(self, revision)
