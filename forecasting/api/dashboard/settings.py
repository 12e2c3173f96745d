"""The records that the dashboard's forms are built from.

A record declares each field's title, help and limits. Forms only read records: what the user
enters is saved through `Project`'s methods.
"""

from collections.abc import Sequence

from forecasting.api.base import document_in
from forecasting.api.project import Project
from forecasting.engine.blending import yearly_rows
from forecasting.methods.blend import Blend
from forecasting.methods.contract import Method
from forecasting.methods.registry import METHODS
from forecasting.project.document import Document

_NEEDS_MORE_THAN_FIGURES = {"driver", "drivers", "model", "likely", "price"}


def stated(project: Project) -> Document:
    """All that the project holds, as records for forms and views to read."""
    return document_in(project)


def using(project: Project, names: Sequence[str], method: Method) -> Project:
    """`Project.set_method` for a method that a form has built."""
    settings = method.model_dump(mode="json", exclude_defaults=True, exclude={"assumed"})
    return project.set_method(method.name, settings, series=names)


def methods_for(project: Project, name: str) -> list[str]:
    """Those to offer for a line. The blend needs an official forecast of a whole year."""
    document = document_in(project)
    rows = yearly_rows(document.official_of(name), document.series(name).calendar.fiscal_start)
    can_blend = rows or document.choice(name).method == Blend.name
    return [method for method in METHODS if can_blend or method != Blend.name]


def combinable(method: Method) -> list[str]:
    """The methods that can be members of this one."""
    return [
        name
        for name, other in METHODS.items()
        if name not in (method.name, Blend.name)
        and _NEEDS_MORE_THAN_FIGURES.isdisjoint(other.model_fields)
    ]
