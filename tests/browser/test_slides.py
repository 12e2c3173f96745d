import re

import pptx

from tests.api.budgets import indebted


def test_present_shows_every_slide_of_the_powerpoint_file(screen, tmp_path, monkeypatch):
    monkeypatch.setenv("FISCAST_HOME", str(tmp_path / "home"))
    project = indebted().save()
    _, *slides = pptx.Presentation(project.report(tmp_path / "r.pptx", years=3)).slides
    messages = [slide.shapes.title.text for slide in slides]
    assert any("largest source of uncertainty" in each for each in messages)  # a chart of bars
    screen.open()
    screen.go("Present")
    for at, message in enumerate(messages):
        if at:
            screen.click("Next")
        screen.shows(message)


def test_present_takes_a_clicker_and_fills_the_screen(screen, tmp_path, monkeypatch):
    monkeypatch.setenv("FISCAST_HOME", str(tmp_path / "home"))
    indebted().save()
    page = screen.page
    page.set_viewport_size({"width": 1920, "height": 1080})
    screen.open("present")

    def press(key, slide):
        page.keyboard.press(key)
        screen.shows(re.compile(rf"^{slide} of \d+$"))
        screen.settle()

    for key, slide in (("PageDown", 2), ("Space", 3), ("PageUp", 2), ("ArrowLeft", 1)):
        press(key, slide)
    screen.choose("Fiscal year", "2026")
    press("ArrowRight", 2)
    screen.choose("Fiscal year", "2027")
    press("Space", 3)
    chart = page.locator(".main-svg").first.bounding_box()
    foot = page.get_by_role("button", name="Next").bounding_box()
    assert chart["height"] > 650
    assert 1000 < foot["y"] + foot["height"] <= 1080
