* What did the programme do to the health score? In the simulated survey, the truth is 2.

sysuse survey, clear
global controls age female i.(region education q1-q40) x1-x30

* Those who took part differ from the rest, so a plain comparison misleads.
regress score i.treated, vce(robust)

* Double selection chooses the controls that predict the score or the treatment.
dsregress score i.treated, controls($controls)
estimates store plugin
lassocoef (., for(score)) (., for(1.treated))

* Sensitivity to the selection rule: cross-validation keeps many more controls.
dsregress score i.treated, controls($controls) selection(cv) rseed(1234)
estimates store cv
lassoinfo

* Sensitivity to one lambda: move the score's lasso up its path, and estimate again.
lassoknots, for(score)
lassoselect id = 20, for(score)
dsregress, reestimate
estimates store moved

* Sensitivity to the estimator: cross-fitting, over three different splits.
xporegress score i.treated, controls($controls) xfolds(5) resample(3) rseed(1234) nolog
estimates store crossfit

estimates table plugin cv moved crossfit, se b(%9.3f)

* The average treatment effect, with a model for the outcome and one for the treatment.
telasso (score $controls) (treated $controls), nolog

* Exercise shares an unobserved cause with the score, so it needs instruments. The truth is .5.
poivregress score (exercise = z1 z2), controls($controls) vce(cluster district)
