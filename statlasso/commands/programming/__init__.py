"""Macros, control flow, do-files and settings."""
