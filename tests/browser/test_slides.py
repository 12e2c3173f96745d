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
