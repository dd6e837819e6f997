"""Variable lists: global macros that are saved with the data."""
