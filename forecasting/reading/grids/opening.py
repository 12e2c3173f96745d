"""The top of a file as cells, quickly, however large the file and whether or not it can be read."""

from forecasting.core.errors import FiscastError
from forecasting.reading.grids.archives import large_text
from forecasting.reading.grids.books import Book, open_book, reported_damage
from forecasting.reading.grids.upload import Upload
from forecasting.reading.options import Options

_TEXT_BYTES = 2**18  # some hundreds of rows, even of a wide table


def _shortened(upload: Upload) -> Upload:
    """Plain text can be cut at the end of a line. Workbooks and markup cannot."""
    with reported_damage(upload.name):
        if text := large_text(upload):
            return Upload(text.name, text.opening)
    start = upload.content[:_TEXT_BYTES]
    is_plain = b"\0" not in start and not start.lstrip(b"\xef\xbb\xbf \r\n").startswith(b"<")
    if len(upload.content) <= _TEXT_BYTES or not is_plain or upload.is_pdf:
        return upload
    return Upload(upload.name, start.rpartition(b"\n")[0] or start)


def opening_of(upload: Upload, options: Options) -> Book | None:
    """None if not even cells can be made out; reading the file then says why."""
    how = Options(encoding=options.encoding, separator=options.separator, hidden=options.hidden)
    how = how.but(page=options.page)
    try:
        return open_book(_shortened(upload), how)
    except FiscastError:
        return None
