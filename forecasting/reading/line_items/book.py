from forecasting.reading.grids.books import Book
from forecasting.reading.grids.upload import Upload
from forecasting.reading.options import Options


def summed_items(upload: Upload, options: Options) -> Book | None:
    return None
