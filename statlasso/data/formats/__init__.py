"""Stata's display formats."""

from statlasso.data.formats.base import Format
from statlasso.data.formats.numbers import macro_text
from statlasso.data.formats.parsing import formatted, parse_format

__all__ = ["Format", "formatted", "macro_text", "parse_format"]
