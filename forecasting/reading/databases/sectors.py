"""Sectors of government overlap, and pay each other, so a download is read for one of them."""

import re

from forecasting.core.phrases import say
from forecasting.reading import vocabulary as words
from forecasting.reading.databases import wording
from forecasting.reading.databases.listing import Listing
from forecasting.reading.messages import as_written, some_quoted
from forecasting.reading.options import Options, by_column
from forecasting.reading.questions import Answer, Question

# Widest first, by the codes of the national accounts and of the OECD, or by name.
_SECTORS = tuple(
    map(
        re.compile,
        (
            r"public sector\b.*",
            r"s13|nes|total|general( government.*)?|gobierno general|administrations publiques",
            r"s1321|central government\W+incl.*",
            r"s1311|fed|(federal|central)\b.*|gobierno central|administration centrale",
            r"s1311b|s13111|budgetary central.*",
            r"s13\w+|socsec|(extra-? ?budgetary|state|regional|local|social security|supra).*",
        ),
    )
)


def _narrowness(texts: tuple[str, ...]) -> int | None:
    """From a sector's name and code. None for the rest of the economy."""
    said = [words.fold(part) for text in texts for part in text.split(":")]
    return next((at for at, s in enumerate(_SECTORS) if any(map(s.fullmatch, said))), None)


def widest_sector(
    listing: Listing, filled: set[int], options: Options
) -> tuple[set[int], list[Question]]:
    """Of the rows that are `filled`, those to read. The user may have picked several sectors."""
    columns = listing.matching(wording.SECTOR)
    picked = set(map(words.fold, by_column(options.keep)))
    if not columns or picked & {listing.names[at] for at in columns}:
        return filled, []
    said = list(zip(*map(listing.texts, columns), strict=True))
    ranks = {each[0]: _narrowness(each) for each in sorted({said[row] for row in filled})}
    sectors = sorted((s for s in ranks if ranks[s] is not None), key=lambda s: ranks[s] or 0)
    if len(sectors) < 2:
        return filled, []
    others = [name for name in ranks if name and name not in sectors]  # such as that of GDP
    labels = list(map(wording.label_in, sectors))
    heading = listing.names[columns[0]]
    answers = tuple(
        Answer(label, {"keep": tuple(f"{heading}={name}" for name in (label, *others))})
        for label in labels
    )
    text = say(
        "The file has several sectors of government, which cannot be added together. The widest, "
        "“{sector}”, was read. Left out: {others}.",
        sector=as_written(labels[0]),
        others=some_quoted(labels[1:]),
    )
    return {row for row in filled if said[row][0] not in sectors[1:]}, [Question(text, "", answers)]
