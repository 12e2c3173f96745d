"""Text tables: their encoding and their separator."""

import codecs
import csv
import io
import re
from collections.abc import Iterator
from itertools import islice

from forecasting.core.errors import FiscastError
from forecasting.core.phrases import say
from forecasting.reading.grids.code_pages import likeliest_code_page
from forecasting.reading.grids.grid import Cell, Grid, check_cells, trimmed
from forecasting.reading.options import Options, QuestionError

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
_LATIN = ("cp1252", "cp850", "mac_roman", "cp1250")
_USUAL = set("àáâãäåæçèéêëíîïñóôõöøùúûüßœ€£¥°º’‘“”«»–—…\xa0ąćčďęěłńňőřśšťůűźżž")
_NAMED = {"tab": "\t", "\\t": "\t", "comma": ",", "semicolon": ";", "space": " "}
_ALIGNED = "  "  # columns lined up with spaces
_FIGURE = re.compile(r"\W{0,3}\d+(?:[.,/:'’\xa0\u202f-]\d+| \d{3}\b)*\W{0,3}")
_ENDS_IN_A_YEAR = re.compile(r",(19|20)\d\d,*$")
# The second byte of a Chinese or Japanese character may be a sign, even the separator "|".
_FOREIGN_WORD = re.compile(rb"\w*(?:[\x80-\xff]\|?[\w@\[-`{}~]*)+")
_TITLES = 10  # rows in which an indented table may begin, after titles and a blank row
_SAMPLE = 200_000  # characters from which the separator is guessed


def _oddness(text: str) -> int:
    """How unlike words the accented letters of a decoding look."""
    odd = sum(char.lower() not in _USUAL for char in text if char > "~")
    pairs = re.findall(r"(?=([^\W\d_]{2}))", text)
    odd += sum(a.islower() and b.isupper() for a, b in pairs if b > "~")
    return odd + len(re.findall(r"\w[‘“”«»…€£¥°][a-z]", text))


def legacy_encoding(content: bytes) -> str:
    words = b" ".join(
        islice(
            dict.fromkeys(_FOREIGN_WORD.findall(content[: 10**7])),
            500,
        )
    )
    high = sum(byte > 127 for byte in words)
    mended = words.decode("utf-8", "replace")
    if mended.count("\ufffd") < 0.25 * sum(char > "~" for char in mended):
        return "utf-8"  # with a stray byte
    if high >= 0.5 * len(words.replace(b" ", b"")) and re.search(rb"[\x80-\xff]{3}", words):
        return likeliest_code_page(words)
    return min(_LATIN, key=lambda name: _oddness(words.decode(name, "replace")))


def wrong_encoding(name: str, encoding: str) -> QuestionError:
    message = say(
        "“{file}” is not {encoding} text. Save it as UTF-8, or give its --encoding.",
        file=name,
        encoding=encoding,
    )
    return QuestionError(message, "encoding")


def decode(content: bytes, name: str, given: str | None) -> tuple[str, list[str]]:
    encoding = given or next((n for mark, n in _MARKS.items() if content.startswith(mark)), None)
    if encoding is None and content[:400].count(0) > len(content[:400]) // 4:
        encoding = (
            "utf-16-be" if content[:400:2].count(0) > content[1:400:2].count(0) else "utf-16-le"
        )
    try:
        return content.decode(encoding or "utf-8"), []
    except (UnicodeError, LookupError):
        if encoding:
            raise wrong_encoding(name, encoding) from None
    encoding = legacy_encoding(content)
    text = content.decode(encoding, "replace")
    word = re.search(r"\w{0,20}[^\0-~]\w{0,20}", text)
    note = say(
        "The text is not valid UTF-8 and was read as {encoding}, which gives “{word}”. If names "
        "look wrong, set the encoding.",
        encoding=encoding,
        word=word[0] if word else "",
    )
    return text, [note]


def split(text: str, separator: str, strict: bool = False) -> Iterator[list[str]]:
    lines = io.StringIO(text, newline=None)
    if separator == _ALIGNED:
        return (re.split(r"(?<=\S)\s{2,}", line.rstrip()) for line in lines)
    spaced = separator == " " or f'{separator} "' in text[:_SAMPLE]
    return csv.reader(lines, delimiter=separator, skipinitialspace=spaced, strict=strict)


def separator_of(text: str) -> str:
    """The one that leaves the most text in cells that look like figures."""

    def merit(separator: str) -> float:
        try:
            rows = [row for row in islice(split(text[:_SAMPLE], separator), 400) if len(row) > 1]
        except csv.Error:
            return -1
        digits = sum(len(c.strip()) for row in rows for c in row if _FIGURE.fullmatch(c.strip()))
        return (digits + len(rows)) * (0.6 if separator == _ALIGNED else 1)

    best = max(("\t", ";", ",", "|", _ALIGNED), key=merit)
    return best if merit(best) > 0 else " "


def _check_row_lengths(rows: list[list[Cell]], name: str) -> None:
    """A number split at its comma makes one row longer than its headings."""
    widest = 0
    for number, row in enumerate(rows, 1):
        heads = not any(row[:1]) or _ENDS_IN_A_YEAR.search(",".join(map(str, row[-3:])))
        under_titles = number <= _TITLES and not any(rows[number - 2]) and heads
        if len(row) > widest > 1 and number > 1 and not under_titles:
            spilled = [str(cell) for cell in row[widest - 1 :]]
            worded = any(re.search(r"[^\W\d]", str(cell)) for cell in rows[0][1:])
            if (
                worded
                and len(rows[0]) == widest
                and re.fullmatch(r"[^,]*\d,[\d,.]+", ",".join(spilled))
            ):
                raise FiscastError(
                    say(
                        "“{file}”, row {row}, has more cells than there are headings. If a number "
                        "or a name there contains a comma, put it in quotes.",
                        file=name,
                        row=str(number),
                    )
                )
        widest = max(widest, len(row))


def declared_separator(text: str) -> tuple[str, str | None]:
    """The text without Excel's `sep=;`, and the separator that it names."""
    match = re.match(r'"?sep=(.)"?(?=[\r\n])', text, re.IGNORECASE)
    return (text[match.end() :], match[1]) if match else (text, None)


def with_separator(text: str, options: Options) -> tuple[str, str]:
    """The text as `declared_separator` leaves it, and the given, declared or likeliest separator."""
    text, declared = declared_separator(text)
    given = options.separator and _NAMED.get(options.separator, options.separator)
    if given and (len(given) != 1 or given in '"\r\n'):
        raise QuestionError(say("The separator must be one character, or “tab”."), "separator")
    return text, given or declared or separator_of(text)


def read_text(content: bytes, name: str, options: Options) -> Grid:
    text, notes = decode(content, name, options.encoding)
    text = text.lstrip("\ufeff").rstrip("\x1a\0")
    if re.search(r"[\0-\x08]", text[:_SAMPLE]):
        raise FiscastError(
            say("“{file}” is not a table that Fiscast reads. Save it as xlsx or CSV.", file=name)
        )
    text, separator = with_separator(text, options)
    check_cells(max(text.count("\n"), text.count("\r")), name)
    if separator.strip(" ") and '"' not in text:
        check_cells(text.count(separator) + text.count("\n"), name)
    rows: list[list[Cell]] = []
    count = 0
    try:
        for row in split(text, separator):
            check_cells(count := count + len(row), name)
            rows.append(list(row))
    except csv.Error:
        count = -1
    runaway = rows and rows[-1] and str(rows[-1][-1]).count("\n") > 1
    if count < 0 or (runaway and text.count('"') % 2):
        raise FiscastError(
            say(
                "“{file}”, row {row}: a quotation mark is never closed, or a cell is far too long.",
                file=name,
                row=str(len(rows) + (count < 0)),
            )
        )
    if separator == ",":
        _check_row_lengths(rows, name)
    return Grid("", [trimmed(row) for row in rows], separator=separator, notes=notes)
