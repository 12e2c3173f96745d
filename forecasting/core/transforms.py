"""Transforms that steady a variance which grows with the level."""

from typing import Literal

import numpy as np

from forecasting.core.arrays import Floats

Transform = Literal["none", "log", "square-root", "cube-root"]


def forward(values: Floats, transform: Transform) -> Floats:
    if transform == "none":
        return values
    return {"log": np.log, "square-root": np.sqrt, "cube-root": np.cbrt}[transform](values)


def back(values: Floats, transform: Transform) -> Floats:
    """The inverse. It maps a median to a median, so no bias correction is made."""
    if transform == "log":
        return np.exp(np.minimum(values, 230))
    if transform == "square-root":
        return np.maximum(values, 0) ** 2
    return values**3 if transform == "cube-root" else values
