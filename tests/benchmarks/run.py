"""Times statlasso and its peers back to back, and prints a Markdown table.

    pip install -e ".[benchmark]"; apt install r-cran-glmnet
    python tests/benchmarks/run.py [WORKLOAD ...]

adelie needs numpy 1, and so an environment of its own: name its Python in ADELIE_PYTHON.
Our time is that of the whole command on loaded data, from parsing to the printed table.
"""

import contextlib
import functools
import io
import multiprocessing
import os
import statistics
import subprocess
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np
import scipy.sparse
import workloads
from measure import measured

from statlasso.numerics.cox import Cox
from statlasso.numerics.families import FAMILIES

HERE = Path(__file__).parent
PEERS = {
    "survey": ["scikit-learn", "adelie", "glmnet"],
    "tall": ["scikit-learn", "adelie"],
    "wide": ["celer", "adelie", "glmnet"],
    "logit": ["adelie", "glmnet"],
    "poisson": ["adelie", "glmnet"],
    "cox": ["scikit-survival", "glmnet"],
    "factors": ["glmnet", "adelie"],
    "crossfit": ["DoubleML"],
    "panel": ["glmnet"],
}


def run_ours(session, command):
    with contextlib.redirect_stdout(io.StringIO()):
        session.run(command + ("" if "," in command else ",") + " rseed(1)")


def problem_arrays(load, session):
    """What a peer is given. Indicators stay codes, and are standardized through `scales`."""
    x, lassos = load.matrix(), session.state.estimates.model.lassos
    is_sparse = scipy.sparse.issparse(x)
    means = np.asarray(x.mean(axis=0))
    scales = np.sqrt(means - means**2) if is_sparse else x.std(axis=0)
    arrays = {
        "x": np.empty(0) if is_sparse else np.asfortranarray((x - means) / scales),
        "codes": load.factors if is_sparse else np.empty(0),
        "scales": scales,
        "family": load.family,
        "y": load.outcomes["y"],
        "time": load.outcomes.get("t", np.empty(0)),
        "lambdas": lassos[0].fit.paths[0].lambdas,
    }
    if load.family not in ("crossfit", "panel"):
        session.run(f"{load.command}, rseed(1) genfolds(cv_fold)", quietly=True)
        return arrays | {"folds": session.state.data["cv_fold"].values()}
    grids = np.zeros((len(load.outcomes), 100))  # those of the first cross-fit fold
    for grid, lasso in zip(grids, lassos, strict=False):
        grid[: len(lasso.fit.paths[0].lambdas)] = lasso.fit.paths[0].lambdas
    session.run("set seed 1\ngenerate double u = runiform()", quietly=True)
    arrays |= {
        "lambdas": grids,
        "folds": (session.state.data["u"].values().argsort().argsort() + 1) % 10,
    }
    if load.family == "crossfit":
        return arrays | {"d": load.outcomes["d"]}
    firms = load.factors[0]
    return arrays | {
        "y": np.array(list(load.outcomes.values())),
        "weights": 1 / np.bincount(firms)[firms],
    }


def optimality_gap(load, arrays, penalty, intercept, b):
    """The largest violation of the optimality conditions, over lambda. `b` fits arrays["x"]."""
    is_sparse, y = not arrays["x"].size, arrays["y"]
    x = load.matrix() if is_sparse else arrays["x"]
    family = Cox(y, arrays["time"], 0 * y) if load.family == "cox" else FAMILIES[load.family](y)
    scores = family.evaluate((x @ b + intercept)[None], np.full((1, len(y)), 1 / len(y)))[1][0]
    slopes = (scores - scores.mean()) @ x / (arrays["scales"] if is_sparse else 1)
    return (
        np.where(b != 0, abs(slopes - penalty * np.sign(b)), abs(slopes) - penalty).max() / penalty
    )


def our_solution(session, arrays):
    fit = session.state.estimates.model.lassos[0].fit
    path, b = fit.paths[0], np.zeros(len(fit.means))
    b[path.columns], intercept = (
        path.coefficients[fit.choice.point],
        path.intercepts[fit.choice.point],
    )
    if not arrays["x"].size:
        b, intercept = b / fit.deviations, intercept - b / fit.deviations @ fit.means
    return path.lambdas[fit.choice.point], intercept, b


def write_problem(arrays, folder):
    """Once for Python, and once as raw doubles for R."""
    np.savez(folder / "problem.npz", **arrays)
    for key in arrays.keys() - {"family"}:
        values = arrays[key].T if key == "x" else arrays[key]
        np.ascontiguousarray(values, float).tofile(folder / f"{key}.bin")


def run_peer(peer, family, folder):
    """The setting that was quickest and its figures, or None if the peer is missing."""
    python = os.environ.get("ADELIE_PYTHON", sys.executable) if peer == "adelie" else sys.executable
    call = (
        ["Rscript", HERE / "glmnet.R", folder, family]
        if peer == "glmnet"
        else [python, HERE / "peers.py", peer, folder]
    )
    try:
        setting = subprocess.run(call, capture_output=True, text=True, check=True).stdout.strip()
    except (OSError, subprocess.CalledProcessError) as error:
        print(f"{peer}: {getattr(error, 'stderr', error)}"[-400:], file=sys.stderr)
        return None
    return setting, np.loadtxt(folder / "result.txt")


def warmed_up(name, row_multiple=1):
    """A workload and its session, after a smaller run has loaded the solver."""
    small = workloads.make(name, 0.3)
    run_ours(small.session(), small.command)
    load = workloads.make(name, row_multiple)
    return load, load.session()


def in_new_process(function, *arguments):
    """What an earlier workload left in the heap would distort the next one's peak."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as fresh:
        return fresh.submit(function, *arguments).result()


def compare(name):
    load, session = warmed_up(name)
    time_ours = functools.partial(measured, lambda: run_ours(session, load.command))
    _, seconds, memory = time_ours()
    arrays, is_single = problem_arrays(load, session), load.family not in ("crossfit", "panel")
    our_times, results = [seconds], {}
    with tempfile.TemporaryDirectory() as folder:
        write_problem(arrays, Path(folder))
        for peer in PEERS[name]:
            results[peer] = run_peer(peer, load.family, Path(folder))
            our_times.append(time_ours()[1])  # between the peers, since a machine's speed drifts
    ours = statistics.median(our_times)

    def row(who, seconds, memory, penalty, intercept, b):
        gap = optimality_gap(load, arrays, penalty, intercept, b) if is_single else np.nan
        figures = f"{seconds:.3f} | {seconds / ours:.1f} | {memory:.0f} | {gap:.0e} | {penalty:.4g}"
        print(f"| {name} | {who} | {figures} |".replace("nan", ""), flush=True)

    solution = our_solution(session, arrays) if is_single else [np.nan] * 3
    row("**statlasso**", ours, memory, *solution)
    for peer, result in results.items():
        if result:
            row(f"{peer} ({result[0]})", *result[1][:4], result[1][4:])
        else:
            print(f"| {name} | {peer}: missing | | | | | |", flush=True)


if __name__ == "__main__":
    print("| Workload | Program | Seconds | Ratio | Peak MB | Gap | Lambda |")
    print("|---|---|--:|--:|--:|--:|--:|", flush=True)
    for name in sys.argv[1:] or workloads.NAMES:
        in_new_process(compare, name)
