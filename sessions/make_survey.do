* Simulates the survey that comes with statlasso. No real person is in it.
* The result is statlasso/data/examples/survey.dta.

clear
set seed 20240229
quietly {
    set obs 1000
    generate int id = _n
    generate byte district = runiformint(1, 50)
    generate byte region = ceil(district/12.5)
    generate byte age = runiformint(18, 79)
    generate byte female = runiform() < .52
    generate trait = rnormal()
    generate byte education = 1 + irecode(trait/2 + rnormal(), -1, 0, 1)
    generate byte married = runiform() < invlogit((age - 35)/15)
    generate income = round(exp(9.9 + .2*education + rnormal(0, .5)), 100)
    generate interviewer = char(64 + region) + string(mod(district, 9) + 1, "%02.0f")
    generate weight = round(exp(rnormal(0, .3))*(1 + region/10), .01)

    * Answers share one trait. Most are yes or no; every fifth has a scale.
    forvalues j = 1/100 {
        local levels = cond(mod(`j', 25) == 0, 6 + `j'/25*2, 3 + mod(`j', 3))
        if mod(`j', 5) == 0 {
            generate byte q`j' = ceil(`levels'*normal((trait/2 + rnormal())/1.12))
        }
        else {
            generate byte q`j' = trait/2 + rnormal() > (mod(`j', 7) - 3)/4
        }
        label variable q`j' "Question `j'"
    }
    drop trait

    * Each measurement is correlated .5 with the one before.
    generate x1 = rnormal()
    forvalues j = 2/30 {
        generate x`j' = .5*x`=`j' - 1' + rnormal(0, sqrt(.75))
    }
    forvalues j = 1/30 {
        label variable x`j' "Measurement `j'"
    }

    * Unobserved health raises both exercise and the score, so exercise needs z1 and z2.
    generate health = rnormal()
    generate z1 = rnormal()
    generate z2 = rnormal()
    generate exercise = 5 + .8*z1 + .6*z2 + .5*x2 + .7*health + rnormal()
    generate byte treated = runiform() < invlogit(.6*x1 - .5*x3 + .4*q1 - .2)

    * The true effects on the score are 2 for the treatment and .5 for exercise.
    generate score = 50 + 2*treated + .5*exercise + 2*x1 - 1.5*x3 + x7 + 1.5*q1 - 2*q2 ///
        + 1.5*(q5 == 1) - .04*age + female + health + rnormal(0, 2)
    generate byte insured = runiform() < invlogit(.5*treated + .8*x1 - .6*x5 + .7*q3 + (age - 55)/30)
    generate exposure = round(runiform(.5, 2), .1)
    generate int visits = rpoisson(exposure*exp(.5 + .3*treated + .3*x1 - .25*x9 + .3*q4))
    generate lifetime = rexponential(60/exp(-.4*treated + .5*x1 - .4*x11 + (age - 50)/30))
    generate int time = ceil(min(lifetime, runiform(40, 120)))
    generate byte died = lifetime <= time
    drop health lifetime

    foreach v in income education married q7 q10 q33 x12 x20 {
        replace `v' = . if runiform() < .008
    }
    replace income = .a if runiform() < .015
}

label define region 1 "North" 2 "East" 3 "South" 4 "West"
label define education 1 "Primary" 2 "Secondary" 3 "College" 4 "Graduate"
label define yesno 0 "No" 1 "Yes"
label values region region
label values education education
label values female married treated insured died yesno

label variable id "Respondent"
label variable district "Sampling district"
label variable region "Region"
label variable age "Age in years"
label variable female "Female"
label variable education "Highest education"
label variable married "Married"
label variable income "Income; .a is a refusal"
label variable interviewer "Interviewer's code"
label variable weight "Sampling weight"
label variable z1 "Nearness of a park"
label variable z2 "Nearness of a gym"
label variable exercise "Hours of exercise a week"
label variable treated "Took part in the programme"
label variable score "Health score"
label variable insured "Has insurance"
label variable exposure "Years observed"
label variable visits "Visits to a doctor"
label variable time "Months of follow-up"
label variable died "Died during follow-up"

label data "Simulated health survey"
save survey, replace
