from pathlib import Path

import pytest
from prompt_toolkit.completion import CompleteEvent
from prompt_toolkit.document import Document

from statlasso.frontends.completion import StataCompleter
from statlasso.frontends.repl import status


def completions(stata, text):
    found = StataCompleter(stata.state).get_completions(Document(text), CompleteEvent())
    return {each.text: each.display_meta_text for each in found}


@pytest.mark.parametrize(
    ("typed", "expected"),
    [
        ("lassok", ["lassoknots"]),
        ("quietly bysort region: summa", ["summarize"]),
        ("estimates rest", ["restore"]),
        ("lasso po", ["poisson"]),
        ("lasso linear score i.reg", ["region"]),
        ("lasso linear score ///\n c.age#i.edu", ["education"]),
        ("summarize age if fem", ["female"]),
        ("lasso linear score x1, sel", ["selection("]),
        ("lasso linear score x1, nol", ["nolog"]),
        ("lasso linear score x1, sel(ad", ["adaptive"]),
        ("lasso linear score x1, sel(cv, fold", ["folds(", "foldvar("]),
        ("lasso linear score x1, grid(9, ra", ["ratio("]),
        ("dsregress score treated, lasso(score, selection(bic, post", ["postselection"]),
        ("dsregress score treated, controls((age) i.(fem", ["female"]),
        ("display $con", ["controls"]),
        ("display `mi", ["mine'"]),
        ("display e(r2_", ["r2_a)"]),
        ("lassocoef sm", ["small"]),
        ("use folder/da", ["data.dta"]),
        ('merge 1:1 id using "fol', ["folder/"]),
    ],
)
def test_completion_knows_its_position(survey, typed, expected):
    Path("folder").mkdir()
    survey(
        "save folder/data\n"
        "global controls age\nlocal mine 1\nregress score age\nestimates store small"
    )
    assert list(completions(survey, typed)) == expected


def test_variables_come_with_their_labels(survey):
    assert completions(survey, "tabulate reg") == {"region": "Region"}


def test_the_status_line(survey):
    survey("drop x* q*\nregress score age")
    assert status(survey.state).startswith(" survey.dta*: 1,000 obs, 20 vars  |  regress score")
