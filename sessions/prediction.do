* Lassos for prediction: lists of variables, knots, and three ways to choose lambda.

sysuse survey, clear

* Sort the variables by their values, and settle the doubtful ones.
vl set age female region education married income q1-q100 x1-x30, ///
    categorical(5) uncertain(19) dummy nonotes
vl list vluncertain, minimum maximum
vl move vluncertain vlcontinuous
vl create demographics = (female region education married)
vl create factors = vldummy + vlcategorical
vl modify factors = factors - demographics
vl substitute idemographics = i.demographics
vl substitute ifactors = i.factors

* A list made by vl substitute follows its sources when it is rebuilt.
vl modify factors = factors - (q41)
vl move (x22) vlother
vl rebuild

set seed 1234
splitsample, generate(sample) nsplit(2)
label define svalues 1 "Training" 2 "Testing"
label values sample svalues

* Cross-validation, and the path that led to its choice.
lasso linear score ($idemographics) $ifactors $vlcontinuous if sample == 1, rseed(1234) nolog
estimates store cv
lassoknots
lassoknots, alllambdas
lassoknots, display(nonzero osr2 variables)
lassoknots, display(osr2 r2 cvmpe)
lassoknots, display(l1 l2 bic)
cvplot
coefpath

* The knot with the lowest BIC has fewer variables.
lassoknots, display(nonzero osr2 bic)
lassoselect id = 24
estimates store minBIC

lasso linear score ($idemographics) $ifactors $vlcontinuous if sample == 1, ///
    selection(adaptive) rseed(1234) nolog
estimates store adaptive
lassoknots, steps display(nonzero cvmpe)

lassoinfo cv minBIC adaptive
lassocoef cv minBIC adaptive, sort(coef, standardized) nofvlabel
lassogof cv minBIC adaptive, over(sample) postselection

* The square-root lasso's plugin needs no estimate of the error variance.
sqrtlasso score $idemographics $ifactors $vlcontinuous, selection(plugin)
lassoknots, display(nonzero r2 bic)

* How far down its grid a lasso goes.
set seed 1234
lasso linear score x1-x30, stop(1e-6) nolog
lasso linear score x1-x30, stop(0) nolog
lasso linear score x1-x30, selection(cv, strict) nolog
lasso linear score x1-x30, cvtolerance(1e-2) nolog
lasso linear score x1-x30, cvtolerance(0.05) nolog
lasso linear score x1-x30, selection(cv, alllambdas) nolog
lasso linear score x1-x30, selection(cv, alllambdas) stop(0) nolog
