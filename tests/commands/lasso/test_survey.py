"""The bundled survey is what its do-file makes."""

from pathlib import Path

import numpy as np

RECIPE = Path(__file__).parents[3] / "sessions" / "make_survey.do"


def test_the_recipe_reproduces_the_survey(survey):
    bundled = survey.state.data
    survey(f'do "{RECIPE}"\nuse survey.dta, clear')
    made = survey.state.data
    assert list(made.variables) == list(bundled.variables)
    for name in bundled.variables:
        assert np.array_equal(made[name].values(), bundled[name].values()), name
        assert (made[name].label, made.labels_of(name)) == (
            bundled[name].label,
            bundled.labels_of(name),
        )
