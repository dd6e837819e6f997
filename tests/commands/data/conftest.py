import numpy as np
import pandas as pd
import pytest

from statlasso.data.missing import MISSING, missing_name


@pytest.fixture
def enter(stata):
    """Replaces the data with rows that are typed as for `input`."""

    def make(variables, *rows):
        stata("\n".join(["clear", f"input {variables}", *map(str, rows), "end"]))

    return make


@pytest.fixture
def values(stata):
    """A variable as a list, with missing values by their names."""

    def read(name):
        column = stata.column(name).tolist()
        return [v if isinstance(v, str) or v < MISSING else missing_name(v) for v in column]

    return read


@pytest.fixture
def numbers(stata):
    """A variable as pandas holds it, with NaN for missing values."""
    return lambda name: np.where(stata.column(name) < MISSING, stata.column(name), np.nan)


@pytest.fixture
def panel(stata):
    """Shuffled rows of 40 firms, with missing values and ties. Returns the same for pandas."""
    rng = np.random.default_rng(7)
    frame = pd.DataFrame(
        {
            "firm": np.repeat(np.arange(1, 41), 6),
            "year": np.tile(np.arange(2001, 2007), 40),
            "sector": np.repeat(rng.choice(["farm", "mine", "Shop", "énergie"], 40), 6),
            "x": np.where(rng.random(240) < 0.15, np.nan, rng.normal(size=240)),
            "k": rng.integers(-3, 4, 240),
            "w": rng.integers(1, 5, 240),
        }
    )
    frame = frame.sample(frac=0.9, random_state=1).reset_index(drop=True)
    stata.session.pdataframe_to_data(frame)
    return frame
