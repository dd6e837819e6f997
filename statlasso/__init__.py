"""Run Stata lasso do-files unchanged, and get Stata's numbers."""

from statlasso.errors import StataError
from statlasso.session import Session

__all__ = ["Session", "StataError"]
