"""The second stage: from a grid to a table of labelled, dated amounts."""
