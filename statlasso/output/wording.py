"""Phrases that several commands share."""


def counted(count: int, noun: str) -> str:
    """`1 missing value`, `4,711 missing values`."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
