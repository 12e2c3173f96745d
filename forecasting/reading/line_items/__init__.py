"""Files with many rows for each line and year, which are added up as they are read."""
