"""The lasso of Genstat's RLASSO procedure."""
