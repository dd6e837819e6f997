"""Stata's .dta files, releases 113 to 121."""

from statlasso.data.io.dta.reader import read_dta
from statlasso.data.io.dta.writer import current_timestamp, write_dta

__all__ = ["current_timestamp", "read_dta", "write_dta"]
