from playwright.sync_api import expect

from forecasting.storage.store import Store


def stored(tmp_path):
    store = Store(tmp_path / "home")
    return store.open(next(iter(store.projects()))).project


def test_a_question_an_update_and_quick_corrections(screen, write, tmp_path):
    screen.open("data")
    screen.upload(write("Year;VAT\n2020;1.250\n2021;1.310\n2022;1.400"))
    screen.shows("is ambiguous")
    screen.go("Overview")
    screen.go("Data")
    screen.choose("Decimal mark", "Comma")
    screen.click("Add 1 series")
    assert stored(tmp_path).line("VAT").values == (1250, 1310, 1400)

    screen.unfold("Add or update")
    screen.upload(write("Year;VAT\n2022;1410\n2023;1500"))
    screen.shows("The file revises 1 figure")
    screen.click("Add 1 new figure and 1 revision")

    screen.unfold("Correct figures")
    screen.edit_cells(column_at=0.75, row=1, texts=["23,4", ".07"])
    screen.go("Overview")
    screen.refresh()
    assert stored(tmp_path).line("VAT").values == (1250, 1310, 0.07, 23.4)


def test_year_to_date_figures_are_not_added_until_the_user_says(screen, write, tmp_path):
    rows = (f"{year}-{month:02},{10 * month}" for year in (2022, 2023) for month in range(1, 13))
    screen.open("data")
    screen.upload(write("period,VAT\n" + "\n".join(rows)))
    expect(screen.page.get_by_role("button", name="Add 1 series")).to_be_disabled()
    screen.choose("The figures are year-to-date", "Yes")
    screen.click("Add 1 series")
    assert stored(tmp_path).line("VAT").values == (10,) * 24


def test_a_stated_layout_is_remembered_for_the_next_file(screen, write, tmp_path):
    made_up = "Year,VAT,Staff\n2020,10,3\n2021,12,4\n2022,15,4"
    screen.open("data")
    screen.upload(write(made_up))
    box = screen.page.get_by_test_id("stDataFrame").first.bounding_box()
    screen.page.mouse.click(box["x"] + box["width"] - 30, box["y"] + 75)
    screen.settle()
    screen.choose("Say what this is: “Staff”", "Columns that are not to be read")
    screen.shows("What you have said (1)")
    screen.click("Add 1 series")

    screen.unfold("Add or update")
    screen.upload(write(made_up + "\n2023,17,5"))
    screen.shows("Read like the last file with these headings")
    screen.click("Add 1 new figure")
    assert stored(tmp_path).names == ["VAT"]
    assert stored(tmp_path).line("VAT").values == (10, 12, 15, 17)


def test_a_country_is_picked_before_a_download_is_added(screen, write):
    rows = [
        "Country,Subject Descriptor,Units,Scale,2019,2020,2021,Estimates Start After",
        "Norland,Revenue,National currency,Billions,210.5,204.1,226.7,2020",
        "Sudavia,Revenue,National currency,Billions,51.2,49.8,54.4,2020",
    ]
    screen.open("data")
    screen.upload(write("\n".join(rows)))
    screen.pick("Country", "Sudavia")
    screen.shows("1 yearly series from 2019 to 2020, in LCU billion")
    screen.click("Add 1 series and official forecasts")
