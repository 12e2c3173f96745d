"""From monthly figures and an outlook to the table, the fan chart and a recession."""

import pytest
from playwright.sync_api import expect

LINES = {"VAT": ("revenue", 1000), "Wages": ("expenditure", 1000), "Interest": ("expenditure", 100)}
OUTLOOK = """Measure\t2022\t2023\t2024\t2025\t2026\t2027
Nominal GDP\t60000\t60000\t60000\t\t\t
Real GDP growth\t\t\t\t0\t0\t0
Inflation\t0\t0\t0\t0\t0\t0
Debt\t24000\t24000\t24000\t\t\t"""


def copied(screen):
    screen.click("Copy for Excel")
    rows = [
        r.split("\t") for r in screen.page.evaluate("navigator.clipboard.readText()").splitlines()
    ]
    return {label.strip(): dict(zip(rows[0][1:], cells, strict=True)) for label, *cells in rows}


def test_a_recession_lowers_revenue_and_raises_the_debt(screen, write):
    rows = "".join(
        f"{name},{year}-{month:02d},{amount},{side},KES million\n"
        for name, (side, amount) in LINES.items()
        for year in range(2020, 2025)
        for month in range(1, 13)
    )
    screen.page.context.grant_permissions(["clipboard-read"])
    screen.open("data")
    screen.upload(write(f"series,period,value,side,unit\n{rows}"))
    screen.click("Add 3 series")
    screen.go("Budget")
    screen.click("GDP would add shares of GDP", "link")
    screen.unfold("Paste")
    screen.type("Cells from a spreadsheet", OUTLOOK)
    screen.click("Use these figures")

    screen.go("Budget")
    assert screen.answer == (  # 24,000 × 1.05³ of 60,000
        "2025 is forecast to end with a deficit of 2.0% of GDP, and the debt to go from 40.0% in "
        "2024 to 46.3% by 2027."
    )
    expect(screen.page.locator(".years table")).to_be_in_viewport(ratio=1)
    table = copied(screen)
    assert "KES billion" in table
    assert float(table["Overall balance"]["2025 forecast"]) == pytest.approx(-1.2)

    screen.unfold("Lower growth")
    screen.shows("Spending plans hold in money under lower growth: Wages")
    assert float(copied(screen)["Revenue"]["2025 forecast"]) == pytest.approx(11.76, abs=0.02)
    screen.unfold("Lower growth")

    screen.click("Debt", "radio")
    screen.shows("Wide range (95%)")
    screen.page.get_by_test_id("stDataFrame").scroll_into_view_if_needed()
    screen.edit_cells(0.35, 0, ["10"])
    assert "to 53.2% by 2027" in screen.answer  # 24,000 × 1.1³
