"""Bias, and coverage of the 95% interval, for the twelve inference commands.

    python tests/benchmarks/simulation.py [DRAWS]

Each draw has 400 rows and 350 AR(1) controls, of which three confound. In the clustered design,
200 pairs of rows share half the variance of every control and of every error.
"""

import sys
from concurrent.futures import ProcessPoolExecutor

import numpy as np
import pandas as pd
from scipy.special import expit, ndtr, pdtr

from statlasso import Session, StataError

N_ROWS, N_CONTROLS, EFFECT = 400, 350, 0.25
OUTCOMES = {"regress": "y", "logit": "success", "poisson": "count"}
COMMANDS = {
    **{
        scheme + model: f"{scheme}{model} {outcome} d, controls(x*)"
        for model, outcome in OUTCOMES.items()
        for scheme in ("ds", "po", "xpo")
    },
    **{
        name: f"{name} yiv (endogenous = z1-z10), controls(x*)"
        for name in ("poivregress", "xpoivregress")
    },
    "telasso": "telasso (yt x*) (t x*),",
}


def simulate(random, cluster_size):
    clusters = np.arange(N_ROWS) // cluster_size

    def normal(*shape):
        shared = random.standard_normal((N_ROWS // cluster_size, *shape))[clusters]
        return (shared + random.standard_normal((N_ROWS, *shape))) / np.sqrt(2)

    x, z = normal(N_CONTROLS), normal(10)
    for j in range(1, N_CONTROLS):
        x[:, j] = 0.5 * x[:, j - 1] + np.sqrt(0.75) * x[:, j]
    confounding = x[:, 0] + x[:, 10] + x[:, 20]
    d, error = 0.6 * confounding + normal(), normal()
    endogenous = 0.6 * confounding + z[:, 0] + z[:, 1] + 0.6 * error + normal()
    t = ndtr(normal()) < expit(0.7 * confounding)
    rates = np.exp(EFFECT * d + 0.3 * confounding)
    columns = {
        "g": clusters,
        "d": d,
        "y": EFFECT * d + 0.8 * confounding + error,
        "success": ndtr(normal()) < expit(EFFECT * d + 0.8 * confounding),
        "count": (pdtr(np.arange(400), rates[:, None]) < ndtr(normal())[:, None]).sum(axis=1),
        "endogenous": endogenous,
        "yiv": EFFECT * endogenous + 0.8 * confounding + error,
        "t": t,
        "yt": EFFECT * t + 0.8 * confounding + error,
    }
    columns |= {f"x{j}": each for j, each in enumerate(x.T, 1)}
    return pd.DataFrame(columns | {f"z{j}": each for j, each in enumerate(z.T, 1)})


def one_draw(seed):
    stata, rows = Session(), []
    stata.run("set processors 1")
    for design, size, variance in (("independent", 1, "robust"), ("clustered", 2, "cluster g")):
        stata.pdataframe_to_data(simulate(np.random.default_rng([seed, size]), size), force=True)
        for name, command in COMMANDS.items():
            folds = "xfolds(5)" * name.startswith("xpo")
            try:
                stata.run(f"{command} {folds} vce({variance}) rseed({seed})", quietly=True)
            except StataError:
                rows.append((name, design, np.nan, np.nan))
            else:
                b, v = (stata.state.e[key].values[0, 0] for key in "bV")
                rows.append((name, design, b - EFFECT, np.sqrt(v)))
    return rows


def main(n_draws):
    with ProcessPoolExecutor() as pool:
        rows = [row for draw in pool.map(one_draw, range(n_draws)) for row in draw]
    frame = pd.DataFrame(rows, columns=["command", "design", "error", "se"])
    print("| Command | Design | Bias | SD | Mean SE | Coverage | Failed |")
    print("|---|---|--:|--:|--:|--:|--:|")
    for (name, design), own in frame.groupby(["command", "design"], sort=False):
        done = own.dropna()
        coverage = (done.error.abs() < 1.959964 * done.se).mean()
        figures = f"{done.error.mean():.3f} | {done.error.std():.3f} | {done.se.mean():.3f}"
        print(f"| {name} | {design} | {figures} | {coverage:.1%} | {len(own) - len(done)} |")


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 500)
