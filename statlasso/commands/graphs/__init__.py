"""Graphs in general: their options, storage and export."""
