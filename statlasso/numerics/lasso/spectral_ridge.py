"""A ridge path from one eigendecomposition of each fit's cross-products.

A new lambda changes every diagonal entry, so a Cholesky factor would have to be made anew. With
the unpenalized columns partialed out, and D the penalty weights, D^(-1/2) G D^(-1/2) = V E V', and
b = D^(-1/2) V inverse(E + lambda) V' D^(-1/2) c at any lambda.
"""

from typing import NamedTuple

import numpy as np

from statlasso.numerics.arrays import Floats
from statlasso.numerics.symmetric import InOrderCholesky
from statlasso.numerics.workers import Workers

_FEWEST_COLUMNS = 64
_WIDEST_SPREAD = 1e3  # of the penalty weights; beyond it, small eigenvalues lose their digits


def suits_spectral_ridge(l2: Floats) -> bool:
    penalties = l2[l2 > 0]
    return len(penalties) >= _FEWEST_COLUMNS and penalties.max() < _WIDEST_SPREAD * penalties.min()


class _Spectrum(NamedTuple):
    """b = start + directions (targets / (values + lambda))"""

    values: Floats
    targets: Floats
    directions: Floats
    start: Floats


class SpectralRidge:
    """Serves every multiple of the penalties `l2`."""

    def __init__(self, grams: Floats, linear: Floats, l2: Floats, workers: Workers) -> None:
        self._l2 = l2
        self._free, self._shrunk = np.flatnonzero(l2 == 0), np.flatnonzero(l2)
        self._spectra = workers.map(
            lambda k: self._spectrum(grams[k], linear[k]), range(len(grams))
        )

    def serves(self, l2: Floats) -> bool:
        return np.allclose(l2, self._multiple(l2) * self._l2, rtol=1e-13, atol=0)

    def coefficients(self, l2: Floats) -> Floats:
        """A row for each fit."""
        multiple = self._multiple(l2)
        return np.array(
            [
                start + directions @ (targets / (values + multiple))
                for values, targets, directions, start in self._spectra
            ]
        )

    def _multiple(self, l2: Floats) -> float:
        return float(l2.max() / self._l2.max())

    def _spectrum(self, gram: Floats, linear: Floats) -> _Spectrum:
        free, shrunk = self._free, self._shrunk
        unpenalized, across = InOrderCholesky(gram[np.ix_(free, free)]), gram[np.ix_(free, shrunk)]
        start, explained = np.zeros(len(linear)), unpenalized.solve(across)
        start[free] = unpenalized.solve(linear[free])
        roots = 1 / np.sqrt(self._l2[shrunk])
        partialed = gram[np.ix_(shrunk, shrunk)] - across.T @ explained
        values, vectors = np.linalg.eigh(partialed * roots * roots[:, None])
        vectors *= roots[:, None]
        directions = np.zeros((len(linear), len(shrunk)))
        directions[shrunk], directions[free] = vectors, -explained @ vectors
        return _Spectrum(values.clip(min=0), linear @ directions, directions, start)
