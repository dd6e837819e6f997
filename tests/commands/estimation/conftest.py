import numpy as np
import pytest


@pytest.fixture
def frame(survey):
    """The survey, with whole weights in `copies`, in double precision."""
    survey("generate copies = 1 + mod(id, 3)")
    names = "score treated age x1 x2 z1 z2 exercise insured visits exposure region district female"
    return survey.session.pdataframe_from_data(f"{names} weight copies").astype(float)


@pytest.fixture
def agrees(survey):
    """Compares e(b) and the standard errors with those of a statsmodels fit."""

    def check(fit, factor=1.0):
        results = survey.state.estimates.results
        errors = np.sqrt(np.diag(results["V"].values))
        b, errors = results["b"].values[0][errors > 0], errors[errors > 0]
        assert np.roll(b, 1) == pytest.approx(np.asarray(fit.params), rel=1e-6)
        assert np.roll(errors, 1) == pytest.approx(np.asarray(fit.bse) * factor**0.5, rel=1e-6)

    return check
