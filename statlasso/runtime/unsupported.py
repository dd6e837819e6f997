"""Commands that Stata users know and statlasso lacks, so that the error can say which it is."""

from statlasso.errors import StataError

OFFICIAL = """
    about anova areg arima bcskew0 bmaregress bootstrap browse centile cnsreg contrast
    cscript dfbeta didregress dtable edit etable factor fillin findit fp frame frames frlink glm
    gsem h2o heckman hetregress infile infix jackknife joinby lnskew0 lookfor lowess lrtest margins
    marginsplot mata mi mixed mlogit nbreg newey npregress ologit oneway oprobit pca
    permute predictnl putdocx putexcel putmata putpdf pwcompare python qreg ranksum reg3 roccomp
    rotate screeplot sem separate shell simulate split statsby stcurve stdescribe stepwise strate
    streg sts stsplit stsum suest sureg svy svydes svyset table tebalance teffects teoverlap
    testnl tobit tsfill xtdescribe xtlogit xtpoisson xtreg
"""

COMMUNITY = """
    asdoc binscatter coefplot crossfold cvlasso ddml distinct ebalance estout estpost frause
    gcollapse gegen iebaltab ivlasso ivreg2 lasso2 lassologit mdesc outreg2 pdslasso ppmlhdfe
    psmatch2 pystacked randtreat reghdfe rforest ritest rlasso tabout winsor2 xtivreg2
"""

_INSTEAD = {
    "lasso2": "lasso linear, selection(none)",
    "cvlasso": "lasso linear",
    "rlasso": "lasso linear, selection(plugin)",
}


def unsupported_command(name: str) -> StataError | None:
    if name not in (OFFICIAL + COMMUNITY).split():
        return None
    hint = f"the nearest command is {_INSTEAD[name]}" if name in _INSTEAD else None
    return StataError(f"command {name} is not supported by statlasso", 199, hint=hint, word=name)
