"""A .dta file being read. No length that it states is believed until the bytes are there."""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from typing import BinaryIO, Literal

from statlasso.data.io.files import decode_western
from statlasso.errors import StataError


class Source:
    def __init__(self, file: BinaryIO, shown_as: str) -> None:
        self._file = file if file.seekable() else io.BytesIO(file.read())
        self.shown_as = shown_as
        self.remaining = self._file.seek(0, io.SEEK_END)
        self._file.seek(0)
        self.byte_order: Literal["little", "big"] = "little"
        self.is_tagged = False

    def require(self, size: int) -> None:
        if size > self.remaining:
            raise self._cut_short()

    def take(self, size: int) -> bytes:
        self.require(size)
        content = self._file.read(size)
        if len(content) < size:
            raise self._cut_short()
        self.remaining -= size
        return content

    def accept(self, marker: bytes) -> bool:
        """Pass over `marker` if it comes next."""
        self.require(len(marker))
        found = self._file.read(len(marker))
        if found == marker:
            self.remaining -= len(marker)
        else:
            self._file.seek(-len(found), io.SEEK_CUR)
        return found == marker

    def number(self, size: int) -> int:
        return int.from_bytes(self.take(size), self.byte_order)

    def numbers(self, count: int, size: int) -> list[int]:
        return [int.from_bytes(field, self.byte_order) for field in self._fields(count, size)]

    def text(self, size: int) -> str:
        return field_text(self.take(size))

    def texts(self, count: int, size: int) -> list[str]:
        return [field_text(field) for field in self._fields(count, size)]

    def expect(self, tag: str) -> None:
        if self.is_tagged and not self.accept(tag.encode()):
            raise self.corrupt(f"{tag} is not where it belongs")

    @contextmanager
    def section(self, name: str) -> Iterator[None]:
        """Check the tags around a section, in the releases that have them."""
        self.expect(f"<{name}>")
        yield
        self.expect(f"</{name}>")

    def corrupt(self, reason: str) -> StataError:
        return StataError(f"file {self.shown_as} is corrupt", 688, hint=f"in the file, {reason}")

    def not_stata(self, hint: str | None = None) -> StataError:
        return StataError(f"file {self.shown_as} not Stata format", 610, hint=hint)

    def _cut_short(self) -> StataError:
        hint = f"{self.shown_as} holds less than it says; it may not have been copied in full"
        return StataError("unexpected end of file", 612, hint=hint)

    def _fields(self, count: int, size: int) -> Iterator[bytes]:
        content = self.take(count * size)
        return (content[start : start + size] for start in range(0, len(content), size))


def field_text(field: bytes) -> str:
    """The text before the first zero byte.

    Old releases record no encoding, and new files may hold text copied from old ones.
    """
    content = field.partition(b"\0")[0]
    try:
        return content.decode()
    except UnicodeDecodeError:
        return decode_western(content)
