"""Continuous variates, one at a time. A stream is the generator's 312 words and its position."""

import math
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from statlasso.numerics.arrays import Floats
from statlasso.numerics.kernel import kernel

Stream: TypeAlias = NDArray[np.uint64]

_ALIASES = np.array([
    1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 15,
    2, 2, 2, 3, 3, 4, 4, 6, 6, 8, 9, 9, 10, 11, 12, 13,
    1, 2, 3, 4, 1, 2, 5, 3, 6, 4, 1, 2, 5, 7, 3, 6,
    4, 8, 1, 2, 5, 7, 3, 9, 6, 4, 8, 10, 1, 2, 5, 7,
])  # fmt: skip


def _box_shares() -> Floats:
    """The half-normal density as 31 rectangles, 31 wedges and a tail, in an alias table."""
    edges = np.arange(32) / 8
    rectangles = 8 * math.sqrt(2 / math.pi) * np.exp(-(edges[1:] ** 2) / 2)
    tails = 64 * np.array([math.erfc(edge / math.sqrt(2)) for edge in edges])
    shares = np.concatenate([[0], rectangles, -np.diff(tails) - rectangles, tails[-1:]])
    for box in range(1, 15):
        shares[box] -= (1 - shares[box == _ALIASES]).sum()
    shares[15] = 1
    return shares


_SHARES = _box_shares()


@kernel
def word(stream: Stream) -> np.uint64:
    """`Generator.uniforms` does the same for many words at once."""
    one = np.uint64(1)
    if stream[312] == 312:
        for i in range(312):
            x = stream[i] & np.uint64(0xFFFFFFFF80000000)
            x |= stream[(i + 1) % 312] & np.uint64(0x7FFFFFFF)
            twisted = (x >> one) ^ ((x & one) * np.uint64(0xB5026F5AA96619E9))
            stream[i] = stream[(i + 156) % 312] ^ twisted
        stream[312] = 0
    x = stream[stream[312]]
    stream[312] += one
    x ^= (x >> np.uint64(29)) & np.uint64(0x5555555555555555)
    x ^= (x << np.uint64(17)) & np.uint64(0x71D67FFFEDA60000)
    x ^= (x << np.uint64(37)) & np.uint64(0xFFF7EEE000000000)
    return x ^ (x >> np.uint64(43))


@kernel
def uniform(stream: Stream) -> float:
    return (float(word(stream) >> np.uint64(12)) + 0.5) / 2.0**52


@kernel
def normal(stream: Stream) -> float:
    """Marsaglia's rectangle-wedge-tail method (Knuth, volume 2, 3.4.1), with strips 1/8 wide."""
    sign = 1.0 if uniform(stream) < 0.5 else -1.0
    box = int(64 * uniform(stream))
    v, share = uniform(stream), _SHARES[box]
    if v >= share:
        return sign * (_ALIASES[box] - 1 + (v - share) / (1 - share)) / 8
    if box <= 31:
        return sign * (box - 1 + v / share) / 8
    while True:
        s, t, strip = uniform(stream), uniform(stream), box - 31
        if box == 63:
            x = math.sqrt(3.875**2 - 2 * math.log(t))
            if s * x < 3.875:
                return sign * x
        else:
            x = (strip - 1 + min(s, t)) / 8
            slope = 64 / strip if strip <= 8 else 1 / math.expm1((2 * strip - 1) / 128)
            if abs(s - t) <= slope * math.expm1(((strip / 8) ** 2 - x * x) / 2):
                return sign * x


@kernel
def student(stream: Stream, df: float) -> float:
    """The ratio of uniforms."""
    reach = 1.0
    if df > 1:
        reach = math.sqrt(2 * df / (df - 1)) * ((df - 1) / (df + 1)) ** ((df + 1) / 4)
    while True:
        u = uniform(stream)
        x = reach * (2 * uniform(stream) - 1) / u
        if u <= (1 + x * x / df) ** (-(df + 1) / 4):
            return x


@kernel
def gamma(stream: Stream, shape: float) -> float:
    if shape == 1:
        return -math.log(uniform(stream))
    if shape > 1:
        return _gamma_above_one(stream, shape - 1)
    # Best (1983)
    edge = 0.07 + 0.75 * math.sqrt(1 - shape)
    total = 1 + shape * math.exp(-edge) / edge
    while True:
        p, w = total * uniform(stream), uniform(stream)
        x = edge * p ** (1 / shape) if p <= 1 else -math.log(edge * (total - p) / shape)
        if w <= (math.exp(-x) if p <= 1 else (x / edge) ** (shape - 1)):
            return x


@kernel
def _height(x: float, mode: float) -> float:
    return math.exp(mode * math.log(x / mode) + mode - x) if x > 0 else 0.0


@kernel
def _gamma_above_one(stream: Stream, mode: float) -> float:
    """Schmeiser and Lal's G4PE (1980): four rectangles below the density, and six regions above."""
    spread = math.sqrt(mode)
    x2, x4 = max(mode - spread, 0.0), mode + spread
    x1, x5 = x2 * (1 - 1 / spread), x4 * (1 + 1 / spread)
    h1, h2, h4, h5 = _height(x1, mode), _height(x2, mode), _height(x4, mode), _height(x5, mode)
    left_rate, right_rate = mode / x1 - 1 if x1 > 0 else 1.0, 1 - mode / x5
    starts, widths = (x1, x2, mode, x4), (x2 - x1, mode - x2, x4 - mode, x5 - x4)
    areas = (
        *(h1 * widths[0], h2 * widths[1], h4 * widths[2], h5 * widths[3]),
        *((1 - h2) * widths[1], (1 - h4) * widths[2]),
        *((h2 - h1) * widths[0] / 2, (h4 - h5) * widths[3] / 2, h1 / left_rate, h5 / right_rate),
    )
    while True:
        rest, region = uniform(stream) * sum(areas), 0
        while region < 9 and rest >= areas[region]:
            rest -= areas[region]
            region += 1
        q = min(rest / areas[region], 1 - 2.0**-53)
        if region < 4:
            return starts[region] + q * widths[region]
        if region < 6:
            floor = h2 if region == 4 else h4
            x, y = (
                starts[region - 3] + uniform(stream) * widths[region - 3],
                floor + q * (1 - floor),
            )
        elif region < 8:
            w = max(uniform(stream), uniform(stream))
            x = x1 + w * widths[0] if region == 6 else x5 - w * widths[3]
            y = h1 + q * w * (h2 - h1) if region == 6 else h5 + q * w * (h4 - h5)
        else:
            x = (
                x1 + math.log(1 - q) / left_rate
                if region == 8
                else x5 - math.log(1 - q) / right_rate
            )
            if x <= 0:
                continue
            y = uniform(stream) * (h1 if region == 8 else h5) * (1 - q)
        if y <= _height(x, mode):
            return x


@kernel
def beta(stream: Stream, a: float, b: float) -> float:
    first = gamma(stream, a)
    return first / (first + gamma(stream, b))
