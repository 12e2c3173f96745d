"""From the file a person has to series, events and official forecasts."""
