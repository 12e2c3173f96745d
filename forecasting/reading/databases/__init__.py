"""Downloads from international databases: many countries and indicators, with projections."""
