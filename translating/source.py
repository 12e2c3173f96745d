"""The sentences that the source marks for translation.

Babel's own extractor misses calls inside f-strings, and cannot check a call's placeholders.
"""

import ast
import builtins
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from babel.messages.catalog import Catalog

from forecasting.core.catalogues import PLACEHOLDER

ROOT = Path(__file__).parents[1]
_FOLDERS = ("forecasting", "pages")
# What each marking function takes first: a context, the text, its plural.
_MARKERS = {
    **dict.fromkeys(("say", "tr", "template", "unknown", "gettext", "_own_name"), ("one",)),
    **dict.fromkeys(("say_as", "tr_as", "pgettext"), ("context", "one")),
    **dict.fromkeys(("say_counted", "tr_counted", "ngettext"), ("one", "many")),
}
_FILLED_LATER = ("template", "gettext", "ngettext", "pgettext")
_GIVEN_BY_POSITION = {"unknown": {"name"}, "say_counted": {"count"}, "tr_counted": {"count"}}
_AT_ONCE = ("tr", "tr_as", "tr_counted")
# Lower layers' results are cached and shared between readers, so they may only use `say`.
_MAY_TRANSLATE_AT_ONCE = (
    "pages/",
    "forecasting/views/",
    "forecasting/reporting/",
    "forecasting/api/",
    "forecasting/core/amounts.py",
    "forecasting/core/periods.py",
)
_IN_ENGLISH = "forecasting/cli/"


class Sentence(NamedTuple):
    file: str
    one: str
    many: str = ""
    context: str = ""


def _name(call: ast.Call) -> str:
    return str(getattr(call.func, "id", None) or getattr(call.func, "attr", ""))


def _text(node: ast.expr) -> str | None:
    return node.value if isinstance(node, ast.Constant) and isinstance(node.value, str) else None


def _calls(node: ast.AST, at_import: bool = True) -> Iterator[tuple[ast.Call, bool]]:
    """Each call, and whether it runs when its module is imported."""
    if isinstance(node, ast.Call):
        yield node, at_import
    for field, value in ast.iter_fields(node):
        waits = field == "body" and isinstance(node, ast.FunctionDef | ast.Lambda)
        for child in value if isinstance(value, list) else [value]:
            if isinstance(child, ast.AST):
                yield from _calls(child, at_import and not waits)


def _files() -> Iterator[tuple[str, ast.Module]]:
    for path in sorted(path for folder in _FOLDERS for path in (ROOT / folder).rglob("*.py")):
        yield path.relative_to(ROOT).as_posix(), ast.parse(path.read_bytes(), path)


def _sentence(file: str, call: ast.Call) -> Sentence | None:
    parts = _MARKERS.get(_name(call), ())
    texts = {
        part: text for part, arg in zip(parts, call.args, strict=False) if (text := _text(arg))
    }
    return Sentence(file, **texts) if parts and len(texts) == len(parts) else None


def sentences() -> Iterator[Sentence]:
    for file, module in _files():
        calls = sorted((call for call, _ in _calls(module)), key=lambda c: (c.lineno, c.col_offset))
        yield from filter(None, (_sentence(file, call) for call in calls))


def master() -> Catalog:
    """The template. It names files without line numbers, which would change with every edit."""
    catalogue = Catalog(
        project="Fiscast", version="2", header_comment="# The sentences of Fiscast.", fuzzy=False
    )
    for each in sentences():
        text = (each.one, each.many) if each.many else each.one
        catalogue.add(text, locations=[(each.file, 0)], context=each.context or None)
    return catalogue


def _faults_of(file: str, call: ast.Call, at_import: bool) -> Iterator[str]:
    name = _name(call)
    at = 2 if name == "FigureWarning" else 0  # after its kind and its series
    message = call.args[at] if len(call.args) > at else None
    written_out = isinstance(message, ast.JoinedStr) or bool(message and _text(message))
    is_ours = name.endswith(("Error", "Warning")) and not hasattr(builtins, name)
    if is_ours and written_out and not file.startswith(_IN_ENGLISH):
        yield "Mark the message with say()."
    if name not in _MARKERS:
        return
    if name in _AT_ONCE and (at_import or not file.startswith(_MAY_TRANSLATE_AT_ONCE)):
        yield "This would keep one reader's language. Use say()."
    given = call.args[: len(_MARKERS[name])]
    if any(isinstance(arg, ast.JoinedStr | ast.BinOp | ast.IfExp) for arg in given):
        yield "Write the sentence out whole, with placeholders."
    if sentence := _sentence(file, call):
        text = sentence.one + sentence.many
        named = {keyword.arg for keyword in call.keywords}
        if {"{", "}"} & set(PLACEHOLDER.sub("", text)):
            yield "A placeholder is a bare name, such as {year}."
        wanted = set(PLACEHOLDER.findall(text)) - _GIVEN_BY_POSITION.get(name, set())
        if name not in _FILLED_LATER and None not in named and wanted - named:
            yield f"No value is given for {', '.join(sorted(wanted - named))}."


def faults_in(file: str, module: ast.Module) -> Iterator[str]:
    for call, at_import in _calls(module):
        yield from (f"{file}:{call.lineno}: {said}" for said in _faults_of(file, call, at_import))


def faults() -> Iterator[str]:
    """Calls that would show a reader English, or somebody else's language."""
    for file, module in _files():
        yield from faults_in(file, module)
