"""Equations as they come from a word processor or another package."""

import pytest

from forecasting import FiscastError
from forecasting.macro.equations import parse


@pytest.mark.parametrize(
    "text",
    [
        '\ufeffy = log("net pay") * 2 - a / 4\r\n\x1a',
        "y = LOG(“net\xa0pay ”) × 2 – a ÷ 4",
        'y = ln("net pay") * 2 − \u200ba / 4',
    ],
)
def test_harmless_forms_read_the_same(text):
    assert parse(text) == parse('y = log("net pay") * 2 - a / 4')


def test_a_dash_inside_a_name_is_kept():
    assert parse('y ~ "Tax – local"').exogenous == ["Tax – local"]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("y ~ 0 + a", "Line 1: .* always has a constant"),
        ("y ~ a - 1", "Line 1: .* always has a constant"),
        ("y ~ a(-1)", r"L\.a for a lag"),
        ("y ~ l.a", "character 6: .* with a capital"),
        ("y = 0,5 * a", "character 6: .* decimal point"),
        ('y ~ "net pay', "character 5: .* never closed"),
        ("y ~ a\x1b", "character 6: .* invisible"),
        ("PK\3\4\0\0word", "not plain text"),
    ],
)
def test_habits_from_elsewhere_are_refused_with_the_remedy(text, words):
    with pytest.raises(FiscastError, match=words):
        parse(text)
