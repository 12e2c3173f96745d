"""From the upload screen to the Budget's figure. All the figures are made up."""

import sys

import pytest

from forecasting import Project
from forecasting.api.base import document_in
from forecasting.api.dashboard.uploads import Staged
from forecasting.reading.grids.upload import Upload
from forecasting.views.sheet_views import ColouredSheet, Selection
from tests.pages.test_budget_page import text
from tests.pages.test_edits import Screen
from tests.pages.test_one_model import said, turn

CLEAN = """Line,2021,2022,2023,2024
VAT,400,431,455,500
Income tax,210,220,247,260
Total revenue,610,651,702,760
Wages,380,401,440,470
Goods,290,315,322,350
Total expenditure,670,716,762,820
"""
WITH_LOANS = """Line,2021,2022,2023,2024
Revenue,,,,
  VAT,400,431,455,500
  Window_B_fund,70,81,64,90
Expenditure,,,,
  Wages,380,401,440,470
  Goods,290,315,322,350
"""
SPLIT_YEARS = "Year,VAT\n2021/22,400\n2022/23,431\n2023/24,455"


@pytest.fixture(autouse=True)
def keep_main(monkeypatch):
    monkeypatch.setitem(sys.modules, "__main__", sys.modules["__main__"])  # AppTest replaces it


def uploaded(content, project=None):
    staged = Staged(Upload("ours.csv", content.encode()))
    return Screen(project or Project("Plain"), "data", staged=staged, uploads=1)


def mark(screen, what, **selection):
    """AppTest does not keep a table's selection, so it is made for each run."""
    app = screen.app
    key = f"sheet-1-{app.session_state['staged'].version}"
    app.session_state[key] = {"selection": selection}
    box = next(each for each in app.run().selectbox if each.label.startswith("Say what this is"))
    app.session_state[key] = {"selection": selection}
    box.set_value(what).run()
    return screen


def questions(screen):
    return [each for each in screen.app.radio if each.key.startswith("question")]


def add_button(screen):
    return next(each for each in screen.app.button if each.label.startswith("Add")).proto


def sheet_of(content):
    staged = Staged(Upload("ours.csv", content.encode()))
    staged.read(Project("Plain"))
    return ColouredSheet.read(staged.cells, staged.reading, document_in(staged.draft))


def test_a_clean_file_asks_nothing():
    screen = uploaded(CLEAN)
    assert (len(questions(screen)), len(screen.app.warning)) == (0, 0)
    assert "The file prints 760" in said(screen)
    assert "−60" in text(screen)
    assert add_button(screen).type == "primary"
    assert "What each line is" not in [each.label for each in screen.app.text_input]


@pytest.mark.parametrize(
    "content", [CLEAN.replace("455,500", "455,590"), CLEAN + "Overall balance,-60,-65,-60,-25"]
)
def test_adding_is_not_the_main_button_while_the_file_disagrees(content):
    assert add_button(uploaded(content)).type == "secondary"


def test_cells_are_coloured_and_select_their_lines():
    sheet = sheet_of(CLEAN)
    kinds = [sheet.kinds[row, 1] for row in range(5)]
    assert kinds == ["heading", "revenue", "revenue", "total", "expenditure"]
    assert sheet.lines_in(Selection([1, 2], [0])) == ["VAT", "Income tax"]
    assert sheet.lines_in(Selection(columns=[2])) == []
    down = sheet_of("Year,VAT,Fees\n2021,4,1\n2022,5,3")
    assert down.lines_in(Selection([0], [2])) == ["Fees"]
    assert down.lines_in(Selection(rows=[1])) == []


def test_a_marked_row_reaches_the_budget_and_the_next_file():
    screen = mark(uploaded(WITH_LOANS), "Financing: borrowing or repayment", rows=[3])
    assert "“Window_B_fund”: Financing" in said(screen).replace("\u2060", "")
    assert "−320" in text(screen)
    assert "−230" in text(screen.click("Take back"))
    mark(screen, "Financing: borrowing or repayment", cells=[(3, "A")]).click("Add 4 series")
    assert "Balance goes from −320.0 in 2024" in turn(screen, "budget", "why")
    staged = Staged(Upload("next.csv", WITH_LOANS.encode()))
    staged.read(screen.stored)
    assert "what was said of 1 line" in staged.recalled
    assert document_in(staged.draft).line("Window_B_fund").side == "financing"


def test_another_answer_is_listed_and_can_be_taken_back():
    screen = uploaded(SPLIT_YEARS)
    (question,) = questions(screen)
    question.set_value(question.options[1]).run()
    assert not questions(screen)
    assert "Your answer" in said(screen)
    assert questions(screen.click("Take back"))[0].index == 0


def test_the_chosen_answers_are_kept_for_the_next_file():
    screen = uploaded(SPLIT_YEARS).click("Add 1 series")
    staged = Staged(Upload("next.csv", (SPLIT_YEARS + "\n2024/25,470").encode()))
    staged.read(screen.stored)
    assert staged.questions == ()


def test_another_grouping_is_not_counted_twice(write):
    regrouped = CLEAN.replace("Wages,380,401,440,470", "Health,370,391,430,460")
    regrouped = regrouped.replace("Goods,290,315,322,350", "Schools,300,325,332,360")
    screen = uploaded(regrouped, Project.read(write(CLEAN), name="Plain"))
    assert "under another grouping" in said(screen)
    ledger = document_in(screen.click("Add 2 series").stored).ledger
    assert list(ledger.members("Total expenditure")) == ["Wages", "Goods"]


def test_a_caption_too_long_for_its_column_is_given_in_full():
    caption = "Statement of operations of the central government (USD million)"
    assert sheet_of(f"{caption},,,,\nTable 1,,,,\n{CLEAN}").cut_captions == [caption]
    assert sheet_of(CLEAN).cut_captions == []
