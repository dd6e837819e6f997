"""Bias, and coverage of the 95% interval, for the twelve inference commands.

    python tests/benchmarks/simulation.py [--draws 500] [--rows 400] [COMMAND ...]

Each draw has 350 AR(1) controls, of which three confound. In the clustered design,
pairs of rows share half the variance of every control and of every error. The oracle is
the same command, given the three confounders and nothing to select.
"""

import argparse
import functools
from concurrent.futures import ProcessPoolExecutor

import numpy as np
import pandas as pd
from scipy.special import expit, ndtr, pdtr

from statlasso import Session, StataError

N_CONTROLS, EFFECT = 350, 0.25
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


def simulate(random, n_rows, cluster_size):
    clusters = np.arange(n_rows) // cluster_size

    def normal(*shape):
        shared = random.standard_normal((n_rows // cluster_size, *shape))[clusters]
        return (shared + random.standard_normal((n_rows, *shape))) / np.sqrt(2)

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


def one_draw(names, n_rows, seed):
    stata, rows = Session(), []
    stata.run("set processors 1")
    for design, size, variance in (("independent", 1, "robust"), ("clustered", 2, "cluster g")):
        random = np.random.default_rng([seed, size])
        stata.pdataframe_to_data(simulate(random, n_rows, size), force=True)
        for name in names:
            options = "xfolds(5)" * name.startswith("xpo") + f" vce({variance}) rseed({seed})"
            selecting, knowing = (
                error_and_se(stata, f"{COMMANDS[name].replace('x*', controls)} {options}")
                for controls in ("x*", "(x1 x11 x21)")
            )
            rows.append((name, design, *selecting, *knowing))
    return rows


def error_and_se(stata, command):
    try:
        stata.run(command, quietly=True)
    except StataError:
        return np.nan, np.nan
    b, v = (stata.state.e[key].values[0, 0] for key in "bV")
    return b - EFFECT, np.sqrt(v)


def coverage(errors, standard_errors):
    return (errors.abs() < 1.959964 * standard_errors)[errors.notna()].mean()


def main(names, n_rows, n_draws):
    with ProcessPoolExecutor() as pool:
        draws = pool.map(functools.partial(one_draw, names, n_rows), range(n_draws))
        rows = [row for draw in draws for row in draw]
    frame = pd.DataFrame(rows, columns=["command", "design", "error", "se", "oracle", "oracle_se"])
    print("| Command | Design | Bias | SD | Mean SE | Coverage | Oracle | Failed |")
    print("|---|---|--:|--:|--:|--:|--:|--:|")
    for (name, design), own in frame.groupby(["command", "design"]):
        figures = f"{own.error.mean():.3f} | {own.error.std():.3f} | {own.se.mean():.3f}"
        shares = f"{coverage(own.error, own.se):.1%} | {coverage(own.oracle, own.oracle_se):.1%}"
        print(f"| {name} | {design} | {figures} | {shares} | {own.error.isna().sum()} |")


if __name__ == "__main__":
    parser = argparse.ArgumentParser()
    parser.add_argument("commands", nargs="*", default=list(COMMANDS))
    parser.add_argument("--rows", type=int, default=400)
    parser.add_argument("--draws", type=int, default=500)
    call = parser.parse_args()
    main(call.commands, call.rows, call.draws)
