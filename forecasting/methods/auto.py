"""The default: the median of several simple methods."""

from contextlib import suppress

import numpy as np

from forecasting.core.errors import UnsuitableError
from forecasting.methods.arima import Arima
from forecasting.methods.contract import Fit, History, Method
from forecasting.methods.differences import AverageDifference
from forecasting.methods.simple import Naive, SeasonalNaive
from forecasting.methods.smoothing import HoltWintersAdditive


class Auto(Method):
    name = "auto"
    title = "Automatic"
    when = "For any line: it blends several robust methods, and is the best first choice."

    def fit(self, history: History, horizon: int) -> Fit:
        members = [
            SeasonalNaive() if len(history) >= history.season else Naive(),
            AverageDifference(year_on_year=True),
            HoltWintersAdditive(),
            Arima(seasonal=(0, 1, 1)) if history.season > 1 else Arima(drift=True),
        ]
        forecasts = []
        for member in members:
            with suppress(UnsuitableError):
                forecasts.append(member.run(history, horizon).mean)
        return Fit(np.median(forecasts, axis=0))
