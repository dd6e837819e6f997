"""Plots: a plain description of each, and the backends that draw it."""
