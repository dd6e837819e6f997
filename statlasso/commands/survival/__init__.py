"""Survival-time data."""
