* Lassos and elastic nets for binary outcomes, counts and survival times.

sysuse survey, clear
set seed 1234
global candidates i.(female region q1-q9) age x1-x30

* Who has insurance?
lasso logit insured $candidates, rseed(1234) nolog
estimates store logit
lassoknots
lassoknots, display(cvdevratio devratio bic)
predict chance

lasso probit insured $candidates, selection(plugin)
estimates store probit
lassocoef logit probit, display(coef, postselection) sort(coef)
lassogof logit probit

elasticnet logit insured x1-x30, alpha(0.7 0.8 0.9 1) rseed(1234) nolog
elasticnet probit insured x1-x30, selection(bic) nolog

* Visits to a doctor, over periods of different lengths.
lasso poisson visits $candidates, exposure(exposure) selection(bic) nolog
bicplot
lassocoef, display(coef, penalized eform)
predict expected
predict rate, ir
summarize chance visits expected rate

elasticnet poisson visits x1-x30, alpha(0.1(0.1)1) exposure(exposure) nolog

* A Cox model takes its outcome from stset.
stset time, failure(died)
lasso cox (age i.treated) x1-x30, rseed(1234) nolog
lassoknots, display(nonzero bic)
lassogof, postselection
predict hazard
stcox `e(allvars_sel)', nolog

elasticnet cox x1-x30, nolog
elasticnet cox x1-x30, selection(bic) nolog
