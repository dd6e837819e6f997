"""Our own files, for saved estimates and graphs. Nothing in them is ever executed.

An archive is a zip file. Its `contents.json` holds the kind of file, the version of its format,
and the object. Each array stands there as the name of a member in numpy's .npy format.
"""

import io
import json
import typing
import zipfile
from collections.abc import Callable
from pathlib import Path
from typing import Any, BinaryIO, TypeVar

import cattrs
import numpy as np
from cattrs.preconf.json import make_converter
from cattrs.strategies import configure_tagged_union

from statlasso.data.io.files import open_for_reading
from statlasso.errors import StataError
from statlasso.numerics.arrays import AnyArray

T = TypeVar("T")

_CONTENTS = "contents.json"
_MAX_BYTES = 4 * 2**30


def write_archive(
    file: BinaryIO, kind: str, version: int, encode: Callable[[cattrs.Converter], object]
) -> None:
    """`encode` turns the object into JSON values, with a converter that knows our types."""
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:

        def store(array: AnyArray) -> str:
            name = f"{len(archive.filelist)}.npy"
            with archive.open(name, "w", force_zip64=True) as member:
                np.save(member, array, allow_pickle=False)
            return name

        converter = make_converter()
        converter.register_unstructure_hook_func(_is_array, store)
        contents = {"kind": kind, "version": version, "object": encode(converter)}
        archive.writestr(_CONTENTS, json.dumps(contents, default=lambda number: number.item()))


def read_archive(
    path: Path, shown_as: str, kind: str, version: int, decode: Callable[[cattrs.Converter, Any], T]
) -> T:
    with open_for_reading(path, shown_as) as file:
        try:
            archive = zipfile.ZipFile(file)
            if sum(member.file_size for member in archive.filelist) > _MAX_BYTES:
                raise ValueError("too large")
            contents = json.loads(archive.read(_CONTENTS))
            if contents["kind"] != kind:
                raise ValueError("another kind of file")
            if contents["version"] > version:
                raise StataError(f"file {shown_as} is from a newer statlasso", 610)
            converter = make_converter()
            converter.register_structure_hook_func(
                _is_array, lambda name, _: np.load(io.BytesIO(archive.read(name)))
            )
            return decode(converter, contents["object"])
        except StataError:
            raise
        except Exception as error:  # zip, zlib, JSON, numpy and cattrs each have their own
            hint = "it is damaged, or Stata wrote it; Stata's own format is not documented"
            raise StataError(
                f"file {shown_as} is not a statlasso {kind} file", 610, hint=hint
            ) from error


def name_members(converter: cattrs.Converter, union: Any) -> None:
    """Record which member of a union of dataclasses each value is."""
    configure_tagged_union(union, converter, tag_name="type")


def _is_array(annotation: Any) -> bool:
    origin = typing.get_origin(annotation) or annotation
    # In some versions of numpy, NDArray is an alias object that wraps the class.
    return (typing.get_origin(getattr(origin, "__value__", None)) or origin) is np.ndarray
