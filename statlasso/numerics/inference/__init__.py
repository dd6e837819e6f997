"""Inference after selection. An estimator is a scheme, whose nuisance functions lassos learn.

learning     the lassos of one training sample, and their unpenalized refits
schemes      double selection and partialing out, for every family and for instruments
treatment    augmented inverse-probability weighting
moments      solves a scheme's estimating equations, and gives their variance
cross_fit    runs a scheme on the whole sample, or fold by fold and resample by resample
"""
