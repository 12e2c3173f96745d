"""Ordinary things that go wrong only in a browser."""

from tests.browser.driver import Screen, serving


def yearly(values):
    return "period,VAT\n" + "".join(f"{year},{value}\n" for year, value in enumerate(values, 2016))


def add(screen, file):
    screen.open("data")
    screen.upload(file)
    screen.click("Add 1 series")


def test_a_click_on_the_second_trace_tags_its_own_period(screen, write):
    """The forecast's first point is 2022, although the first point of the chart is 2016."""
    add(screen, write(yearly([100, 110, 120, 130, 140, 150])))
    screen.go("Events")
    box = screen.page.locator(".scatterlayer .trace").nth(1).locator(".point").first.bounding_box()
    centre = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    screen.page.mouse.move(*centre)
    screen.page.wait_for_timeout(300)
    screen.page.mouse.click(*centre)
    screen.shows("give its amount")
    screen.settle()
    screen.type("Amount", "23,4")
    screen.click("Save the tag")
    screen.shows("One-off · 2022 · +23.4")


def test_a_corrected_file_of_the_same_name_keeps_its_tags_through_a_restart(
    browser, write, tmp_path
):
    with serving(tmp_path) as address, browser.new_context() as context:
        screen = Screen(context, address)
        add(screen, write(yearly([100, 110, 120, 300, 140, 150]), "vat.csv"))
        screen.go("Events")
        screen.choose("When", "2019")
        screen.click("Save the tag")
        screen.shows(f"One-off · 2019 · +{300 - 130}.0")
        screen.go("Data")
        screen.unfold("Add or update")
        screen.upload(write(yearly([100, 110, 120, 350, 140, 150]), "vat.csv"))
        screen.click("1 revision")
        screen.go("Events")
        screen.shows(f"One-off · 2019 · +{350 - 130}.0")
    with serving(tmp_path) as address, browser.new_context() as context:
        screen = Screen(context, address)
        screen.open("events")
        screen.shows(f"One-off · 2019 · +{350 - 130}.0")
