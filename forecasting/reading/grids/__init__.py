"""The first stage: from a file to grids of cells."""
