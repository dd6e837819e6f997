"""Unpenalized estimators, and what follows any estimator."""
