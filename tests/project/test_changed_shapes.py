"""A later file whose lines are not those of the earlier one. All the figures are made up."""

import warnings

import pytest

from forecasting import Project
from forecasting.api.base import document_in

BY_KIND = {"Wages": (500, 540), "Goods": (240, 263), "Other": (110, 119)}


def table(rows, total=None, first=2022):
    if total:
        rows = rows | {total: tuple(map(sum, zip(*rows.values(), strict=True)))}
    years = range(first, first + len(next(iter(rows.values()))))
    return "\n".join(",".join(map(str, [n, *row])) for n, row in ({"Line": years} | rows).items())


def update(project, path):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        later = project.update(path, side="expenditure", accept_revisions=True)
    return later, " ".join(str(each.message) for each in caught)


def spending(project):
    """From the lines, as a printed total would hide what is counted twice."""
    ledger = document_in(project).ledger
    leaves = [name for name in ledger.members("Total expenditure") if name in ledger.tree.lines]
    assert ledger.series("Total expenditure").at(2023) == sum(
        ledger.series(name).at(2023) for name in leaves
    )
    return ledger.series("Total expenditure").at(2023)


@pytest.mark.parametrize("first_total", [None, "Total expenditure"])
@pytest.mark.parametrize("total", [None, "Total expenditure", "Total spending"])
@pytest.mark.parametrize(
    "rows",
    [
        {"Health": (310, 322), "Schools": (540, 600)},
        {"Health": (300, 303), "Schools": (440, 500), "Other": (110, 119)},
        {"Health": (300, 303), "Schools": (520, 580), "Other": (30, 39)},
    ],
)
def test_the_same_money_in_another_grouping_is_counted_once(write, rows, total, first_total):
    project = Project.read(write(table(BY_KIND, first_total), "kinds.csv"), side="expenditure")
    for _ in range(2):
        project, said = update(project, write(table(rows, total), "functions.csv"))
        assert spending(project) == 922
        assert "under another grouping" in said
        assert "“Health”" in said
        assert document_in(project).line("Other").values == (110, 119)


def test_more_money_is_added(write):
    project = Project.read(write(table(BY_KIND), "kinds.csv"), side="expenditure")
    project, said = update(project, write(table({"Roads": (70, 78)}), "capital.csv"))
    assert (spending(project), "Check" in said, "grouping" in said) == (1000, False, False)


def test_a_change_of_shape_is_told_once(write):
    project = Project.read(write(table(BY_KIND), "march.csv"), side="expenditure")
    rows = {"Wages": (540, 570), "Goods": (263, 270), "Rent": (9, 12)}
    project, said = update(project, write(table(rows, first=2023), "april.csv"))
    assert "not shaped like “march.csv”. New lines: “Rent”. Lines that it lacks" in said
    assert "figures: “Other”." in said
    assert "shaped" not in update(project, write(table(rows, first=2024), "may.csv"))[1]
