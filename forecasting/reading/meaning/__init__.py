"""The third stage: from a table to series, their tree, events and official forecasts."""
