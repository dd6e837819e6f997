"""Lasso for prediction and model selection."""
