"""Solvers, estimators and random numbers. This layer knows arrays only."""
