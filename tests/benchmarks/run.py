"""Times statlasso beside scikit-learn's LassoCV:  python tests/benchmarks/run.py [WORKLOAD ...]

Ours is the whole command on loaded data, from parsing to the printed table. The peer gets all
cores, standardized columns, our folds, and our grid cut where we stopped.
"""

import argparse
import contextlib
import io
import statistics
import time

import numpy as np
import workloads
from sklearn.linear_model import LassoCV
from sklearn.model_selection import PredefinedSplit


def median_seconds(task, repeats):
    task()  # compiles, and warms the caches
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        task()
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def compare(name, repeats):
    load = workloads.make(name)
    session = load.session()

    def ours():
        with contextlib.redirect_stdout(io.StringIO()):
            session.run(f"{load.command}, rseed(1)")

    our_seconds = median_seconds(ours, repeats)
    session.run(f"{load.command}, rseed(1) genfolds(fold)", quietly=True)
    lambdas = session.state.estimates.model.lasso.fit.paths[0].lambdas
    folds = PredefinedSplit(session.state.data["fold"].values())
    x = load.matrix()
    x = np.asfortranarray((x - x.mean(axis=0)) / x.std(axis=0))
    peer = LassoCV(alphas=lambdas, cv=folds)
    peer_seconds = min(
        median_seconds(lambda n=n: peer.set_params(n_jobs=n).fit(x, load.outcomes["y"]), repeats)
        for n in (1, -1)
    )
    print(
        f"{name:8} ours {our_seconds:.3f} s, lambda {session.state.e['lambda_sel']:.5f}   "
        f"LassoCV {peer_seconds:.3f} s, lambda {peer.alpha_:.5f}   "
        f"ratio {peer_seconds / our_seconds:.1f}"
    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", default=["survey", "tall"], metavar="WORKLOAD")
    parser.add_argument("--repeats", type=int, default=3)
    call = parser.parse_args()
    for name in call.names:
        compare(name, call.repeats)
