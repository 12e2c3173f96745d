"""The official forecast and ours together. The engine does the blending, year by year."""

from pydantic import Field

from forecasting.methods.auto.method import Auto


class Blend(Auto):
    name = "blend"
    title = "Blend with the official forecast"
    when = (
        "For a line that has official forecasts: the two together usually beat either. Each is "
        "weighted by its record."
    )

    weight: float | None = Field(
        None,
        ge=0,
        le=100,
        title="Weight of the official forecast, %",
        description="Blank weighs the two by their past errors.",
    )
