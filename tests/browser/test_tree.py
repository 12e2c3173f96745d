import re

import pytest
from playwright.sync_api import expect

from tests.browser.driver import STILL
from tests.browser.test_data_page import stored

FIGURES = """Revenue (USD million)
Line,2019,2020,2021,2022,2023,2024
VAT,500,520,540,560,580,600
Income tax,300,310,320,330,340,350
Port fees,41,42,43,44,45,46
Court fees,13,15,17,19,21,23
Total receipts,854,887,920,953,986,1019
"""


def apply_to(screen, part, action):
    screen.unfold("Move, group, rename or exclude lines")
    screen.type("And those whose name contains", part)
    screen.choose("Action", action)


def pick(screen, column, row, option, saved, warned=None):
    """Choose from a cell's list in the first table; rows and columns count from 0."""
    table = screen.page.get_by_test_id("stDataFrame").first
    table.evaluate(STILL)
    screen.settle()
    table.click(position={"x": 20, "y": 50})
    places = [(at, 0) for at in range(column + 1)] + [(column, at + 1) for at in range(row)]
    keys = ["ArrowRight"] * column + ["ArrowDown"] * row + ["Enter"]
    for (x, y), key in zip(places, keys, strict=True):
        expect(table.get_by_test_id(f"glide-cell-{x}-{y}")).to_be_focused()
        screen.page.keyboard.press(key)
    cell = screen.page.locator("#portal")
    cell.get_by_role("combobox").fill(option)
    expect(cell.get_by_role("option")).to_have_text([option])
    cell.get_by_role("combobox").press("Enter")
    if warned:
        screen.shows(warned)
        screen.click("Go ahead")
    screen.shows(f"Saved. {saved}")
    screen.settle()


def total_revenue(screen):
    screen.go("Budget")
    said = re.match(r"Total revenue is forecast at USD ([\d,.]+) million in 2025", screen.answer)
    assert said, screen.answer
    return float(said[1].replace(",", ""))


def test_a_tree_is_checked_changed_and_added_up(screen, write, tmp_path):
    screen.open("data")
    screen.upload(write(FIGURES))
    screen.shows("Your lines add up to the printed “Total receipts” in 6 of 6 years")
    expect(screen.page.get_by_test_id("stDataFrame").first).to_be_in_viewport(ratio=1)
    screen.click("Add 5 series")
    apply_to(screen, "fees", "Move under")
    screen.choose("Parent", "Total revenue")
    screen.click("Apply to 2 lines")
    screen.shows("which you have moved or kept out")

    # The rows change places, and the edit must not pass to the line that takes this one's.
    warned = re.compile(r"Total revenue for 2024 goes from USD.1,019.million to USD.419")
    pick(screen, column=5, row=2, option="Not set", saved="Described VAT", warned=warned)
    sides = {line.name: line.side for line in stored(tmp_path).lines}
    assert [name for name, side in sides.items() if side != "revenue"] == ["VAT"]
    assert total_revenue(screen) == pytest.approx(360 + 47 + 25, rel=0.01)

    screen.go("Data")
    screen.unfold("Add or update")
    screen.upload(write("Fund,2023,2024\nRuritania,9000,9400\nFreedonia,700,720"))
    apply_to(screen, "Ruritania", "Keep only these")
    screen.click("Apply to 1 line")
    screen.shows("without your changes to the tree")
    screen.click("Add 1 series")
    assert stored(tmp_path).names[5:] == ["Ruritania"]

    # A new approved budget demotes the old one, which must not be taken for a second edit.
    screen.unfold("Official forecasts")
    screen.upload(write("series,period,made,value\nVAT,2024,2023-10,590\nVAT,2024,2024-02,595"))
    screen.click("Add 2 official forecasts")
    pick(screen, column=3, row=0, option="Approved budget", saved="Marked forecasts")
    kinds = {row.made: row.kind for row in stored(tmp_path).official}
    assert kinds == {"2023-10": "projection", "2024-02": "budget"}
