"""Score the installed `forecasting` library on whole budgets, out of sample.

    python -m benchmarks.contest imf EDITIONS.csv [--every N] [--no-economy]
    python -m benchmarks.contest totals TABLE.csv:FISCAL_YEAR_START...

`imf`: for each country and April edition, the library gets revenue and spending up to the
year before, and that edition's GDP and prices, projections included. It forecasts three
years, and is scored beside the IMF's own projections and beside growing with GDP.
Errors are 100 x log(outturn / forecast); the balance's are per cent of that year's GDP.
EDITIONS has the columns country, edition, series (Revenue, Expenditure, GDP, Prices), year,
value (as printed in that edition) and outturn (the later figure, on that edition's base).

`totals`: from each of seven fiscal year-ends, three years of totals from monthly lines.
Errors are per cent of that year's revenue. TABLE has the columns series, side, period and value.

`miss` is the mean absolute error, `bias` the mean error (above zero: forecast too low),
`half` the 80% band's mean half-width, `in80` its coverage, and `score` its interval score.
"""

import argparse
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import forecasting

TOTALS = {"Revenue": "Total revenue", "Expenditure": "Total expenditure"}
BAND = ["forecast", "lo80", "hi80"]
_PENALTY = 10  # the interval score's 2 / alpha, for an 80% band
_LEAST_RATIO = 0.05  # to the last outturn, so that a figure at or below zero has a logarithm
_FAST = 0.15  # median yearly growth of revenue, in logarithms
_ORIGINS = 7  # fiscal year-ends


def with_balance(wide: pd.DataFrame) -> pd.DataFrame:
    wide = wide.rename(columns=TOTALS)
    return wide.assign(Balance=wide["Total revenue"] - wide["Total expenditure"])


def totals_of(table: pd.DataFrame) -> pd.DataFrame:
    return table.astype({"period": int}).set_index(["series", "period"])[BAND]


def summary(cases: pd.DataFrame) -> pd.Series:
    """`cases` hold the outturn, the forecast and its band, all on the scale of the errors."""
    error = cases["outturn"] - cases["forecast"]
    width = cases["hi80"] - cases["lo80"]
    outside = (cases["lo80"] - cases["outturn"]).clip(lower=0)
    outside += (cases["outturn"] - cases["hi80"]).clip(lower=0)
    figures = {"n": len(cases), "miss": error.abs().mean(), "bias": error.mean()}
    figures |= {"half": width.mean() / 2, "in80": (outside == 0).mean()}
    figures["score"] = (width + _PENALTY * outside).mean()
    for rival in cases.columns.intersection(["imf", "with_gdp"]):
        figures[f"miss_{rival}"] = (cases["outturn"] - cases[rival]).abs().mean()
    return pd.Series(figures)


def edition_cases(rows: pd.DataFrame, edition: int, economy: bool) -> Iterator[dict[str, Any]]:
    rows = rows.rename(columns={"year": "period"})
    budget = rows["series"].isin(TOTALS)
    history = rows.loc[budget & (rows["period"] < edition), ["series", "period", "value"]]
    drivers = rows.loc[~budget, ["series", "period", "value"]] if economy else None
    history["side"] = history["series"].str.lower()
    ours = totals_of(forecasting.forecast(history, 3, drivers=drivers, totals=True))
    printed = with_balance(rows.pivot(index="period", columns="series", values="value"))
    later = with_balance(rows.pivot(index="period", columns="series", values="outturn"))
    pace = np.log(printed.loc[edition - 6 : edition - 1, "Total revenue"]).diff().median()
    for (name, year), band in ours.iterrows():
        if name not in (*TOTALS.values(), "Balance") or np.isnan(later.at[year, name]):
            continue
        last = printed.loc[edition - 1]
        gdp = printed.at[year, "GDP"]
        figures = {**band, "outturn": later.at[year, name], "imf": printed.at[year, name]}
        figures["with_gdp"] = last[name] * gdp / last["GDP"]
        scaled = {
            key: 100
            * (value / gdp if name == "Balance" else np.log(max(value / last[name], _LEAST_RATIO)))
            for key, value in figures.items()
        }
        yield {"series": name, "fast": pace > _FAST, **scaled}


def imf(path: Path, every: int = 1, economy: bool = True) -> pd.DataFrame:
    editions = list(pd.read_csv(path).groupby(["country", "edition"]))[::every]
    cases = pd.DataFrame(
        [case for (_, year), rows in editions for case in edition_cases(rows, year, economy)]
    )
    sides = cases[cases["series"] != "Balance"]
    groups = {"Both sides": sides, "Growing over 15%": sides[sides["fast"]]}
    groups |= dict(iter(cases.groupby("series")))
    return pd.DataFrame({name: summary(part) for name, part in groups.items()}).T


def table_cases(path: Path, start: int) -> Iterator[dict[str, Any]]:
    rows = pd.read_csv(path).query("side in ('revenue', 'expenditure')")
    months = pd.PeriodIndex(rows["period"], freq="M")
    years = pd.Series(months.year + ((months.month >= start) & (start > 1)), rows.index)
    whole = rows["period"].groupby(years).nunique().loc[lambda count: count == 12].index
    sums = rows.groupby([years, rows["side"].str.title()])["value"].sum().unstack()
    later = with_balance(sums.loc[whole])
    for origin in whole[-_ORIGINS - 1 : -1]:
        forecasts = forecasting.forecast(
            rows[years <= origin], 36, by_year=True, totals=True, fiscal_year_start=start
        )
        for (name, year), band in totals_of(forecasts).iterrows():
            if name in later and year in whole and year > origin:
                figures = pd.Series({**band, "outturn": later.at[year, name]})
                yield {"series": name, **(100 * figures / later.at[year, "Total revenue"])}


def totals(tables: list[tuple[Path, int]]) -> pd.DataFrame:
    cases = pd.DataFrame([case for table in tables for case in table_cases(*table)])
    groups = {"All": cases, **dict(iter(cases.groupby("series")))}
    return pd.DataFrame({name: summary(part) for name, part in groups.items()}).T


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("contest", choices=["imf", "totals"])
    parser.add_argument("files", nargs="+")
    parser.add_argument("--every", type=int, default=1, help="use every Nth edition only")
    parser.add_argument("--no-economy", action="store_true", help="withhold GDP and prices")
    args = parser.parse_args()
    warnings.simplefilter("ignore", forecasting.FiscastWarning)
    if args.contest == "imf":
        scores = imf(Path(args.files[0]), args.every, not args.no_economy)
    else:
        parts = (item.rpartition(":") for item in args.files)
        scores = totals([(Path(path), int(start)) for path, _, start in parts])
    print(scores.round(2).to_string())


if __name__ == "__main__":
    main()
