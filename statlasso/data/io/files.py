"""Reading a file, decoding its text, and replacing one without risk to what it held."""

import codecs
import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from statlasso.errors import StataError

# UTF-32's little-endian mark begins with UTF-16's, so it is tried first.
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF8: "UTF-8",
    codecs.BOM_UTF32_LE: "UTF-32LE",
    codecs.BOM_UTF32_BE: "UTF-32BE",
    codecs.BOM_UTF16_LE: "UTF-16LE",
    codecs.BOM_UTF16_BE: "UTF-16BE",
}
_SAMPLE_BYTES = 4096
_STRAY_BYTES = "statlasso.western"
# Windows-1252, with Latin-1 for the five bytes that it leaves undefined.
_WESTERN = "".join(bytes([code]).decode("cp1252", "ignore") or chr(code) for code in range(256))


def detect_encoding(raw: bytes) -> str:
    """The name of the encoding that `raw` is most likely in. Plain ASCII is ISO-8859-1."""
    if wide := _marked_encoding(raw) or _unmarked_utf16(raw):
        return wide
    if raw.isascii():
        return "ISO-8859-1"
    try:
        raw.decode()
    except UnicodeDecodeError:
        # Western text is hardly ever valid UTF-8 by chance, so a few stray bytes do not decide.
        valid = raw.decode(errors="ignore")
        n_accented = len(valid) - len(valid.encode("ascii", "ignore"))
        return "UTF-8" if n_accented > len(raw) - len(valid.encode()) else "windows-1252"
    return "UTF-8"


def decode_text(raw: bytes, encoding: str | None = None) -> str:
    """The text of a file, without a byte-order mark and with \\n ending its lines."""
    stated = _marked_encoding(raw) or encoding
    encoding = stated or detect_encoding(raw)
    errors = _STRAY_BYTES if encoding == "UTF-8" and not stated else "strict"
    try:
        western = codecs.lookup(encoding).name == "cp1252"
        text = decode_western(raw) if western else raw.decode(encoding, errors)
    except UnicodeError:
        raise StataError(
            f"file is not valid {encoding} text",
            198,
            hint="the file is damaged, or was saved in another encoding",
        ) from None
    except (LookupError, ValueError):
        raise StataError(f"encoding {encoding} not recognized", 198) from None
    text = text.lstrip("\ufeff")
    return text.replace("\r\n", "\n").replace("\r", "\n") if "\r" in text else text


def decode_western(raw: bytes) -> str:
    """Windows-1252 or Latin-1 text. Every sequence of bytes is valid."""
    return codecs.charmap_decode(raw, "strict", _WESTERN)[0]


def _read_stray_bytes(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeDecodeError):
        raise error
    return decode_western(error.object[error.start : error.end]), error.end


codecs.register_error(_STRAY_BYTES, _read_stray_bytes)


def read_bytes(path: Path | str, shown_as: str) -> bytes:
    """The contents of a file, which error messages call `shown_as`."""
    with open_for_reading(path, shown_as) as file:
        return file.read()


@contextmanager
def open_for_reading(path: Path | str, shown_as: str) -> Iterator[BinaryIO]:
    """A binary file whose failures are Stata's errors."""
    try:
        file = Path(path).open("rb")  # noqa: SIM115
    except (FileNotFoundError, NotADirectoryError):
        raise StataError(f"file {shown_as} not found", 601) from None
    except (OSError, ValueError) as error:
        raise _not_opened(shown_as, error) from None
    try:
        with file:
            yield file
    except OSError as error:
        raise StataError(f"I/O error reading file {shown_as}", 692, hint=_reason(error)) from None


@contextmanager
def atomic_write(path: Path | str, shown_as: str, *, replace: bool) -> Iterator[BinaryIO]:
    """A binary file that takes the place of `path` only once it has been written in full."""
    try:
        target = Path(os.path.realpath(path))
        if target.exists() and not target.is_dir() and not replace:
            raise StataError(f"file {shown_as} already exists", 602)
        file, draft = _open_draft(target)
    except (OSError, ValueError) as error:
        raise _not_opened(shown_as, error) from None
    try:
        with file:
            yield file
            if draft:
                file.flush()
                os.fsync(file.fileno())
        if draft:
            with suppress(OSError):  # the file is new, or its file system has no permissions
                shutil.copymode(target, draft)
            draft.replace(target)
    except OSError as error:
        raise StataError(f"I/O error writing file {shown_as}", 693, hint=_reason(error)) from None
    finally:
        if draft:
            draft.unlink(missing_ok=True)


def _open_draft(target: Path) -> tuple[BinaryIO, Path | None]:
    """A new file beside `target`; or `target` itself, if it is a device that no rename may hit."""
    if target.exists():
        if not target.is_file():
            return target.open("wb"), None
        target.open("ab").close()  # a rename alone would overwrite a read-only file
    draft = target.with_name(f".statlasso-{os.urandom(8).hex()}.tmp")
    return draft.open("xb"), draft


def _marked_encoding(raw: bytes) -> str | None:
    return next((name for mark, name in _BYTE_ORDER_MARKS.items() if raw.startswith(mark)), None)


def _unmarked_utf16(raw: bytes) -> str | None:
    """Digits, punctuation and Latin letters leave a zero in the same half of each UTF-16 unit."""
    sample = raw[:_SAMPLE_BYTES]
    even, odd = sample[0::2].count(0), sample[1::2].count(0)
    if len(raw) % 2 or abs(even - odd) * 8 <= len(sample):
        return None
    return "UTF-16BE" if even > odd else "UTF-16LE"


def _not_opened(shown_as: str, error: Exception) -> StataError:
    return StataError(f"file {shown_as} could not be opened", 603, hint=_reason(error))


def _reason(error: Exception) -> str:
    return str(getattr(error, "strerror", None) or error).lower()
