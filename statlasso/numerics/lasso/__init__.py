"""The one path engine, behind every lasso command.

spec, problem       what to fit, and on which data
selection, plugin   choose a lambda; the entry point is `selection.fit_lasso`
tracing, grids      walk down a grid of lambdas until a rule ends the walk
fits                the full sample and every fold at one lambda; `solvers` picks the kind
screening           which columns a solver works on, with `working_sets`
quadratic           the penalized quadratic problem at the bottom of most of them
pairing             cross-products that two lassos of a cross-fit fold share
results             the immutable outcome
"""
