"""From a series to its forecast: take out events, fit, backtest, add bands, put events back."""
