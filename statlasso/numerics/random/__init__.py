"""Stata's random numbers, draw for draw.

Most of the rules were decoded from Stata's output by the RCraft project
(github.com/nu-stats/rcraft).
"""

from statlasso.numerics.random.generator import Generator, Request
from statlasso.numerics.random.kinds import Variate

__all__ = ["Generator", "Request", "Variate"]
