"""A random tree, printed in any of several styles, is read back."""

from typing import NamedTuple

import numpy as np
from hypothesis import given, seed, settings
from hypothesis import strategies as st

from tests.reading.files import read

YEARS = range(2016, 2024)
STYLES = ["indents", "codes", "totals above", "totals below", "parent column"]
shapes = st.recursive(
    st.just([]), lambda inner: st.lists(inner, min_size=2, max_size=4), max_leaves=14
)


class Line(NamedTuple):
    code: tuple[int, ...]
    values: np.ndarray


def lines_of(shape, code, random, totals_last):
    if not shape:
        return [Line(code, random.uniform(4000, 30000) * random.uniform(0.6, 1.4, len(YEARS)))]
    below = []
    for number, branch in enumerate(shape, start=1):
        below += lines_of(branch, (*code, number), random, totals_last)
    own = Line(code, sum(line.values for line in below if line.code[:-1] == code))
    return [*below, own] if totals_last else [own, *below]


def name_of(code, style):
    if not code:
        return ""
    name = "Line " + "".join("wxyz"[number - 1] for number in code) + "q"
    return f"{'.'.join(map(str, code))} {name}" if style == "codes" else name


@seed(20240701)
@settings(max_examples=150, deadline=None, database=None)
@given(
    st.lists(shapes, min_size=1, max_size=3),
    st.sampled_from(STYLES),
    st.booleans(),
    st.integers(0, 2**16),
)
def test_a_printed_tree_is_read_back(forest, style, transposed, number):
    random = np.random.default_rng(number)
    lines = []
    for top, shape in enumerate(forest, start=1):
        lines += lines_of(shape, (top,), random, style == "totals below")
    rows = [["series", "parent", *YEARS] if style == "parent column" else ["Item", *YEARS]]
    for code, values in lines:
        labels = [name_of(code, style)]
        if style == "indents":
            labels[0] = "  " * (len(code) - 1) + labels[0]
        elif style == "parent column":
            labels.append(name_of(code[:-1], style))
        rows.append([*labels, *(f"{value:.1f}" for value in values)])  # each rounded on its own
    if transposed and style != "parent column":
        rows = list(zip(*rows, strict=True))

    reading = read("\n".join(",".join(map(str, row)) for row in rows))

    assert {item.series.name: item.parent for item in reading.outturns} == {
        name_of(line.code, style): name_of(line.code[:-1], style) for line in lines
    }
    assert not any(item.left_out or item.subtracted for item in reading.outturns)
