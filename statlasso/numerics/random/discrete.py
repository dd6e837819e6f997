"""Discrete variates. Large parameters are first cut down by order statistics (Knuth, 3.4.1)."""

import math

import numpy as np

from statlasso.numerics.kernel import kernel
from statlasso.numerics.random.continuous import Stream, beta, gamma, uniform, word


@kernel
def integer(stream: Stream, span: float) -> float:
    """From 0 to `span`: the top bits of a word, until they are small enough."""
    if span == 0:
        return 0.0
    unused_bits = np.uint64(64 - math.frexp(span)[1])
    while True:
        value = float(word(stream) >> unused_bits)
        if value <= span:
            return value


@kernel
def _log_choose(n: float, k: float) -> float:
    return math.lgamma(n + 1) - math.lgamma(k + 1) - math.lgamma(n - k + 1)


@kernel
def binomial(stream: Stream, n: float, p: float) -> float:
    count = 0.0
    while n * min(p, 1 - p) > 120:
        middle = 1 + n // 2
        x = beta(stream, middle, n + 1 - middle)
        if x >= p:
            n, p = middle - 1, p / x
        else:
            count, n, p = count + middle, n - middle, (p - x) / (1 - x)
    return count + (
        n - _few_successes(stream, n, 1 - p) if p > 0.5 else _few_successes(stream, n, p)
    )


@kernel
def _few_successes(stream: Stream, n: float, p: float) -> float:
    """Inversion: upwards from 0 for a small mean, and else outwards from the mode."""
    if p == 0 or n == 0:
        return 0.0
    u, odds = uniform(stream), p / (1 - p)
    low = high = 0.0 if n * p <= 15 else np.floor((n + 1) * p)
    below = above = math.exp(_log_choose(n, low) + low * math.log(odds) + n * math.log1p(-p))
    u -= above
    while u > 0 and above + below * (low > 0) > 1e-300:
        if low > 0:
            below *= low / (n - low + 1) / odds
            low, u = low - 1, u - below
            if u <= 0:
                return low
        above *= (n - high) / (high + 1) * odds
        high, u = high + 1, u - above
    return min(high, n)


@kernel
def poisson(stream: Stream, mean: float) -> float:
    count = 0.0
    while mean > 50:
        events = np.floor(0.875 * mean)
        arrival = gamma(stream, events)
        if arrival >= mean:
            return count + binomial(stream, events - 1, mean / arrival)
        count, mean = count + events, mean - arrival
    return count + _small_poisson(stream, mean)


@kernel
def _small_poisson(stream: Stream, mean: float) -> float:
    """Inversion outwards from the mode, in two passes that split each probability.

    Any split gives a Poisson variate. Stata's is known for means of 3 and 4 only.
    """
    u, mode = uniform(stream), int(mean)
    share = 0.9965825 if mean == 3 else 0.997937 if mean == 4 else 1 - 1 / (24 * (mode + 0.5) ** 2)
    for part in (share, 1 - share):
        for step in range(2 * mode + 2):
            k = mode + (step + 1) // 2 if step % 2 else mode - step // 2
            u -= part * math.exp(k * math.log(mean) - mean - math.lgamma(k + 1))
            if u <= 0:
                return float(k)
    k, mass = 2 * mode + 1, 1.0
    while u > 0 and mass > 1e-300:
        k += 1
        mass = math.exp(k * math.log(mean) - mean - math.lgamma(k + 1))
        u -= mass
    return float(k)


@kernel
def negative_binomial(stream: Stream, n: float, p: float) -> float:
    mass = p**n
    if mass < 1e-4 or p < 1e-4:
        return poisson(stream, gamma(stream, n) * (1 - p) / p + 1e-300)
    u, k = uniform(stream) - mass, 0.0
    while u > 0 and mass > 1e-300:
        mass *= (n + k) / (k + 1) * (1 - p)
        u, k = u - mass, k + 1
    return k


@kernel
def hypergeometric(stream: Stream, size: float, marked: float, drawn: float) -> float:
    u, k = uniform(stream), max(0.0, drawn + marked - size)
    log_mass = (
        _log_choose(marked, k) + _log_choose(size - marked, drawn - k) - _log_choose(size, drawn)
    )
    u -= math.exp(log_mass)
    while u > 0 and k < min(marked, drawn):
        log_mass += math.log((marked - k) * (drawn - k) / (k + 1) / (size - marked - drawn + k + 1))
        u, k = u - math.exp(log_mass), k + 1
    return k
