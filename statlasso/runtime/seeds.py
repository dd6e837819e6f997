"""Seeding the session's generator, for `set seed` and every rseed() option."""

from statlasso.language.kinds import Kind, integer
from statlasso.runtime.state import State

_LARGEST_SEED = 2**31 - 1
_NUMBER = integer(-_LARGEST_SEED, _LARGEST_SEED)

SEED: Kind[int | str] = Kind("#", lambda text: text if text[0] == "X" else abs(_NUMBER.read(text)))


def set_seed(state: State, seed: int | str | None) -> None:
    """A number seeds the generator, a c(rngstate) text restores it, and None leaves it alone."""
    if isinstance(seed, str):
        state.generator.state = seed
    elif seed is not None:
        state.generator.seed(seed)
