"""The one model of the budget. `results.evaluate` is the only way to get a figure."""
