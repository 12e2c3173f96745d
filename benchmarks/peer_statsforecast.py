"""Run a statsforecast model behind the `forecast` command's interface.

    python -m benchmarks.peer_statsforecast MODEL HISTORY.csv --horizon H

MODEL is ets, arima, theta, or mean (the average of the three). Use an environment
of its own: statsforecast 2.1 requires pandas below 3.
"""

import argparse
import sys
import warnings

import pandas as pd
from statsforecast.models import AutoARIMA, AutoETS, AutoTheta

MODELS = {"ets": [AutoETS], "arima": [AutoARIMA], "theta": [AutoTheta]}
MODELS["mean"] = [AutoETS, AutoARIMA, AutoTheta]
NAMES = {"mean": "forecast", "lo-80": "lo80", "hi-80": "hi80", "lo-95": "lo95", "hi-95": "hi95"}


def forecast(name: str, rows: pd.DataFrame, model: str, horizon: int) -> pd.DataFrame:
    last = rows["period"].iloc[-1]
    season, freq = (12, "M") if "-" in last else (1, "Y")
    values = rows["value"].to_numpy(float)
    results = []
    for make in MODELS[model]:
        try:
            predicted = make(season_length=season).forecast(values, horizon, level=[80, 95])
        except Exception:  # AutoETS refuses very short series; Theta stands in
            predicted = AutoTheta(season_length=season).forecast(values, horizon, level=[80, 95])
        results.append(pd.DataFrame({new: predicted[old] for old, new in NAMES.items()}))
    periods = pd.period_range(pd.Period(last, freq) + 1, periods=horizon).astype(str)
    return pd.concat(results).groupby(level=0).mean().assign(series=name, period=periods)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("model", choices=MODELS)
    parser.add_argument("history")
    parser.add_argument("--horizon", type=int, required=True)
    args = parser.parse_args()
    warnings.simplefilter("ignore")
    table = pd.read_csv(args.history, dtype={"series": str, "period": str}).sort_values("period")
    parts = [forecast(str(k), g, args.model, args.horizon) for k, g in table.groupby("series")]
    pd.concat(parts).to_csv(sys.stdout, index=False)


if __name__ == "__main__":
    main()
