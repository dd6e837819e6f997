"""The one error type, and Stata's wording for the errors that many commands share."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Position:
    """Where a statement stands in its source, and its text after macro expansion."""

    source: str | None
    line: int
    text: str


class StataError(Exception):
    """A failed command.

    `str(error)` is Stata's message and `rc` its return code. `hint` is our own advice, and
    `word` the part of the command that is to blame, for front ends that point at it.
    """

    def __init__(
        self, message: str, rc: int, *, hint: str | None = None, word: str | None = None
    ) -> None:
        super().__init__(message)
        self.rc = rc
        self.hint = hint
        self.word = word
        self.position: Position | None = None
        self.is_shown = False
        self.is_noisy = False  # raised under `noisily`, so `capture` shows its message


def syntax_error(
    message: str = "invalid syntax", *, hint: str | None = None, word: str | None = None
) -> StataError:
    return StataError(message, 198, hint=hint, word=word)


def unsupported(what: str, *, hint: str | None = None) -> StataError:
    """Valid Stata that statlasso cannot run."""
    return StataError(f"{what} is not supported by statlasso", 198, hint=hint)


def type_mismatch() -> StataError:
    return StataError("type mismatch", 109)


def no_observations(*, hint: str | None = None) -> StataError:
    return StataError("no observations", 2000, hint=hint)


def conformability_error() -> StataError:
    return StataError("conformability error", 503)


def numerical_overflow() -> StataError:
    hint = "a variable is too large to be squared; divide it by a power of ten"
    return StataError("numerical overflow", 1400, hint=hint)
