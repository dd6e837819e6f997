"""Lasso for inference: the ds, po and xpo commands, and telasso."""
