"""PDF tables, from files that the tests write."""

import random
from contextlib import suppress

import pytest

from forecasting.core.errors import FiscastError
from forecasting.reading.grids import pdf
from forecasting.reading.grids.books import open_book
from forecasting.reading.options import Options
from tests.reading.files import figures, read, upload


def text(x, y, words, size=10):
    return f"BT /F {size} Tf {x} {y} Td ({words}) Tj ET\n"


def row(y, label, *cells, x=50):
    return text(x, y, label) + "".join(text(300 + 80 * n, y, c) for n, c in enumerate(cells))


def document(*pages):
    kids = " ".join(f"{4 + 2 * n} 0 R" for n in range(len(pages)))
    objects = [
        "<</Type/Catalog/Pages 2 0 R>>",
        f"<</Type/Pages/Kids[{kids}]/Count {len(pages)}/MediaBox[0 0 800 800]>>",
        "<</Type/Font/Subtype/Type1/BaseFont/Helvetica>>",
    ]
    for n, page in enumerate(pages):
        objects += [
            f"<</Type/Page/Parent 2 0 R/Resources<</Font<</F 3 0 R>>>>/Contents {5 + 2 * n} 0 R>>",
            f"<</Length {len(page)}>>stream\n{page}\nendstream",
        ]
    body = "".join(f"{n} 0 obj\n{each}\nendobj\n" for n, each in enumerate(objects, 1))
    return f"%PDF-1.4\n{body}trailer<</Root 1 0 R>>\n%%EOF".encode()


TAXES = (
    row(700, "Item", "2022", "2023")
    + row(685, "Taxes", "1 300", "1 410")
    + row(670, "Taxes on goods and", x=62)
    + row(658, "services", "1 320", "1 400", x=62)
    + row(643, "Refunds", "(20)", "10", x=62)
    + text(99.5, 647, "1", 6)
    + f"1 g {text(50, 630, 'BLANK')} 0 g "
)
FEES = row(560, "Item", "2022", "2023") + row(545, "Fees", "7", "8") + row(530, "Fines", "3", "4")


@pytest.mark.parametrize("turn", ["", "0 1 -1 0 800 0 cm ", "0 -1 1 0 0 800 cm "])
def test_wrapped_labels_indents_and_footnote_marks(turn):
    book = open_book(upload(document(turn + TAXES)), Options())
    assert [cells for cells in book.grid("Page 1, table 1").rows if any(cells)] == [
        ["Item", "2022", "2023"],
        ["Taxes", "1 300", "1 410"],
        ["  Taxes on goods and services", "1 320", "1 400"],
        ["  Refunds", "(20)", "10"],
    ]


def test_white_headings_on_a_dark_band_are_read():
    band = f"0 0 0.4 rg 40 555 400 16 re f 1 g {row(560, 'Item', '2022', '2023')} 0 g "
    assert figures(document(band + row(545, "Fees", "7", "8"))) == {"Fees": {"2022": 7, "2023": 8}}


def test_a_page_gives_all_its_tables_and_a_sheet_one():
    file = document(FEES, TAXES + FEES)
    both = figures(file, page=2)
    assert both["Refunds"] == {"2022": -20, "2023": 10}
    assert both["Fines"] == {"2022": 3, "2023": 4}
    assert list(figures(file, sheet="Page 2, table 2")) == ["Fees", "Fines"]


def test_without_a_page_the_likeliest_is_read_and_asked_about():
    file = document(FEES, TAXES)
    [question] = [each for each in read(file).questions if "page" in each.text]
    assert [answer.options for answer in question.answers] == [{"page": 2}, {"page": 1}]
    assert not any("page" in each.text for each in read(file, page=1).questions)


@pytest.mark.parametrize(
    ("file", "page", "message"),
    [
        (document("0 0 9 9 re f"), None, "looks like a scan"),
        (document(text(50, 700, "Foreword")), None, "No table of figures"),
        (document(FEES), 2, "ends at page 1"),
        (document(*[""] * 501), None, "too many pages"),
        (b"%PDF-1.4 and no more", None, "damaged"),
    ],
    ids=["scan", "prose", "page", "long", "broken"],
)
def test_refusals_say_why(file, page, message):
    with pytest.raises(FiscastError, match=message):
        read(file, page=page)


def test_slow_extraction_is_stopped(monkeypatch):
    monkeypatch.setattr(pdf, "MOST_SECONDS", 0.001)
    with pytest.raises(FiscastError, match="too long"):
        read(document(FEES + " "))


@pytest.mark.parametrize("seed", range(25))
def test_a_mutated_file_is_read_or_refused(seed):
    chance, content = random.Random(seed), bytearray(document(TAXES + FEES))
    for _ in range(chance.randint(1, 30)):
        content[chance.randrange(8, len(content))] = chance.choice(b"0123456789 -.()/<\0\xff")
    file = upload(bytes(content))
    with suppress(FiscastError):
        pdf.pdf_grids(file, None, ask=True)  # directly, since opening a book hides other errors
        read(file.content)


def test_tables_with_the_same_lines_raise_a_question():
    shares = row(460, "Item", "2022", "2023") + row(445, "Fees", "70", "67")
    [question] = [q for q in read(document(FEES + shares)).questions if "twice" in q.text]
    assert question.answers[1].options == {"sheet": "Page 1, table 1"}


def test_a_revised_budget_and_a_change_are_no_outturns():
    page = (
        row(700, "", "Actual", "Budget", "Revised", "Change on")
        + row(688, "Item", "2022", "2023", "2023", "2022")
        + row(670, "Fees", "7", "8", "9", "2")
    )
    assert figures(document(page)) == {"Fees": {"2022": 7}}


def test_a_table_without_headings_does_not_spoil_the_file():
    assert list(figures(document(row(700, "Rent", "1", "2"), FEES))) == ["Fees", "Fines"]
