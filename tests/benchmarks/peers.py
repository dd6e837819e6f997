"""Runs one Python peer on the arrays that run.py left in a folder:  peers.py PEER FOLDER

A peer gets standardized columns for nothing, our folds, our grid cut where we stop, every core,
and its own default tolerance. It writes its time, memory, lambda and coefficients.
"""

import os
import sys
import warnings
from functools import partial
from pathlib import Path

import numpy as np
from joblib import Parallel, delayed
from measure import measured
from scipy import sparse

CORES = os.cpu_count()


def splits(folds):
    return [(np.flatnonzero(folds != k), np.flatnonzero(folds == k)) for k in np.unique(folds)]


def scikit_learn(x, y, folds, lambdas, **_):
    from sklearn.linear_model import LassoCV

    for n_jobs in (None, CORES):  # BLAS's threads, or one for each fold
        yield (
            f"n_jobs={n_jobs}",
            lambda n_jobs=n_jobs: _chosen(
                LassoCV(alphas=lambdas, cv=splits(folds), n_jobs=n_jobs).fit(x, y)
            ),
        )


def celer(x, y, folds, lambdas, **_):
    """Its own LassoCV does not start under scikit-learn 1.9, so its path function is called."""
    from celer import celer_path

    def path(rows):
        own, means = np.asfortranarray(x[rows]), x[rows].mean(axis=0)
        own -= means
        betas = celer_path(
            own, y[rows] - y[rows].mean(), "lasso", alphas=lambdas, tol=1e-4, prune=1
        )[1].T
        return betas, y[rows].mean() - betas @ means

    def loss(rows, betas, intercepts):
        return ((betas @ x[rows].T + intercepts[:, None] - y[rows]) ** 2).sum(axis=1)

    for backend in ("threading", "loky"):
        yield backend, lambda backend=backend: _cross_validated(path, loss, folds, lambdas, backend)


def _chosen(model):
    return model.alpha_, model.coef_, model.intercept_


def _cross_validated(path, loss, folds, lambdas, backend):
    """`path(rows)` gives the coefficients and intercepts of each lambda. Folds share the cores."""
    parts = splits(folds)
    samples = [np.arange(len(folds)), *(train for train, _ in parts)]
    whole, *fits = Parallel(CORES, backend, mmap_mode="c")(map(delayed(path), samples))
    losses = [loss(test, *fit) for (_, test), fit in zip(parts, fits, strict=True)]
    length = min(len(whole[0]), *map(len, losses))
    best = np.argmin(sum(each[:length] for each in losses))
    return lambdas[best], whole[0][best], whole[1][best]


def adelie(x, y, folds, lambdas, family, codes, scales, **_):
    import adelie as ad

    glm = {"linear": "gaussian", "logit": "binomial", "poisson": "poisson"}[str(family)]
    options = {"lmda_path": lambdas, "early_exit": False, "progress_bar": False}

    def run(kind, table, scales, backend):
        def path(table, rows):
            weights = np.bincount(rows, minlength=len(y)) / len(rows)
            matrix, model = (
                getattr(ad.matrix, kind)(table),
                getattr(ad.glm, glm)(y, weights=weights),
            )
            state = ad.grpnet(matrix, model, penalty=scales, **options)
            return state.betas.toarray(), state.intercepts

        def loss(rows, betas, intercepts):
            if len(codes):
                starts = np.cumsum([0, *(codes.max(axis=1) + 1)])[:-1]
                eta = sum(
                    betas[:, start + own[rows]] for start, own in zip(starts, codes, strict=True)
                )
            else:
                eta = betas @ x[rows].T
            eta += intercepts[:, None]
            cumulant = {
                "linear": lambda: eta**2 / 2,
                "logit": lambda: np.logaddexp(0, eta),
                "poisson": lambda: np.exp(eta),
            }
            return (cumulant[str(family)]() - y[rows] * eta).sum(axis=1)

        return _cross_validated(partial(path, table), loss, folds, lambdas, backend)

    if len(codes):  # its one-hot matrix serves the group lasso only, and refuses single levels
        rows = np.arange(len(y))
        table = sparse.hstack([sparse.csc_matrix((np.ones(len(y)), (rows, c))) for c in codes])
        yield "sparse, loky", partial(run, "sparse", table, scales, "loky")
        return
    # It holds the GIL, so only processes give it every core. On a small job they may not pay.
    for backend in ("loky", "threading") if x.size < 1_000_000 else ("loky",):
        yield f"naive, {backend}", partial(run, "dense", x, None, backend)
        if family == "linear" and len(x) > x.shape[1]:
            task = partial(_adelie_covariance, ad, x, y, folds, lambdas, options, backend)
            yield f"covariance, {backend}", task


def _adelie_covariance(ad, x, y, folds, lambdas, options, backend):
    def path(x, rows):
        own = x[rows]
        means = own.mean(axis=0)
        gram = np.asfortranarray(own.T @ own / len(rows) - np.outer(means, means))
        linear = (y[rows] - y[rows].mean()) @ own / len(rows)
        betas = ad.gaussian_cov(
            ad.matrix.dense(gram, method="cov"), linear, **options
        ).betas.toarray()
        return betas, y[rows].mean() - betas @ means

    def loss(rows, betas, intercepts):
        return ((betas @ x[rows].T + intercepts[:, None] - y[rows]) ** 2).sum(axis=1)

    return _cross_validated(partial(path, x), loss, folds, lambdas, backend)


def scikit_survival(x, y, folds, lambdas, time, **_):
    from sksurv.linear_model import CoxnetSurvivalAnalysis
    from sksurv.util import Surv

    outcome, latest_first = Surv.from_arrays(y > 0, time), np.argsort(-time)

    def path(x, outcome):
        return CoxnetSurvivalAnalysis(alphas=lambdas, l1_ratio=1).fit(x, outcome).coef_

    def deviance(eta, rows):
        rows = latest_first[np.isin(latest_first, rows)]
        return y[rows] @ (np.log(np.cumsum(np.exp(eta[rows]), axis=0)) - eta[rows])

    def run(backend):
        samples = [np.arange(len(y)), *(train for train, _ in splits(folds))]
        whole, *fits = Parallel(CORES, backend)(delayed(path)(x[s], outcome[s]) for s in samples)
        length = min(each.shape[1] for each in (whole, *fits))
        etas = (x @ each[:, :length] for each in fits)
        added = (
            deviance(eta, samples[0]) - deviance(eta, s)
            for eta, s in zip(etas, samples[1:], strict=True)
        )
        best = np.argmin(sum(added))
        return lambdas[best], whole[:, best], 0.0

    for backend in ("threading", "loky"):
        yield backend, lambda backend=backend: run(backend)


def doubleml(x, y, folds, lambdas, d, **_):
    from doubleml import DoubleMLData, DoubleMLPLR
    from sklearn.linear_model import LassoCV

    def run(n_jobs):
        learners = (LassoCV(alphas=each[each > 0], cv=10) for each in lambdas)
        model = DoubleMLPLR(
            DoubleMLData.from_arrays(x, y, d), *learners, draw_sample_splitting=False
        )
        model.set_sample_splitting(splits(folds)).fit(n_jobs_cv=n_jobs)
        return np.nan, model.coef, 0.0

    for n_jobs in (None, CORES):
        yield f"n_jobs={n_jobs}", lambda n_jobs=n_jobs: run(n_jobs)


PEERS = {
    "scikit-learn": scikit_learn,
    "celer": celer,
    "adelie": adelie,
    "scikit-survival": scikit_survival,
    "DoubleML": doubleml,
}


def main(name, folder):
    warnings.simplefilter("ignore")
    arrays = dict(np.load(folder / "problem.npz"))
    runs = {setting: measured(task) for setting, task in PEERS[name](**arrays)}
    setting = min(runs, key=lambda each: runs[each][1])
    (penalty, coefficients, intercept), seconds, memory = runs[setting]
    np.savetxt(folder / "result.txt", [seconds, memory, penalty, intercept, *coefficients])
    print(setting)


if __name__ == "__main__":
    main(sys.argv[1], Path(sys.argv[2]))
