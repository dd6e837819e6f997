"""Which text counts as a number."""

import re

from statlasso.data.missing import MISSING, MISSING_BY_NAME, number_or_missing

_NUMBER = re.compile(r"[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eEdD][-+]?[0-9]+)?")


def number_in(text: str) -> float | None:
    """Blank text is missing. Unlike Python, Stata reads neither `nan`, `inf` nor `1_000`."""
    text = text.strip()
    if _NUMBER.fullmatch(text):
        return number_or_missing(float(text.replace("d", "e").replace("D", "e")))
    return MISSING_BY_NAME.get(text) if text else MISSING
