"""Scalars and matrices."""
