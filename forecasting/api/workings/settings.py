"""The records that the dashboard's forms are built from, and typed amounts. Not promised.

A record declares each field's title, help and limits. Forms only read records: what the user
enters is saved through `Project`'s methods.
"""

from collections.abc import Sequence

from forecasting.api.base import document_in
from forecasting.api.project import Project
from forecasting.macro.solution import AddFactor
from forecasting.methods.contract import Method
from forecasting.methods.judgement import Judgement
from forecasting.methods.macro import Macro
from forecasting.methods.registry import METHODS, make_method
from forecasting.project.document import Document, Review
from forecasting.project.plans import BASELINE, Assumption, Limits, Scenario
from forecasting.reading.tables.amounts import typed_amount

__all__ = [
    "BASELINE", "METHODS", "AddFactor", "Assumption", "Document", "Judgement", "Limits", "Macro",
    "Method", "Review", "Scenario", "combinable", "make_method", "stated", "typed_amount", "using",
]  # fmt: skip

_NEEDS_MORE_THAN_FIGURES = {"driver", "drivers", "model", "likely"}


def stated(project: Project) -> Document:
    """All that the project holds, as records for forms and views to read."""
    return document_in(project)


def using(project: Project, names: Sequence[str], method: Method) -> Project:
    """`Project.set_method` for a method that a form has built."""
    settings = method.model_dump(mode="json", exclude_defaults=True)
    return project.set_method(method.name, settings, series=names)


def combinable(method: Method) -> list[str]:
    """The methods that can be members of this one."""
    return [
        name
        for name, other in METHODS.items()
        if name != method.name and _NEEDS_MORE_THAN_FIGURES.isdisjoint(other.model_fields)
    ]
