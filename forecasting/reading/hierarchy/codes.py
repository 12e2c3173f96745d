"""Parents by classification code: 1, 1.1, 1.1.1; or 11, 111; or D2, D21; or 1000, 1100."""

import re
from collections import defaultdict
from collections.abc import Iterator

from forecasting.reading import vocabulary as words
from forecasting.reading.hierarchy.arithmetic import fits_in, taken_off
from forecasting.reading.hierarchy.nodes import Node

_LEADING = re.compile(rf"({words.CODE_VALUE.pattern})(?:\s*[-–:)]\s*|\s+)\D")
_LETTERED = re.compile(r"([A-Z]|[IVX]+)[.)]\s")
_TRAILING = re.compile(rf"[(\[]({words.CODE_VALUE.pattern})[)\]]$")
_SEPARATOR = re.compile(r"[.-]")
_LONGEST_NUMBERING = 3  # digits; a longer number is a code even if the next row's follows it


def _code_of(row: Node) -> str:
    if row.fact("code"):
        return row.fact("code").rstrip(".")
    match = _LEADING.match(row.label) or _LETTERED.match(row.label) or _TRAILING.search(row.label)
    return match[1].rstrip(".") if match else ""


def _blocks(rows: list[Node]) -> Iterator[dict[str, Node]]:
    """The rows by code. A code that comes again starts a new table, as expenditure may."""
    block: dict[str, Node] = {}
    for row in rows:
        code = _code_of(row)
        if code in block:
            yield block
            block = {}
        if code:
            block[code] = row
    yield block


def _only_numbering(codes: list[str]) -> bool:
    """Rows numbered 1, 2, … 11, 12 have no hierarchy."""
    if not all(code.isdecimal() and len(code) <= _LONGEST_NUMBERING for code in codes):
        return False
    numbers = [int(code) for code in codes]
    return numbers == sorted(numbers) and numbers[-1] - numbers[0] < 1.5 * len(numbers)


def _stem(code: str, padded: bool) -> str:
    """The code without the zeros that pad it, as in 1100 or 1.1.0."""
    if _SEPARATOR.search(code):
        return re.sub(r"(?:[.-]0+)+$", "", code)
    return code.rstrip("0") if padded else code


def _prefixes(code: str) -> list[str]:
    """The codes that it could stand under, nearest first."""
    if re.search(r"\d[.-]|^[A-Z]+[.-]\d+[.-]", code):
        return [code[: match.start()] for match in _SEPARATOR.finditer(code)][::-1]
    numeral = re.match("[IVX]*", code)
    shortest = max(numeral.end() if numeral else 0, 1)  # IV is no part of I
    return [code[:end].rstrip(".-") for end in range(len(code) - 1, shortest - 1, -1)]


def link_codes(rows: list[Node]) -> None:
    for block in _blocks(rows):
        if len(block) < 2 or _only_numbering(list(block)):
            continue
        padded = len(set(map(len, block))) == 1
        stems = {_stem(code, padded): row for code, row in block.items()}
        families = defaultdict(list)
        dotted = set()
        for stem, row in stems.items():
            parent = next((stems[code] for code in _prefixes(stem) if code in stems), None)
            if parent is not None and not row.stated_parent:
                families[parent].append(row)
                if _SEPARATOR.search(stem):
                    dotted.add(parent)
        for parent, children in families.items():
            if parent in dotted or fits_in(parent, children) or taken_off(parent, children):
                for child in children:
                    nearer = child.parent is not None and parent.contains(child.parent)
                    if not nearer and not child.contains(parent):
                        child.move_under(parent)
