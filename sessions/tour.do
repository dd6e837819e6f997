* A tour of statlasso, on a simulated survey that comes with it.

sysuse survey, clear
summarize score age income
tabulate region

* Hold back a quarter of the rows, to judge the predictions by.
splitsample, generate(sample) split(3 1) rseed(1234)
label define sample 1 "Training" 2 "Testing"
label values sample sample

* Least squares on everything is the model to beat.
global candidates i.(region education married q1-q100) income x1-x30
quietly regress score age female $candidates if sample == 1
estimates store ols

* Age and sex are always included. Cross-validation chooses among the rest.
lasso linear score (age female) $candidates if sample == 1, rseed(1234) nolog
estimates store cv

* The plugin rule selects fewer variables, and needs no random folds.
lasso linear score (age female) $candidates if sample == 1, selection(plugin)
estimates store plugin
lassocoef, display(coef, postselection)

elasticnet linear score (age female) $candidates if sample == 1, rseed(1234) nolog
estimates store enet

* Least squares fits the training rows best, and the testing rows worst.
lassogof ols cv plugin enet, over(sample)

estimates restore cv
predict fitted
summarize score fitted if sample == 2
