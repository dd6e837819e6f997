* The lasso by reweighted least squares, as in Genstat's RLASSO procedure.

sysuse survey, clear

* Generalized cross-validation chooses among the lambdas.
irlslasso score i.region age x1-x9, lambda(2000 1000 500 200 100 50 20 10 5 0) rseed(1234) ///
    print(crossvalidation best) plot(coefficients correlation)

* A bootstrap at the best lambda gives the precision of the fitted values.
predict fitted
predict error, stdp
predict low, lower
predict high, upper
list score fitted error low high in 1/5

* Held-out folds can choose instead.
irlslasso score i.region age x1-x9, lambda(200 100 50 20 10) selection(cv, folds(5)) reps(0) ///
    rseed(1234) print(progress crossvalidation)

* Its lambda is N times that of lasso linear.
irlslasso score x1-x4, lambda(100) reps(0) tolerance(1e-10) print(correlation best)
quietly lasso linear score x1-x4, lambda(.1) selection(none)
lassoselect id = 1
lassocoef, display(coef, penalized) nolegend
