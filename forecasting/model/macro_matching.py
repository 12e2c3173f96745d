"""A macro model's template, with its variables matched to a project's series."""

import re
from collections import Counter
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from forecasting.core.errors import FiscastError, UnsuitableError, unknown
from forecasting.core.phrases import Phrase, say, say_counted, template
from forecasting.core.units import unit_of
from forecasting.core.words import listed, percent
from forecasting.macro.equations import CLOCK, parse
from forecasting.macro.solution import MacroModel
from forecasting.macro.templates import SLOTS, TEMPLATES
from forecasting.methods.macro import Macro
from forecasting.model.macro_system import System
from forecasting.project.document import Document
from forecasting.project.tree import EXPENDITURE, REVENUE

_FEW_PERIODS = 8  # below this, one odd year sets the estimates and the range
_FAST = 1.3  # growth in a year beyond which its pace rarely lasts


def candidates(project: Document) -> list[str]:
    """The series and totals that an equation can name."""
    return [name for name in project.calendars if name != CLOCK and not re.search('["”`]', name)]


def _is_level(project: Document, name: str) -> bool:
    return unit_of(project.series(name).unit).kind != "per cent"


def _guess(project: Document, slot: str, names: list[str]) -> str | None:
    """By role, or as the total of a side; failing those, by name."""
    stated = {
        "gdp": project.driver("gdp"),
        "prices": project.driver("prices"),
        "population": project.driver("population"),
        "exchange_rate": project.driver("exchange-rate"),
        "revenue": REVENUE,
        "spending": EXPENDITURE,
    }.get(slot)
    pattern = re.compile(
        rf"({SLOTS[slot].pattern})( \((?!.*(real|constant|%)).*\))?", re.IGNORECASE
    )
    for name in (stated, *filter(pattern.fullmatch, names)):
        if name in names and (slot.endswith("_rate") or _is_level(project, name)):
            return name
    return None


@dataclass(frozen=True)
class MacroDraft:
    template: str
    matches: dict[str, str]  # the series of each variable that has one

    @classmethod
    def guessed(cls, project: Document, template: str) -> "MacroDraft":
        if template not in TEMPLATES:
            raise unknown("There is no template “{name}”.", template, TEMPLATES)
        matches: dict[str, str] = {}
        for slot in TEMPLATES[template].slots:
            free = [name for name in candidates(project) if name not in matches.values()]
            if name := _guess(project, slot, free):
                matches[slot] = name
        return cls(template, matches)

    @classmethod
    def in_use(cls, project: Document) -> "MacroDraft | None":
        """What the project's equations were written from, unless they have been edited since."""
        spec = project.macro
        if spec.template not in TEMPLATES:
            return None
        matches = {slot: project.current_names.get(name, name) for slot, name in spec.matches}
        if cls(spec.template, matches).equations != spec.equations:
            return None
        known = candidates(project)
        return cls(spec.template, {slot: name for slot, name in matches.items() if name in known})

    @property
    def equations(self) -> str:
        return TEMPLATES[self.template].written(self.matches)

    @property
    def dropped(self) -> list[Phrase]:
        return [
            say(
                "There is no series for “{variable}”, so its equation is left out.",
                variable=SLOTS[slot].words,
            )
            if missing == [slot]
            else say(
                "The equation for “{variable}” is left out, as it has no series for {missing}.",
                variable=SLOTS[slot].words,
                missing=listed(
                    (say("“{name}”", name=SLOTS[each].words) for each in missing), len(missing)
                ),
            )
            for slot, missing in TEMPLATES[self.template].dropped(self.matches).items()
        ]

    def _check(self, project: Document) -> None:
        slots, names = TEMPLATES[self.template].slots, candidates(project)
        uses = Counter(self.matches.values())
        for slot, name in self.matches.items():
            if slot not in slots:
                raise unknown("There is no variable “{name}”.", slot, slots)
            if name not in names:
                raise unknown("There is no series “{name}”.", name, names)
            if uses[name] > 1:
                raise FiscastError(
                    say("“{name}” is matched to two variables. Keep it for one.", name=name)
                )
            latest = project.series(name).by_year().trimmed().values[-2:]
            if not len(latest) or (latest <= 0).any():
                raise FiscastError(
                    say(
                        "The model needs whole years above zero for “{variable}”, and “{name}” "
                        "lacks them. Match another series, or none.",
                        variable=SLOTS[slot].words,
                        name=name,
                    )
                )
            if not slot.endswith("_rate") and not _is_level(project, name):
                raise FiscastError(
                    say(
                        "“{name}” is in per cent, but “{variable}” must be a level. Match another "
                        "series, or none.",
                        name=name,
                        variable=SLOTS[slot].words,
                    )
                )
        if not self.equations:
            raise FiscastError(
                say("No equation has all its series. {reason}", reason=self.dropped[0])
            )

    def applied(self, project: Document) -> Document:
        """The project with this model. Add factors and followers stay where they still apply."""
        self._check(project)
        explained = parse(self.equations).endogenous
        is_same = project.macro.template == self.template
        spec = MacroModel(
            equations=self.equations,
            estimator=TEMPLATES[self.template].estimator,
            add_factors=tuple(
                f for f in project.macro.add_factors if is_same and f.variable in explained
            ),
            template=self.template,
            matches=tuple(self.matches.items()),
        )
        choices = {
            name: choice
            for name, choice in project.choices.items()
            if choice.method != Macro.name or (is_same and name in explained)
        }
        for estimator in dict.fromkeys((spec.estimator, "ols")):  # instruments need long series
            changed = project.but(macro=spec.but(estimator=estimator), choices=choices)
            with suppress(UnsuitableError):
                if System.of(changed).estimates.coefficients:
                    return changed
        raise self._too_short(project)

    def _too_short(self, project: Document) -> FiscastError:
        model = parse(self.equations)
        lags = max(variable.lag for variable in model.predetermined)
        years = max(len(equation.terms) for equation in model.equations) + 3 + lags
        lengths = {n: len(project.series(n).by_year().figures) for n in self.matches.values()}
        shortest = min(lengths, key=lengths.__getitem__)
        return FiscastError(
            say(
                "The model needs at least {years} years in which all its series have figures, none "
                "of them a copy of another. The shortest is “{name}”, with {length}.",
                years=years,
                name=shortest,
                length=lengths[shortest],
            )
        )


def missing_series(project: Document) -> list[str]:
    """What the project's equations use, but neither it nor an identity supplies."""
    model = parse(project.macro.equations)
    needed = [*(e.variable for e in model.equations if e.estimated), *model.exogenous]
    return [name for name in needed if name not in project.calendars]


def warnings(system: System) -> list[Phrase]:
    """What to know before trusting a solution."""
    said = []
    label = system.calendar.label
    for residuals in list(system.estimates.residuals.values())[:1]:
        if (count := int(np.isfinite(residuals).sum())) < _FEW_PERIODS:
            said.append(
                say_counted(
                    "The model is estimated on only {count} period, so its range is too narrow.",
                    "The model is estimated on only {count} periods, so its range is too narrow.",
                    count,
                )
            )
    if system.model.yearly:
        latest = system.actual(system.past[-2:])
        if fast := [
            s.name for s in system.explained if latest[s.name][-1] > _FAST * latest[s.name][0]
        ]:
            sentence = template(
                "Growth was over {rate} in {year} for {names}. The model carries much of that pace "
                "forward, and cannot foresee a stabilisation or a spiral."
            )
            rate = percent(100 * (_FAST - 1), 0)
            said.append(say(sentence, names=fast, rate=rate, year=label(system.past[-1])))
    if ends := system.running_on:
        sentence = template(
            "The model is estimated on figures to {year}. It keeps the later ones of {names}."
        )
        names = [
            say("{name} (to {period})", name=name, period=label(end)) for name, end in ends.items()
        ]
        said.append(say(sentence, year=label(system.past[-1]), names=names))
    if begun := system.part_known:
        sentence = template(
            "The model works on whole years, so it does not use the figures so far in {year} of "
            "{names}."
        )
        said.append(say(sentence, year=label(system.past.stop), names=begun))
    return said
