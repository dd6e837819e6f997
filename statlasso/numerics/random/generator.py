"""Stata's mt64: the 64-bit Mersenne Twister of Matsumoto and Nishimura."""

import re
from collections.abc import Sequence
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from statlasso.errors import syntax_error
from statlasso.numerics.arrays import Floats
from statlasso.numerics.random.kinds import Variate

Request: TypeAlias = tuple[Variate, Sequence[Floats]]  # its parameters: one value, or one per row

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

    @state.setter
    def state(self, text: str) -> None:
        """The last four digits are Stata's checksum, which we neither write nor test."""
        match = re.fullmatch(r"XAA([0-9a-f]{4992})00010000([0-9a-f]{4})[0-9a-f]{4}", text)
        if not match or int(match[2], 16) > _SIZE or not int(match[1], 16):
            raise syntax_error(
                "invalid random-number state", hint="expected a value of c(rngstate)"
            )
        self._words = np.frombuffer(bytes.fromhex(match[1]), ">u8").astype(np.uint64)
        self._position = int(match[2], 16)

    def draw(self, requests: Sequence[Request], n_rows: int) -> list[Floats]:
        """A column for each request. The requests take turns within each row.

        Where a parameter is NaN or out of range the result is NaN, and nothing is drawn.
        """
        if all(kind is Variate.UNIFORM and np.all(ends[0] < ends[1]) for kind, ends in requests):
            columns = self.uniforms(n_rows * len(requests)).reshape(n_rows, len(requests)).T
            return [a + b * u - a * u for (_, (a, b)), u in zip(requests, columns, strict=True)]
        from statlasso.numerics.random.variates import draw_rows

        varies = any(each.ndim > 0 for _, parameters in requests for each in parameters)
        table = np.zeros((n_rows if varies else 1, len(requests), 3))
        for place, (_, parameters) in enumerate(requests):
            for number, values in enumerate(parameters):
                table[:, place, number] = values
        stream = np.append(self._words, np.uint64(self._position))
        drawn = draw_rows(stream, np.array([kind for kind, _ in requests]), table, n_rows)
        self._words, self._position = stream[:_SIZE], int(stream[_SIZE])
        return list(drawn)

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
