def centre(point):
    box = point.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def test_tagging_by_clicking_and_dragging_on_the_chart(screen, write):
    rows = enumerate([100, 110, 120, 300, 140, 150, 160, 170], 2014)
    screen.open("data")
    screen.upload(write("period,VAT\n" + "".join(f"{year},{value}\n" for year, value in rows)))
    screen.click("Add 1 series")
    screen.go("Events")
    points, mouse = screen.page.locator(".scatterlayer .point"), screen.page.mouse
    mouse.move(*centre(points.nth(3)))
    screen.page.wait_for_timeout(300)
    mouse.click(*centre(points.nth(3)))
    screen.shows("With this tag")
    screen.settle()
    screen.click("Save the tag")
    screen.shows("One-off · 2017 · +170.0")

    screen.unfold("Drag over a span, instead of clicking a point")
    (left, top), (right, bottom) = centre(points.nth(5)), centre(points.nth(6))
    mouse.move(left - 10, top + 20)
    mouse.down()
    mouse.move(right + 10, bottom - 20, steps=8)
    mouse.up()
    screen.shows("this tag, the forecast")
    screen.settle()
    screen.click("Save the tag")
    screen.shows("One-off · 2019 to 2020")

    screen.click("Edit")
    screen.type("Amount", "23,4")
    screen.click("Save the changes")
    screen.shows("One-off · 2017 · +23.4")
    screen.click("Remove")
    screen.click("Undo")
    screen.shows("One-off · 2017 · +23.4")


def test_the_next_tag_inherits_neither_the_scope_nor_the_note(screen, write):
    rows = "".join(f"{2014 + i},{100 + 10 * i + i % 3},{50 + i + i % 2}\n" for i in range(9))
    screen.open("data")
    screen.upload(write("period,VAT,Fees\n" + rows))
    screen.click("Add 2 series")
    screen.go("Events")
    screen.choose("When", "2017")
    screen.unfold("Range and notes")
    screen.type("Note", "Dockers")
    screen.unfold("Range and notes")
    screen.unfold("All lines")
    screen.shows("This tags 2 lines")
    screen.click("Save the tag")
    screen.choose("When", "2019")
    screen.click("Save the tag")
    screen.shows("One-off · 2019")
    assert screen.page.get_by_text("Also on").count() == 1
    assert screen.page.get_by_text("Dockers").count() == 1
