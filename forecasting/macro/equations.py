"""The grammar of a macro model. Nothing that the user writes is run as Python.

line    = sum ("~" | "=") sum        `~` is estimated, with a constant; `=` is an identity
sum     = product {("+" | "-") product}
product = signed {("*" | "/") signed}
signed  = "-" signed | atom ["^" signed]
atom    = number | name | "(" sum ")" | ("log" | "exp") "(" sum ")" | ("L." | "L2." | "D." …) atom

A name with spaces goes in double quotes. `#` starts a comment. `@yearly`, `@hold` and `@last 10`,
each on a line of its own, are the options of `Model`.
"""

import re
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

from forecasting.core.errors import FiscastError
from forecasting.core.phrases import say
from forecasting.core.words import alternatives
from forecasting.macro.expressions import Expression, Operation, Variable, lagged, size, variables

MOST_EQUATIONS = 60
LONGEST_LINE = 600  # characters
DEEPEST = 20  # levels of nesting
LONGEST_LAG = 60  # periods
CLOCK = "year"  # always available, as the calendar year with its fraction
_MOST_PARTS = 2000  # each D. doubles its expression
_NO_CONSTANT = (0.0, Operation("negate", (1.0,)))  # as other packages write it
_TYPOGRAPHY = str.maketrans("−–×÷", "--*/")
_TOKEN = re.compile(
    r"""\s*(?:(?P<shift>[LD]\d{0,2})\.(?!\d)|(?P<number>(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d{1,2})?)
    |(?P<name>[^\W\d]\w*)|["“`](?P<quoted>[^"”`]+)["”`]|(?P<symbol>\*\*|[-+*/^()~=−–×÷])|(?P<end>\#.*|$))""",
    re.VERBOSE,
)


@dataclass(frozen=True)
class Equation:
    """An estimated equation has one term per coefficient; an identity has a single term."""

    line: int
    variable: str
    left: Expression
    terms: tuple[tuple[str, Expression], ...]
    estimated: bool

    @property
    def used(self) -> list[Variable]:
        return [
            v for part in (self.left, *(term for _, term in self.terms)) for v in variables(part)
        ]


@dataclass(frozen=True)
class Model:
    equations: tuple[Equation, ...]
    yearly: bool = False  # it works on fiscal years, whatever the series' frequency
    hold: bool = False  # a series that runs on after the others keeps its figures
    last: int = 0  # the latest periods that it is estimated on; 0 for all

    @cached_property
    def endogenous(self) -> list[str]:
        return [equation.variable for equation in self.equations]

    @cached_property
    def exogenous(self) -> list[str]:
        names = dict.fromkeys(v.name for equation in self.equations for v in equation.used)
        return [name for name in names if name not in self.endogenous and name != CLOCK]

    @property
    def predetermined(self) -> list[Variable]:
        """The values that must be known before a period can be solved."""
        used = (v for equation in self.equations for v in equation.used)
        return [v for v in used if v.lag or v.name not in self.endogenous]


class _Parser:
    def __init__(self, text: str, line: int) -> None:
        self.text = text
        self.line = line
        self.depth = 0
        self.start = 0
        self.at = 0
        self.kind = ""
        self.word = ""
        self.advance()

    def error(self, problem: str) -> FiscastError:
        return FiscastError(
            say(
                "Line {line}, character {position}: {problem}.",
                line=self.line,
                position=self.start + 1,
                problem=problem,
            )
        )

    def stray(self) -> str:
        """What is wrong with a character that begins no token."""
        char = self.text[self.start]
        if char in '"“`':
            return say("this quotation mark is never closed. Add one after the name")
        if char == "." and re.fullmatch(r"[ld]\d*", self.word):
            return say(
                "write a lag or a difference with a capital, as in {operator}.tax",
                operator=self.word.upper(),
            )
        if char == "," and self.kind == "number":
            return say("write numbers with a decimal point and no thousands mark, as in 1250.5")
        if not char.isprintable():
            return say("there is an invisible character here. Type the line again")
        return say(
            "“{character}” has no meaning here. A name with spaces or signs goes in double quotes",
            character=char,
        )

    def advance(self) -> str:
        word = self.word
        token = _TOKEN.match(self.text, self.at)
        self.start = len(self.text) - len(self.text[self.at :].lstrip())
        if token is None:
            raise self.error(self.stray())
        self.kind = str(token.lastgroup)
        self.at = token.end()
        self.word = token[self.kind]
        if self.kind == "symbol":
            self.word = self.word.replace("**", "^").translate(_TYPOGRAPHY)
        elif self.kind == "quoted":
            self.word = " ".join(self.word.split())
        return word

    def sees(self, *symbols: str) -> bool:
        return self.kind == "symbol" and self.word in symbols

    def expect(self, *symbols: str) -> str:
        if not self.sees(*symbols):
            raise self.error(
                say("expected {symbols}", symbols=alternatives(f"“{s}”" for s in symbols))
            )
        return self.advance()

    def terms(self) -> tuple[tuple[str, Expression], ...]:
        terms = []
        sign = "+"
        while sign:
            start = self.start
            term = self.product()
            text = self.text[start : self.start].strip()
            terms.append(
                (text, term) if sign == "+" else (f"-{text}", Operation("negate", (term,)))
            )
            sign = self.advance() if self.sees("+", "-") else ""
        return tuple(terms)

    def sum(self) -> Expression:
        expression = self.product()
        while self.sees("+", "-"):
            expression = Operation(self.advance(), (expression, self.product()))
        return expression

    def product(self) -> Expression:
        expression = self.signed()
        while self.sees("*", "/"):
            expression = Operation(self.advance(), (expression, self.signed()))
        return expression

    def deeper(self, change: int) -> None:
        self.depth += change
        if self.depth > DEEPEST:
            raise self.error(
                say(
                    "this is nested more than {most} deep. Split it into identities",
                    most=DEEPEST,
                )
            )

    def signed(self) -> Expression:
        self.deeper(1)
        if self.sees("-") and self.advance():
            expression: Expression = Operation("negate", (self.signed(),))
        else:
            expression = self.atom()
            if self.sees("^"):
                expression = Operation(self.advance(), (expression, self.signed()))
        self.deeper(-1)
        return expression

    def shifted(self) -> Expression:
        word = self.advance()
        self.deeper(1)
        expression = self.atom()
        times = int(word[1:] or 1)
        self.deeper(-1)
        for _ in range(times):
            expression = (
                lagged(expression, 1)
                if word[0] == "L"
                else Operation("-", (expression, lagged(expression, 1)))
            )
            if size(expression) > _MOST_PARTS or any(
                v.lag > LONGEST_LAG for v in variables(expression)
            ):
                raise self.error(
                    say(
                        "there are too many differences, or a lag of over {most}",
                        most=LONGEST_LAG,
                    )
                )
        return expression

    def atom(self) -> Expression:
        if self.kind == "shift":
            return self.shifted()
        if self.kind == "number":
            return float(self.advance())
        if self.kind not in ("name", "quoted"):
            if not self.sees("("):
                raise self.error(say("expected a name, a number or “(”"))
            return self.bracketed()
        plain = self.kind == "name"
        name = self.advance()
        if not (plain and self.sees("(")):
            return Variable(name)
        if name.lower() not in ("log", "ln", "exp"):
            raise self.error(
                say(
                    "there is no function “{name}”; use log or exp, or L.{name} for a lag",
                    name=name,
                )
            )
        return Operation("exp" if name.lower() == "exp" else "log", (self.bracketed(),))

    def bracketed(self) -> Expression:
        self.expect("(")
        expression = self.sum()
        self.expect(")")
        return expression

    def equation(self) -> Equation:
        left = self.sum()
        estimated = self.expect("~", "=") == "~"
        terms = self.terms() if estimated else (("", self.sum()),)
        if self.kind != "end":
            raise self.error(say("expected an operator such as “+”, or the end of the line"))
        current = [v.name for v in variables(left) if not v.lag]
        if not current or current[0] == CLOCK:
            raise FiscastError(
                say(
                    "Line {line}: the left side must begin with the variable that it explains.",
                    line=self.line,
                )
            )
        if estimated and any(term in _NO_CONSTANT for _, term in terms):
            raise FiscastError(
                say(
                    "Line {line}: an estimated equation always has a constant, and “0” or “- 1” "
                    "does not take it out. Remove that term.",
                    line=self.line,
                )
            )
        terms = tuple(term for term in terms if not estimated or any(variables(term[1])))
        return Equation(self.line, current[0], left, terms, estimated)


def _with_option(model: Model, text: str, line: int) -> Model:
    match text.partition("#")[0].split():
        case ["@yearly"]:
            return replace(model, yearly=True)
        case ["@hold"]:
            return replace(model, hold=True)
        case ["@last", count] if re.fullmatch("[0-9]{1,4}", count):
            return replace(model, last=int(count))
    raise FiscastError(
        say("Line {line}: the options are @yearly, @hold and @last with a number.", line=line)
    )


@lru_cache(maxsize=64)
def parse(text: str) -> Model:
    if len(text) > 2 * MOST_EQUATIONS * LONGEST_LINE:
        raise FiscastError(
            say(
                "The model is too long: at most {equations} equations of {characters} characters.",
                equations=MOST_EQUATIONS,
                characters=LONGEST_LINE,
            )
        )
    text = re.sub("[\ufeff\u200b]", "", text).rstrip("\x1a\0")
    if "\0\0" in text:
        raise FiscastError(
            say("The model is not plain text. Save it as a text file, one equation a line.")
        )
    equations: dict[str, Equation] = {}
    options = Model(())
    for number, line in enumerate(text.splitlines(), 1):
        if not line.strip() or line.lstrip().startswith("#"):
            continue
        if line.lstrip().startswith("@"):
            options = _with_option(options, line, number)
            continue
        if len(line) > LONGEST_LINE or len(equations) == MOST_EQUATIONS:
            raise FiscastError(
                say(
                    "Line {line}: a model has at most {equations} equations of {characters} "
                    "characters.",
                    line=number,
                    equations=MOST_EQUATIONS,
                    characters=LONGEST_LINE,
                )
            )
        equation = _Parser(line, number).equation()
        if earlier := equations.get(equation.variable):
            raise FiscastError(
                say(
                    "Line {line}: “{variable}” already has an equation, on line {earlier}.",
                    line=number,
                    variable=equation.variable,
                    earlier=earlier.line,
                )
            )
        equations[equation.variable] = equation
    if not equations:
        raise FiscastError(
            say("The model has no equations. Write one a line, such as: tax ~ gdp + L.tax")
        )
    return replace(options, equations=tuple(equations.values()))
