"""`reshape long` and `reshape wide`."""
