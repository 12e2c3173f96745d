"""The lines of a PDF's pages. Run as a script, so that a broken file harms only its own process.

It takes the file on standard input and writes JSON. It imports nothing of Fiscast, to start quickly.
"""

import json
import math
import re
import sys
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import suppress
from ctypes import c_uint
from typing import Any, NamedTuple

MOST_PAGES = 500  # searched for tables; one page can be picked from any number
MOST_MEMORY = 2**30
_MOST_LETTERS = 50_000  # on a page
_TWO_FIGURES = re.compile(r"\d\W*\s\W*\d")
_FIGURE = re.compile(r"[-−–+($€£]*\d[\d.,'’ ]*[)%]*")
_THOUSANDS = re.compile(r"\W*\d{1,3}( \d{3})+([.,]\d+)?\W*")
# Gaps, as shares of the letters' height.
_BETWEEN_WORDS, _BETWEEN_THOUSANDS, _BETWEEN_CELLS = 0.12, 0.42, 0.75


class Piece(NamedTuple):
    """A letter, a word or a cell. `level` is its middle, which grows down the page."""

    text: str
    left: float
    right: float
    level: float
    height: float

    def plus(self, other: "Piece", space: str = " ") -> "Piece":
        return self._replace(text=self.text + space + other.text, right=other.right)


def _unseen(text: Any, places: Iterable[int]) -> set[int]:
    """White letters on white paper, which fill the empty cells of tables made for screen readers."""
    from pypdfium2 import raw

    colour = [c_uint() for _ in "rgba"]
    white = [
        at
        for at in places
        if raw.FPDFText_GetFillColor(text, at, *colour) and min(c.value for c in colour[:3]) > 250
    ]
    if not white:
        return set()
    bitmap = text.page.render(grayscale=True)
    shades, where = bitmap.buffer, bitmap.get_posconv(text.page)
    spots = {at: where.to_bitmap(*text.get_charbox(at)[:2]) for at in white}
    return {
        at
        for at, (x, y) in spots.items()
        if not (0 <= x < bitmap.width and 0 < y < bitmap.height - 1)
        or min(shades[(y + step) * bitmap.stride + x] for step in (-1, 0)) > 250
    }


def _letters(text: Any) -> Iterator[Piece]:
    """Those that run the way most do, turned upright, without spaces."""
    from pypdfium2 import raw

    codes = (raw.FPDFText_GetUnicode(text, at) for at in range(text.count_chars()))
    letters = {at: chr(code) for at, code in enumerate(codes) if 32 < code < 0xD800}
    turns = {at: round(raw.FPDFText_GetCharAngle(text, at) * 2 / math.pi) % 4 for at in letters}
    usual = max(counts := Counter(turns.values()), key=counts.__getitem__, default=0)
    unseen = _unseen(text, letters)
    for at, letter in letters.items():
        if turns[at] != usual or letter.isspace() or at in unseen:
            continue
        left, bottom, right, top = text.get_charbox(at, loose=True)
        for _ in range(usual):
            left, bottom, right, top = -top, left, -bottom, right
        if top > bottom:
            yield Piece(letter, left, right, -(top + bottom) / 2, top - bottom)


def _is_footnote_mark(letter: Piece, before: Piece) -> bool:
    small = letter.height < 0.8 * before.height and not letter.text.isalpha()
    raised = before.level - letter.level > 0.1 * before.height
    return small and raised and letter.left - before.right < 1.5 * before.height


def _words(letters: list[Piece]) -> list[Piece]:
    """Without footnote marks, dots that lead the eye to a figure, or lone currency signs."""
    words: list[Piece] = []
    before = None
    for new in sorted(letters, key=lambda letter: letter.left):
        if before and new.text == before.text and new.left < (2 * before.left + before.right) / 3:
            continue  # printed twice, to look bold
        if before and _is_footnote_mark(new, before):
            continue
        apart = not before or new.left - before.right > _BETWEEN_WORDS * new.height
        if apart or (words[-1].text.endswith("....") and new.text != "."):
            words.append(new)
        else:
            words[-1] = words[-1].plus(new, "")
        before = new
    bare = (w._replace(text=re.sub(r"[._]{4,}|…{2,}|^[.$€£]$", "", w.text)) for w in words)
    return [word for word in bare if word.text]


def _cells(words: list[Piece]) -> list[Piece]:
    cells = words[:1]
    for word in words[1:]:
        gap = (word.left - cells[-1].right) / word.height
        both = cells[-1].plus(word)
        if _FIGURE.fullmatch(cells[-1].text) and _FIGURE.fullmatch(word.text):
            together = gap < _BETWEEN_THOUSANDS and bool(_THOUSANDS.fullmatch(both.text))
        else:
            together = gap < (
                _BETWEEN_THOUSANDS if cells[-1].text[-1].isdigit() else _BETWEEN_CELLS
            )
        cells[-1:] = [both] if together else [cells[-1], word]
    return cells


def _lines(text: Any) -> list[list[Piece]]:
    lines: list[list[Piece]] = []
    for letter in sorted(_letters(text), key=lambda letter: letter.level):
        if not lines or letter.level - lines[-1][0].level > 0.45 * letter.height:
            lines.append([])
        lines[-1].append(letter)
    return [cells for line in lines if (cells := _cells(_words(line)))]


def main(page: int) -> None:
    """Page 0 stands for all that may hold figures."""
    if sys.platform != "win32":
        import resource

        with suppress(ValueError, OSError):  # macOS may refuse
            resource.setrlimit(resource.RLIMIT_AS, (MOST_MEMORY, MOST_MEMORY))
    from pypdfium2 import PdfDocument

    document = PdfDocument(sys.stdin.buffer.read())
    count = len(document)
    wanted = [page] if page else range(1, count + 1) if count <= MOST_PAGES else []
    pages, has_text = [], False
    for number in (number for number in wanted if number <= count):
        sheet = document[number - 1]
        text = sheet.get_textpage()
        has_text |= text.count_chars() > 0
        if text.count_chars() <= _MOST_LETTERS and (
            page or len(_TWO_FIGURES.findall(text.get_text_range())) > 1 or count == 1
        ):
            pages.append((number, _lines(text)))
        sheet.close()
    json.dump([count, has_text, pages], sys.stdout)


if __name__ == "__main__":
    main(int(sys.argv[1]))
