"""The macro model as sentences, charts and tables."""

import numpy as np
import pandas as pd

from forecasting.analysis.diagnosis.residuals import stationarity_tests
from forecasting.core.phrases import template, tr, tr_as
from forecasting.core.words import exact, in_series, joined, listed, number, shown
from forecasting.macro.solution import AddFactor
from forecasting.macro.templates import SLOTS, TEMPLATES
from forecasting.macro.tracking import mean_miss
from forecasting.model.macro_matching import MacroDraft
from forecasting.model.macro_outlook import Rates
from forecasting.model.macro_system import MacroSolution, System
from forecasting.views.chart import ACTUAL, GOOD, MODEL, Band, Chart, Trace
from forecasting.views.forecast_views import range_name
from forecasting.views.scales import Scale
from forecasting.views.tables import coefficients_table
from forecasting.views.words import labelled


def _scale(system: System, name: str, unit: str) -> Scale:
    return Scale.of(unit, float(np.abs(np.nan_to_num(system.actual(system.past)[name])).max()))


def solution_sentence(system: System, solution: MacroSolution, name: str, unit: str) -> str:
    label = system.calendar.label
    scale = _scale(system, name, unit)
    path = solution.values[name][0]
    actual = system.actual(range(system.past.start, solution.periods.stop))[name][-len(path) :]
    if solution.periods.start < system.past.stop:
        miss = scale.amount(mean_miss(actual, path))
        return tr(
            "Solved from {period}, the model misses {variable} by {miss} on average.",
            period=label(solution.periods.start),
            variable=name,
            miss=miss,
        )
    own = solution.periods[max(system.running_on.get(name, 0) + 1 - solution.periods.start, 0) :]
    if not own:
        return tr(
            "{variable} has its own figures to {period}, and the model keeps them.",
            variable=name,
            period=label(system.running_on[name]),
        )
    text = (
        template("The model puts {variable} at {amount} in {period}.")
        if len(own) == 1
        else template(
            "The model puts {variable} at {amount} in {period} and {last_amount} in {last_period}."
        )
    )
    return tr(
        text,
        variable=name,
        amount=scale.amount(path[-len(own)]),
        period=label(own.start),
        last_amount=scale.again(path[-1]),
        last_period=label(solution.periods[-1]),
    )


def source_sentence(draft: MacroDraft) -> str:
    model = TEMPLATES[draft.template]
    used = listed(draft.matches.values(), 4)
    said = [tr("{model}, from {series}.", model=model.title, series=used)]
    if dropped := [SLOTS[slot].words for slot in model.dropped(draft.matches)]:
        said.append(tr("No equation for: {variables}.", variables=listed(dropped, 4)))
    return " ".join([*said, tr("Change it at the foot of the page.")])


def solution_chart(
    system: System, solution: MacroSolution, simulated: MacroSolution, name: str, unit: str
) -> Chart:
    path, (low, high) = solution.values[name][0], simulated.band(name)
    periods = np.array(solution.periods)
    held = (periods >= system.past.stop) & (periods <= system.running_on.get(name, 0))
    outturns = system.actual(system.past)[name]
    first = int(np.isnan(outturns).argmin())  # another series may start long before this one
    traces = [
        Trace(tr("Outturn"), system.past[first:], outturns[first:], ACTUAL),
        Trace(tr("Model"), solution.periods, np.where(held, np.nan, path), MODEL),
    ]
    if held.any():
        traces.append(
            Trace(tr("As given"), solution.periods, np.where(held, path, np.nan), ACTUAL, "dashed")
        )
    return Chart(
        name,
        unit,
        system.calendar,
        traces=traces,
        bands=[Band(range_name(80), solution.periods, low, high)],
    ).in_scale(_scale(system, name, unit))


def solution_table(system: System, solution: MacroSolution) -> pd.DataFrame:
    table = pd.DataFrame({name: values[0] for name, values in solution.values.items()})
    if (headings := table.columns.map(shown)).is_unique:
        table.columns = headings
    heading = tr("Period") + " "  # the space keeps it apart from a variable of that name
    table.insert(0, heading, list(map(system.calendar.label, solution.periods)))
    return table


def estimates_table(system: System) -> pd.DataFrame:
    table = coefficients_table(system)
    table["term"] = table["term"].replace("constant", tr_as("term of an equation", "constant"))
    table["equation"] = table["equation"].map(shown)
    table["t"] = table["estimate"] / table["std_error"].replace(0, np.nan)
    return table.rename(
        columns={
            "equation": tr("Equation"),
            "term": tr_as("of an equation", "Term"),
            "estimate": tr_as("of a coefficient", "Estimate"),
            "std_error": tr("Standard error"),
        }
    )


def identification(system: System) -> str:
    spare = system.estimates.spare_instruments
    if not any(e.terms for e in system.model.equations if e.estimated):
        return tr("Only constants are estimated. The slopes are fixed in the equations.")
    if not spare:
        return tr("No instruments were used, so identification was not checked.")
    counts = ", ".join(f"{shown(name)} {count}" for name, count in spare.items())
    return tr("Every equation is identified. Instruments to spare: {equations}.", equations=counts)


def residual_view(system: System, name: str) -> tuple[str, Chart]:
    residuals = system.estimates.residuals[name]
    tests = stationarity_tests(residuals)
    said = in_series(
        f"{labelled(test.name, test.verdict)} (p = {number(test.p_value, 2)})" for test in tests
    )
    chart = Chart(
        name,
        tr("Residual"),
        system.calendar,
        traces=[Trace(name, system.past, residuals, MODEL, "bars")],
    )
    verdict = f"{said}." if said else tr("Too few to test for stationarity.")
    return f"{shown(name)}. {verdict}", chart


def shock_view(
    system: System, base: MacroSolution, shocked: MacroSolution, name: str, unit: str
) -> tuple[str, Chart]:
    scale = _scale(system, name, unit)
    gap = shocked.values[name][0] - base.values[name][0]
    label = system.calendar.label
    sentence = tr(
        "The shock moves {variable} by {amount} in {period}, and by {last_amount} in {last_period}.",
        variable=name,
        amount=scale.amount(gap[0], True),
        period=label(base.periods[0]),
        last_amount=scale.again(gap[-1], True),
        last_period=label(base.periods[-1]),
    )
    traces = [
        Trace(tr("Baseline"), base.periods, base.values[name][0], MODEL),
        Trace(tr("With the shock"), base.periods, shocked.values[name][0], GOOD, "dashed"),
    ]
    return sentence, Chart(name, unit, system.calendar, traces=traces).in_scale(scale)


def add_factor_sentence(
    system: System, factor: AddFactor, without: MacroSolution, judged: MacroSolution, unit: str
) -> str:
    """How an add factor was understood, and what all of them do to its variable."""
    name, size = factor.variable, exact(factor.amount)
    if factor.percent:
        understood = tr(
            "{variable} moves by {size}% from what its equation gives, in each of the years named.",
            variable=name,
            size=size,
        )
    else:
        understood = tr(
            "{size} is added to the equation of {variable}, in that equation's own terms. For a share of the variable, type a percentage.",
            variable=name,
            size=size,
        )
    covered = np.flatnonzero(factor.covers(system.calendar, judged.periods))
    if not len(covered):
        return joined([understood, tr("None of those years is among the years ahead.")])
    at, scale = int(covered[-1]), _scale(system, name, unit)
    effect = tr(
        "With the add factors it is {amount} in {period}, against {other_amount} without.",
        amount=scale.amount(judged.values[name][0, at]),
        period=system.calendar.label(judged.periods[at]),
        other_amount=scale.amount(without.values[name][0, at]),
    )
    return joined([understood, effect])


def outlook_table(outlook: Rates) -> pd.DataFrame:
    """The rates that would become the economic outlook, with the years across."""
    titles = {"gdp_growth": tr("GDP growth in current prices, %"), "inflation": tr("Inflation, %")}
    rows = {
        titles[m]: {c.label(y): rate for y, rate in rates.items()}
        for m, (c, rates) in outlook.items()
    }
    return (
        pd.DataFrame(rows).sort_index().T.reset_index(names=tr_as("economic indicator", "Measure"))
    )
