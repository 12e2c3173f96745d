"""Compile the inner loops, or load them from the disk cache, before anybody waits for them."""

import numpy as np

from forecasting.core.periods import Calendar
from forecasting.methods.auto.method import Auto
from forecasting.methods.contract import History


def warm_up() -> None:
    values = 100 + np.arange(48.0) + np.resize([3.0, -1, 4, -6, 2], 48)
    Auto().run(History(values, np.ones(48, bool), Calendar(12), 0), 12)
