"""Stata's random numbers."""

from statlasso.numerics.random.generator import Generator

__all__ = ["Generator"]
