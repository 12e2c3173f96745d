"""Periods, series, events, forecasts and error measures: what the rest is built on."""
