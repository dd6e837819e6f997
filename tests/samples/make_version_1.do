* How version_1.ster and version_1.gph were written. They are never written again:
* they stand for the files that users have, and a new format gets samples of its own.
sysuse survey, clear
keep in 1/200
stset time, failure(died)

regress score age i.region
estimates save version_1
logit insured age
estimates save version_1, append
lasso linear score x1-x4 i.region, grid(8) rseed(1)
estimates save version_1, append
cvplot, saving(version_1)
lasso cox x1-x4, selection(bic, gridminok) grid(8)
estimates save version_1, append
dsregress score treated, controls(x1-x4)
estimates save version_1, append
telasso (score x1-x4) (treated x1-x4)
estimates save version_1, append
irlslasso score x1-x4, lambda(30 10) rseed(1)
estimates save version_1, append
