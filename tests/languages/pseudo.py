"""A made-up language, which is English in Greek letters. Any Latin letter left was not translated."""

import html
import json
import re
import string
from functools import cache
from io import BytesIO
from xml.etree import ElementTree
from zipfile import ZipFile

import pyarrow as pa
from babel.messages.catalog import Catalog
from babel.messages.pofile import write_po
from google.protobuf.message import Message

from forecasting.core.catalogues import FILE
from forecasting.core.units import unit_of
from translating.source import master

_LETTERS = "αβψδεφγηιξκλμνοπϙρστθωϝχυζ"
_GREEK = str.maketrans(string.ascii_letters, _LETTERS + _LETTERS.upper())
_MARKUP = re.compile(r"(\{\w+\}|\((?:--|Python: )[^)]*\)|`[^`]*`|:material/\w+:|</?\w+>)")
# The same in every language.
SYMBOLS = (
    *("Fiscast", "U1", "U2", "ME", "MAE", "MPE", "MAPE", "LMAPE", "MSE", "RMSE", "ARIMA", "KPSS"),
    *(
        "Phillips-Perron",
        "Engle-Granger",
        "2SLS",
        "3SLS",
        "PI-1",
        "PI-2",
        "PI-2.1",
        "PI-3.1",
        "PI-3.2",
    ),
    *("USD", "p", "t", "AB", "BC", "CD", "DE", *"ABCDEF"),  # capitals are scores and groups
)
LANGUAGES = {"English", "Français", "Español", "Português (Brasil)", "Português (Portugal)"}
_CELLS = re.compile(r"\b[A-Z]{1,2}\d+:\u2060?[A-Z]{1,2}\d+\b")  # C440:C451, in any language
_ENGLISH_MARKS = re.compile(r"\d\.(?!\d{3}(?!\d))\d+|(?<![\d.])0\.\d+|\d,\d{3},\d{3}")
_WORDS = {"label", "body", "help", "placeholder", "options", "content", "text", "title", "alt"}
_WORDS |= {"captions", "delta"}
_CHART_WORDS = {"name", "text", "ticktext", "hovertext", "hovertemplate", "customdata", "x", "y"}
_CHART_WORDS |= {"label", "ticksuffix", "texttemplate"}
_STYLING = re.compile(r"(?<!\\)`[^`]*`|:material/\w+:|:[a-z-]+(?=\[)|\\(?=\W)|\u2060")
_HIDDEN = re.compile(r"<(script|style)\b.*?</\1>|%\{.*?\}", re.DOTALL)
_TAG = re.compile(r"(?<!\\)</?[a-zA-Z!][^>]*>")
_WRITTEN_PARTS = re.compile(r"(document|footer|chart|[sS]lide)\d*\.xml$")


def greek(text):
    """As a translator would, it keeps placeholders and markup, and changes decimal marks."""
    parts = _MARKUP.split(text)
    parts[::2] = [re.sub(r"(?<=\d)\.(?=\d)", ",", part).translate(_GREEK) for part in parts[::2]]
    return "".join(parts)


@cache
def _catalogue():
    catalogue = Catalog(locale="el", fuzzy=False)
    for each in master():
        if each.id:
            said = tuple(map(greek, each.id)) if each.pluralizable else greek(each.id)
            catalogue.add(each.id, said, context=each.context)
    write_po(file := BytesIO(), catalogue, width=None)
    return file.getvalue()


def write_catalogue(folder):
    """Returns the value for FISCAST_LOCALES."""
    file = folder / "el" / FILE
    file.parent.mkdir(parents=True)
    file.write_bytes(_catalogue())
    return str(folder)


def unmarked(text):
    """The words of some HTML or Markdown."""
    text = _HIDDEN.sub("", text).replace("<br>", " ")
    said = re.findall(r'\b(?:title|aria-label|alt)="([^"]*)"', text)
    return html.unescape(_STYLING.sub("", "\n".join([_TAG.sub("\n", text), *said])))


def _strings(value, keys, wanted=False):
    if isinstance(value, dict):
        for key, each in value.items():
            yield from _strings(each, keys, key in keys)
    elif isinstance(value, list):
        for each in value:
            yield from _strings(each, keys, wanted)
    elif isinstance(value, str) and wanted:
        yield value


def _table_texts(table):
    settings = json.loads(table.columns or "{}")
    data = table.arrow_data
    frame = pa.ipc.open_stream(data.styler.display_values or data.data).read_pandas()
    for name, cells in frame.items():
        column = settings.get(str(name), {})
        kind = column.get("type_config", {})
        yield from (column.get("label", str(name)), column.get("help", ""))
        if kind.get("type") == "line_chart":
            continue
        options = kind.get("options") or []
        labels = {o["value"]: o["label"] for o in options if isinstance(o, dict)}
        shown = (*cells, *(o["value"] if isinstance(o, dict) else o for o in options))
        yield from (labels.get(cell, cell) for cell in shown if isinstance(cell, str))


def texts_in(message):
    """All that Streamlit was told to show, with what is folded, in a list, or drawn on a canvas."""
    if message.DESCRIPTOR.name == "Dataframe":
        yield from _table_texts(message)
    elif message.DESCRIPTOR.name == "PlotlyChart":
        figure = json.loads(message.spec)
        figure["layout"].pop("template", None)
        yield from map(unmarked, _strings(figure, _CHART_WORDS))
    for field, value in message.ListFields():
        for each in value if field.is_repeated else [value]:
            if isinstance(each, Message):
                yield from texts_in(each)
            elif isinstance(each, str) and field.name in _WORDS:
                yield unmarked(each)


def names_in(document):
    """What a user typed or uploaded."""
    typed = {"name", "label", "reason", "source", "file", "forecaster"}
    names = set(_strings(document.model_dump(mode="json"), typed))
    names |= {each.unit for each in document.assumptions}
    names |= {unit_of(line.unit).name for line in document.lines if line.unit != "index"}
    ours = {"Total revenue", "Total expenditure", "Total financing", "Balance", "official", ""}
    return names - ours


def leaks(texts, allowed):
    """The lines that have an English word or number mark. `allowed` has whole strings."""
    whole = sorted({*allowed, *SYMBOLS}, key=len, reverse=True)
    cut = [f"{name[:at]}…" for name in whole for at in range(8, min(len(name), 60))]
    known = re.compile(rf"(?<![A-Za-z])(?:{'|'.join(map(re.escape, cut + whole))})(?![A-Za-z])")
    lines = {" ".join(line.split()) for text in set(texts) for line in text.splitlines()}
    rest = {line: known.sub("…", _CELLS.sub("…", line.replace("\\_", "_"))) for line in lines}
    return sorted(
        line
        for line, left in rest.items()
        if re.search("[A-Za-z]", left) or _ENGLISH_MARKS.search(left)
    )


def texts_in_office_file(content):
    """With its charts, their descriptions and the notes."""
    with ZipFile(BytesIO(content)) as parts:
        for name in filter(_WRITTEN_PARTS.search, parts.namelist()):
            root = ElementTree.fromstring(parts.read(name))
            yield from (each.text or "" for each in root.iterfind(".//{*}t"))
            yield from (each.text or "" for each in root.iterfind(".//{*}strCache//{*}v"))
            yield from (each.get("descr", "") for each in root.iterfind(".//*[@descr]"))
