"""Keep the rows that the user picked, and say what there is to pick from."""

from forecasting.core.errors import unknown
from forecasting.core.phrases import say
from forecasting.reading import vocabulary as words
from forecasting.reading.databases import wording
from forecasting.reading.databases.listing import Listing
from forecasting.reading.grids.grid import text_of
from forecasting.reading.hierarchy.panels import are_countries
from forecasting.reading.messages import no_such_value
from forecasting.reading.options import Choices, Options, QuestionError, by_column

FOOTER_CELLS = 2  # a row with no more filled than this is a remark under the table
TOO_LARGE = say("The download is too large to read whole. Pick yours, as in --keep country=Kenya.")
NONE_LEFT = say("No rows are left. Keep more, or leave out less.")


def columns_named(listing: Listing, given: str) -> list[int]:
    """The named column with its twins, so that a code picks as well as a name."""
    name = words.fold(given)
    own = [at for at, heading in enumerate(listing.names) if heading == name]
    if wording.COUNTRY.fullmatch(name):
        own += listing.matching(wording.COUNTRY)
    elif name == "indicator":
        own += [at for pattern in wording.INDICATORS for at in listing.matching(pattern)]
    if not own:
        raise unknown(
            "There is no column “{name}”.",
            given,
            [text_of(cell) for cell in listing.headings if cell != ""],
        )
    return own


def spellings(text: str) -> set[str]:
    code = text.partition(":")[0]
    return set(map(words.fold, (text, code, wording.label_in(text), wording.country_name(text))))


def rows_with(listing: Listing, given: str, values: list[str]) -> set[int]:
    columns = columns_named(listing, given)
    spelt = {text: spellings(text) for at in columns for text in set(listing.texts(at))}
    rows: set[int] = set()
    for value in values:
        if not (meant := {text for text in spelt if words.fold(value) in spelt[text]}):
            raise no_such_value(given, value, sorted(filter(None, spelt)))
        rows |= {i for at in columns for i, text in enumerate(listing.texts(at)) if text in meant}
    return rows


def picked(listing: Listing, options: Options) -> Listing:
    rows = set(range(len(listing.rows)))
    for given, values in by_column(options.keep).items():
        rows &= rows_with(listing, given, values)
    for given, values in by_column(options.leave_out).items():
        rows -= rows_with(listing, given, values)
    if len(rows) == len(listing.rows):
        return listing
    if not rows:
        raise QuestionError(NONE_LEFT, "keep", choices_in(listing))
    return listing.only(sorted(rows))


def choices_in(listing: Listing) -> Choices:
    rows = [row for row in listing.rows if len(row) - row.count("") > FOOTER_CELLS]
    return choices_among(Listing([], listing.headings, rows, listing.is_download))


def choices_among(listing: Listing) -> Choices:
    """Countries must be picked where there are several, and then indicators too."""
    countries = listing.matching(wording.COUNTRY)
    if not countries:
        return Choices()

    def values_of(column: int) -> list[str]:
        return list(filter(None, dict.fromkeys(listing.texts(column))))

    values = {"country": tuple(map(wording.country_name, values_of(countries[0])))}
    for at in listing.indicators[:1]:
        values["indicator"] = tuple(map(wording.label_in, values_of(at)))
    is_panel = "country" in listing.names[countries[0]] or are_countries(set(values["country"]))
    if not (listing.is_download or (is_panel and len(values["country"]) > 1)):
        return Choices()
    to_pick = tuple(values)
    for at in listing.matching(wording.UNIT)[:1]:
        values[text_of(listing.headings[at])] = tuple(values_of(at))
    return Choices(values, to_pick)
