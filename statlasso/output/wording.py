"""Phrases that several commands share."""

import textwrap


def counted(count: int, noun: str) -> str:
    """`1 missing value`, `4,711 missing values`."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def note(text: str, width: int = 78) -> str:
    """A paragraph that begins `note: ` or `Note: `, with its further lines indented."""
    return textwrap.fill(
        text, width, subsequent_indent=" " * 6, break_long_words=False, break_on_hyphens=False
    )
