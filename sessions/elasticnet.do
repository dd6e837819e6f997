* Elastic nets and ridge regression, beside the lasso.

sysuse survey, clear
set seed 1234

* Cross-validation chooses alpha as well as lambda.
elasticnet linear score x1-x30, nolog
elasticnet linear score x1-x30, alpha(0.1(0.1)1) nolog
elasticnet linear score (x1 x2) x3-x30, alpha(0.1(0.1)1) nolog
elasticnet linear score x1-x30, alpha(0.1(0.1)1) selection(cv, alllambdas) nolog
elasticnet linear score x1-x30, alpha(0.1(0.1)1) stop(0) nolog

* Fit on one half, and judge by the other.
splitsample, generate(sample) nsplit(2) rseed(1234)
label define svalues 1 "Training" 2 "Testing"
label values sample svalues
global candidates i.(female region education married q1-q100) age income x1-x30

elasticnet linear score $candidates if sample == 1, rseed(1234) nolog
elasticnet linear score $candidates if sample == 1, rseed(1234) alpha(0.1 0.2 0.3) nolog
estimates store elasticnet
cvplot
lassoknots, display(nonzero cvmp osr2)

* Ridge is alpha = 0.
elasticnet linear score $candidates if sample == 1, rseed(1234) alpha(0) nolog
estimates store ridge
cvplot

lasso linear score $candidates if sample == 1, rseed(1234) nolog
estimates store lasso

lassogof elasticnet ridge lasso, over(sample)
lassogof lasso, over(sample) postselection
