"""From a varlist to a model's design: terms, then their named columns, then arrays."""
