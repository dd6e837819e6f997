"""What all display formats share, and the format for strings."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import ClassVar

from statlasso.data.missing import MISSING, missing_name
from statlasso.errors import StataError, type_mismatch


def invalid_format() -> StataError:
    return StataError("invalid %format", 120)


@dataclass(frozen=True)
class Format(ABC):
    """A parsed `%fmt`."""

    width: int
    left_aligned: bool

    is_string: ClassVar[bool] = False

    def apply(self, value: float | str) -> str:
        """The value as text, padded to the width. Text that is too long is never cut."""
        return self._padded(self.unpadded(value))

    def unpadded(self, value: float | str) -> str:
        """The value as text. A string, such as a value label, stands as it is in any format."""
        if isinstance(value, str):
            return value
        number = float(value)
        return self._number(number) if -MISSING < number < MISSING else self._missing(number)

    @abstractmethod
    def _number(self, value: float) -> str: ...

    def _missing(self, value: float) -> str:
        return missing_name(value)

    def _padded(self, text: str) -> str:
        return text.ljust(self.width) if self.left_aligned else text.rjust(self.width)


@dataclass(frozen=True)
class StringFormat(Format):
    """`%9s`, `%-9s` and `%~9s`."""

    centered: bool

    is_string: ClassVar[bool] = True

    def _number(self, value: float) -> str:
        raise type_mismatch()

    def _missing(self, value: float) -> str:
        raise type_mismatch()

    def _padded(self, text: str) -> str:
        if self.centered:
            return (" " * ((self.width - len(text)) // 2) + text).ljust(self.width)
        return super()._padded(text)
