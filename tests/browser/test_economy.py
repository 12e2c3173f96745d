def test_a_typed_outlook_moves_a_forecast(screen, write):
    rows = "".join(f"{year},{1000 * 1.1 ** (year - 2024)}\n" for year in range(2015, 2025))
    screen.open("data")
    screen.upload(write(f"period,VAT\n{rows}"))
    screen.click("Add 1 series")
    screen.go("Forecast")
    screen.shows("It is forecast from its own past")
    alone = screen.answer

    screen.click("Give the outlook")
    screen.edit_cells(0.54, 0, ["4%", "25,0"])  # real growth and inflation in 2025
    screen.click("Save the outlook")
    assert "follow GDP: +30.0% in 2025" in screen.answer
    screen.go("Forecast")
    assert screen.answer.startswith("VAT: 1,300 in 2025")
    screen.shows("It follows GDP: when GDP rises by 1%, it rises by 1.0%.")

    screen.click("Cut it loose")
    assert screen.answer == alone
    screen.click("Tie it to the economy")
    assert screen.answer.startswith("VAT: 1,300 in 2025")
