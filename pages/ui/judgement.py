"""Where people's figures replace the model's: overrides, and the consensus of several contributors."""

from dataclasses import replace

import pandas as pd
import streamlit as st

from forecasting.analysis.series import SeriesStudy
from forecasting.api.dashboard.settings import using
from forecasting.core.overrides import Override
from forecasting.core.phrases import say, template, tr, tr_as
from forecasting.core.series import Series, Side
from forecasting.core.words import exact, joined, shown
from forecasting.methods.judgement import Judgement
from forecasting.views.method_views import consensus_table
from forecasting.views.scales import Scale
from pages.ui import amounts, tree_editor, widgets
from pages.ui.amounts import Quantity
from pages.ui.session import Session

_WEIGHT = Quantity("plain", per_cent_too=True)
_EVERY_YEAR = say("Every year")
_FIGURES = {"low": say("Low"), "likely": say("Likely"), "high": say("High")}


def _as_typed(override: Override, quantity: Quantity) -> str:
    if override.growth:
        return f"{exact(round(override.value, 4))}%"
    return quantity.text(override.value)


def _how_to_override(line: SeriesStudy) -> str:
    unit = Scale.of_series(line.series).unit
    if line.is_sum or unit.startswith("%"):
        how = (
            template("Type your own figure in {unit} and the reason.")
            if unit
            else template("Type your own figure and the reason.")
        )
    elif unit:
        how = template("Type your own figure in {unit}, or growth such as 5%, and the reason.")
    else:
        how = template("Type your own figure, or growth such as 5%, and the reason.")
    return joined([tr(how, unit=unit), tr("Clear it to return to the model's.")])


def overrides(session: Session, line: SeriesStudy, years: int) -> None:
    series = line.series
    label = series.calendar.yearly.label
    given = line.overrides
    figure = line.without_overrides(years)
    model = dict(zip(figure.ahead, figure.point, strict=True))
    quantity = Quantity.of_series(series, share=amounts.GROWTH)
    rows = [
        (
            label(y),
            quantity.scale.amount(point),
            _as_typed(given[y], quantity) if y in given else "",
            given[y].reason if y in given else "",
        )
        for y, point in model.items()
    ]
    headings = {
        "year": tr("Fiscal year"),
        "model": tr("The model's figure"),
        "typed": quantity.label(tr("Your figure")),
        "reason": tr("Reason"),
    }
    widgets.note(_how_to_override(line))
    edited = widgets.editor(
        pd.DataFrame(rows, columns=list(headings)),
        f"overrides-{session.id}-{series.name}",
        column_config=headings,
        disabled=["year", "model"],
    )
    wanted = []
    for year, (typed, reason) in zip(
        model, edited.iloc[:, 2:].map(widgets.text_cell).to_numpy(), strict=True
    ):
        old = given.get(year)
        if old and typed == _as_typed(old, quantity):
            value: float | None = old.value
            growth = old.growth
        else:
            entry = amounts.cell(typed, label(year), replace(quantity, near=model[year]))
            value, growth = entry.value, entry.is_share
        if value is not None:
            if not reason:
                widgets.warning(
                    tr(
                        "Give the reason for {year}; the figure is not saved without one.",
                        year=label(year),
                    )
                )
                return
            lasting = old.lasting if old else growth or series.side == "driver"
            own = Override.of(series=series.name, year=year, value=value, reason=reason)
            wanted.append(own.but(growth=growth, lasting=lasting))
    if set(wanted) != set(given.values()):
        project = session.project.remove_overrides(series.name)
        for override in wanted:
            project = project.set_override(**override.model_dump())
        session.save(project, tr("Changed the overrides of {series}", series=series.name))


def _how_to_estimate(unit: str) -> str:
    if unit:
        how = tr(
            "Add a row for each contributor's figures for a whole year, in {unit}.",
            unit=unit,
        )
    else:
        how = tr("Add a row for each contributor's figures for a whole year, in the line’s unit.")
    return joined([how, tr("A row counts once it has all three figures.")])


def estimates(session: Session, series: Series, method: Judgement) -> None:
    calendar = series.calendar
    first = calendar.fiscal_year(series.end + 1)
    names = {0: _EVERY_YEAR} | {
        year: calendar.yearly.label(year)
        for year in sorted({*filter(None, method.years), *range(first, first + 21)})
    }
    count = len(method.likely)
    quantity = Quantity.of_series(series, series.typical * calendar.per_year)
    table = pd.DataFrame(
        {
            "contributor": method.contributors or [""] * count,
            "year": [names[year] for year in method.years or [0] * count],
            **{
                name: list(map(quantity.text, getattr(method, name) or method.likely))
                for name in _FIGURES
            },
            "weight": list(map(exact, method.weights or [1] * count)),
        },
        dtype=str,
    )
    weight = tr_as("in an average", "Weight")
    config = {
        "contributor": tr("Contributor"),
        "year": st.column_config.SelectboxColumn(
            tr("Fiscal year"), options=list(names.values()), format_func=shown, default=_EVERY_YEAR
        ),
        **{name: shown(title) for name, title in _FIGURES.items()},
        "weight": weight,
    }
    widgets.note(_how_to_estimate(quantity.scale.unit))
    edited = widgets.editor(
        table, f"estimates-{session.id}-{series.name}", num_rows="dynamic", column_config=config
    ).map(widgets.text_cell)
    rows = edited[(edited[list(_FIGURES)] != "").all(axis=1)]
    years = {name: year for year, name in names.items()}
    saved = {quantity.text(v): v for name in _FIGURES for v in getattr(method, name) or ()}
    given = {
        name: [amounts.cell(t, title, quantity, saved.get(t)).value for t in rows[name]]
        for name, title in _FIGURES.items()
    }
    weights = [_WEIGHT.entry(text or "1", weight).value for text in rows["weight"]]
    changed = Judgement.of(
        **given,
        weights=weights,
        years=[years.get(t, 0) for t in rows["year"]],
        contributors=list(rows["contributor"]),
    )
    if len(rows) == len(edited) and changed != method:
        session.save(
            using(session.project, [series.name], changed),
            tr("Changed the estimates for {series}", series=series.name),
        )
    if any(method.weights or method.likely):
        widgets.amounts(consensus_table(method, calendar), Scale.of_series(series))


def new_line(session: Session) -> None:
    with (
        st.form("new-line", border=False),
        st.container(horizontal=True, vertical_alignment="bottom"),
    ):
        name = st.text_input(
            tr("Add a line that has no history"), placeholder=tr("Sale of the airport"), width=320
        ).strip()
        sides: list[Side] = ["revenue", "expenditure"]
        side = st.selectbox(tr("Side"), sides, format_func=tree_editor.side_name, width=180)
        if st.form_submit_button(tr("Add the line")):
            project = session.project.add_line(name, side)
            st.session_state["series"] = name
            session.save(
                project,
                tr("Added {series}", series=name),
                lambda: st.switch_page("pages/forecast.py"),
            )
