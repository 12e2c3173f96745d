"""Box-Jenkins seasonal ARIMA."""

from typing import Annotated

from pydantic import Field

from forecasting.methods.contract import FROM_TEXT, Fit, History, needs_season
from forecasting.methods.sarima import Orders, Sarima, fit_sarima
from forecasting.methods.trend import ModelBands

ENOUGH = 50  # observations, by the PER annex 3.2.1.12
_Lags = Annotated[int, Field(ge=0, le=5)]
_Few = Annotated[int, Field(ge=0, le=2)]


class Arima(ModelBands):
    name = "arima"
    title = "ARIMA"
    when = "For long series, of 50 figures or more, whose past shocks carry into the future."

    order: Annotated[tuple[_Lags, _Few, _Lags], FROM_TEXT] = Field(
        (0, 1, 1),
        title="Orders p, d, q",
        description="Autoregression, differences, moving average.",
    )
    seasonal: Annotated[tuple[_Few, _Few, _Few], FROM_TEXT] = Field(
        (0, 0, 0), title="Seasonal orders P, D, Q", description="The same, from year to year."
    )
    drift: bool = Field(False, title="Drift", description="A constant in the differenced series.")

    def orders(self, season: int) -> Orders:
        level = self.order[1] + self.seasonal[1] == 0
        return Orders(*self.order, *self.seasonal, season, self.drift or level)

    def shortest(self, season: int) -> int:
        orders = self.orders(season)
        reach = season if orders.seasonal_p or orders.seasonal_q else 0
        return orders.lost + reach + len(orders.terms) + orders.constant + 2

    def objection(self, history: History) -> str | None:
        return needs_season(history) if any(self.seasonal) else None

    def model(self, history: History) -> Sarima:
        return fit_sarima(history.values, self.orders(history.season))

    def fit(self, history: History, horizon: int) -> Fit:
        model = self.model(history)
        parameters = dict(zip(model.orders.terms, model.coefficients.tolist(), strict=True))
        if model.orders.constant:
            parameters["constant"] = model.constant
        notes = [f"The model is ARIMA{model.orders}."]
        if len(history) < ENOUGH:
            notes.append(f"ARIMA is unreliable under {ENOUGH} figures; this has {len(history)}.")
        covariance = model.covariance(horizon) if self.model_bands else None
        return Fit(
            model.forecast(horizon), model.one_step(), parameters, covariance, notes=tuple(notes)
        )
