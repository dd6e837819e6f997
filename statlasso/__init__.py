"""Run Stata lasso do-files unchanged, and get Stata's numbers."""

from statlasso.errors import StataError
from statlasso.session import Session

__all__ = ["Session", "StataError"]


def load_ipython_extension(shell: object) -> None:
    """Called by `%load_ext statlasso`."""
    from statlasso.frontends.magic import register

    register(shell)
