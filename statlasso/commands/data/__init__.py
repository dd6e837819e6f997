"""Loading, saving and changing data."""
