def test_four_series_give_a_solved_model_and_an_outlook(screen, write):
    """Made-up figures: prices rise by 5% a year and all else by 10%."""
    rows = "".join(
        f"{2024 - back},{5000 / 1.1**back},{100 / 1.05**back},{1000 / 1.1**back},{1200 / 1.1**back}\n"
        for back in range(11, -1, -1)
    )
    screen.open("data")
    screen.upload(write(f"period,GDP,Prices,Revenue,Spending\n{rows}"))
    screen.click("Add 4 series")
    screen.go("Macro model")
    assert "at 1,100 in 2025 and 1,331 in 2027" in screen.answer

    screen.click("Make this the economic outlook")
    screen.shows("This is the project's economic outlook.")
