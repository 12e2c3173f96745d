"""Edits on a page leave the Budget's figures as the user meant them."""

import sys

import pandas as pd
import pytest

from forecasting import FiscastError, Project
from forecasting.api.base import document_in
from forecasting.core.periods import Calendar
from forecasting.model.outlook_figures import economy_figures
from tests.api.budgets import LINES, figures, value, yearly
from tests.pages.test_edits import Screen

REVENUE = "Total revenue"
CELLS = "Cells copied from a spreadsheet, with their headings"


@pytest.fixture
def project(monkeypatch):
    monkeypatch.setitem(sys.modules, "__main__", sys.modules["__main__"])  # AppTest replaces it
    return yearly()


def saved(screen):
    """The stored project, once any change that is shown first has been accepted."""
    return screen.go_ahead().stored


def warned(screen, text):
    return any(text in each.value for each in screen.app.warning)


def official(project, series):
    return {row.period: row.value for row in document_in(project).official if row.series == series}


def moving(project):
    return Screen(project, "data").enter("Lines", ["Fees"]).enter("Parent", "VAT")


def test_an_excluded_line_stays_out_when_moved(project):
    assert value(saved(moving(project.exclude("Fees")).click("Apply to")), REVENUE) == 520


@pytest.mark.parametrize(("included", "total"), [(False, 520 + 62), (True, 520)])
def test_a_line_under_a_plain_line_keeps_its_money_unless_included(project, included, total):
    screen = moving(project)
    next(box for box in screen.app.checkbox if "already" in box.label).set_value(included).run()
    assert value(saved(screen.click("Apply to")), REVENUE) == pytest.approx(total)


def test_a_line_taken_off_a_shared_tag_loses_it(project):
    tagged = project.add_event(["VAT", "Fees"], "2025", "one-off", amount=10, percent=True)
    screen = Screen(tagged, "events").click("Edit")
    assert "You are editing" in screen.app.info[0].value
    assert warned(screen.enter("Also tag these series", []), "off Fees")
    assert value(saved(screen.click("Save the changes")), REVENUE) == pytest.approx(572 + 62)
    assert "Save the tag" in [each.label for each in screen.app.button]


def pasted(project, page, cells, **section):
    return (
        Screen(project, page, **section).enter("How to add them", "Paste cells").enter(CELLS, cells)
    )


def test_events_find_a_former_name_and_a_chosen_line(project):
    cells = "series\tperiod\tkind\tamount\nFees\t2025\tone-off\t5\nZzz\t2025\tone-off\t30"
    renamed = project.rename("Fees", "Charges")
    screen = pasted(renamed, "events", cells, section_events="Import and export")
    assert warned(screen.enter("The line for “Zzz”", "VAT"), "is now called “Charges”")
    stored = saved(screen.click("Add 2 tags"))
    assert [value(stored, name) for name in ("VAT", "Charges")] == pytest.approx([550, 67])


def test_forecasts_find_a_former_name_and_a_chosen_line(project):
    cells = "series\tperiod\tvalue\nFees\t2025\t70\nZzz\t2025\t530"
    screen = pasted(project.rename("Fees", "Charges"), "data", cells, section_data="official")
    screen.enter("The line for “Zzz”", "VAT")
    assert warned(screen, "is now called “Charges”")
    assert not warned(screen, "not used")
    stored = saved(screen.click("Add 2 official"))
    assert [official(stored, name)["2025"] for name in ("VAT", "Charges")] == [530, 70]


def forecasts(*rows):
    return pd.DataFrame(rows, columns=["series", "period", "value"])


def test_a_line_under_both_its_names_is_refused(project):
    both = forecasts(("Fees", "2025", 70), ("Charges", "2025", 71))
    with pytest.raises(FiscastError, match="both forecasts of “Charges”"):
        project.rename("Fees", "Charges").add_official(both)


def test_a_saved_name_with_no_near_match_is_matched_with_a_warning(project):
    with pytest.warns(UserWarning, match="match no line"):
        stray = project.add_official(forecasts(("Zzz", "2024", 450), ("Fees", "2025", 70)))
    screen = Screen(stray, "data", section_data="official").enter("The line for “Zzz”", "VAT")
    assert warned(screen, "replace 1 saved forecast of “VAT”")
    stored = saved(screen.click("Use that name"))
    assert official(stored, "VAT") == {"2022": 368, "2023": 384, "2024": 450}


def without_gdp(**options):
    lines = {name: line for name, line in LINES.items() if name != "GDP"}
    return Project.read(figures(lines), name="Plain", unit="USD million", **options)


def outlook(project, cells):
    screen = Screen(project, "data", section_data="economy", section_economy="paste")
    return screen.enter("Cells from a spreadsheet", cells)


@pytest.mark.usefixtures("project")
def test_real_growth_beside_gdp_is_kept():
    cells = "Year\tGDP\tReal growth\n2022\t1000\t\n2023\t1071\t5\n2024\t1167.39\t9"
    stored = saved(outlook(without_gdp(), cells).click("Use these figures"))
    kept = economy_figures(document_in(stored), Calendar(1, 1), 1)
    assert [kept["real_growth"][year].value for year in (2023, 2024)] == pytest.approx([5, 9])
    assert kept["inflation"][2023].value == pytest.approx(2)  # 1.071 / 1.05


@pytest.mark.usefixtures("project")
def test_a_paste_is_in_the_years_of_the_saved_gdp():
    screen = outlook(without_gdp(fiscal_year_start=7), "Year\tGDP\n2022\t1000\n2023\t1100")
    saved(screen.enter("The years are", 1).click("Use these figures"))
    screen.enter("Cells from a spreadsheet", "Year\tGDP\n2023\t1200").click("Use these figures")
    assert document_in(saved(screen)).series("GDP").figures == {2022: 1000, 2023: 1200}
