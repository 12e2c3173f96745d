from forecasting.reading.grids.grid import Grid
from forecasting.reading.options import Options


def as_stated(grid: Grid, options: Options) -> Grid:
    return grid
