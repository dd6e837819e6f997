"""Stata's mt64: the 64-bit Mersenne Twister of Matsumoto and Nishimura."""

import numpy as np
from numpy.typing import NDArray

from statlasso.numerics.arrays import Floats

DEFAULT_SEED = 123_456_789
_SIZE, _HALF = 312, 156


class Generator:
    def __init__(self, seed: int = DEFAULT_SEED) -> None:
        self.seed(seed)

    def seed(self, seed: int) -> None:
        words = [seed]
        for index in range(1, _SIZE):
            words.append((6364136223846793005 * (words[-1] ^ words[-1] >> 62) + index) % 2**64)
        self._words = np.array(words, dtype=np.uint64)
        self._position = _SIZE

    @property
    def state(self) -> str:
        """As c(rngstate) spells it."""
        return f"XAA{self._words.astype('>u8').tobytes().hex()}00010000{self._position:04x}0000"

    def uniforms(self, count: int) -> Floats:
        """What `count` calls of runiform() return."""
        parts = [self._words[self._position :]]
        self._position += count
        while self._position > _SIZE:
            self._words = _refilled(self._words)
            self._position -= _SIZE
            parts.append(self._words)
        x = np.concatenate(parts)[:count]
        x ^= (x >> 29) & 0x5555555555555555
        x ^= (x << 17) & 0x71D67FFFEDA60000
        x ^= (x << 37) & 0xFFF7EEE000000000
        x ^= x >> 43
        return ((x >> 12) + 0.5) / 2.0**52


def _refilled(old: NDArray[np.uint64]) -> NDArray[np.uint64]:
    new = np.empty_like(old)
    new[:_HALF] = old[_HALF:] ^ _twist(old[:_HALF], old[1 : _HALF + 1])
    new[_HALF:] = new[:_HALF] ^ _twist(old[_HALF:], np.append(old[_HALF + 1 :], new[0]))
    return new


def _twist(upper: NDArray[np.uint64], lower: NDArray[np.uint64]) -> NDArray[np.uint64]:
    x = (upper & 0xFFFFFFFF80000000) | (lower & 0x7FFFFFFF)
    return (x >> 1) ^ ((x & 1) * 0xB5026F5AA96619E9)
