"""Fiscast: revenue and spending forecasts for budget offices.

The names in `__all__` are the public API. The subpackages are internal and may change.
"""

from forecasting.api.functions import (
    backtest,
    changes,
    explain,
    forecast,
    framework,
    list_methods,
    microsim,
    monitor,
    read,
    report,
    review_accuracy,
    solve_macro,
)
from forecasting.api.project import Project
from forecasting.core.errors import FiscastError, FiscastWarning

__all__ = [
    "FiscastError",
    "FiscastWarning",
    "Project",
    "backtest",
    "changes",
    "explain",
    "forecast",
    "framework",
    "list_methods",
    "microsim",
    "monitor",
    "read",
    "report",
    "review_accuracy",
    "solve_macro",
]
