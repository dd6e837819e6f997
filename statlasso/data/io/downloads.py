"""Files named by a URL: from the user's own folders, the network, or the cache."""

import hashlib
import http.client
import os
import shutil
import urllib.error
import urllib.parse
import urllib.request
from pathlib import Path, PurePosixPath

import platformdirs

from statlasso.data.io.files import atomic_write
from statlasso.errors import StataError

DATA_FOLDERS = "STATLASSO_DATA"
TIMEOUT = 20.0  # seconds without an answer


def fetch(url: str, *, is_unchanging: bool) -> tuple[Path, bool]:
    """A local copy, and whether it is an old one that had to stand in for a failed download.

    A file that `is_unchanging` is downloaded only once.
    """
    name = PurePosixPath(urllib.parse.unquote(url.partition("?")[0]).replace("\\", "/")).name
    for folder in filter(None, os.environ.get(DATA_FOLDERS, "").split(os.pathsep)):
        if (Path(folder) / name).is_file():
            return Path(folder) / name, False
    key = hashlib.sha256(url.encode()).hexdigest()[:24]
    cached = platformdirs.user_cache_path("statlasso") / "downloads" / key
    if is_unchanging and cached.is_file():
        return cached, False
    hint = (
        f"put {name} in a folder, and name that folder in the environment variable {DATA_FOLDERS}"
    )
    try:
        _download(url, cached)
    except urllib.error.HTTPError as error:
        error.close()
        raise StataError(f"file {url} not found", 601, hint=f"{error}; or {hint}") from None
    except (OSError, ValueError, http.client.HTTPException, StataError):
        if cached.is_file():
            return cached, True
        raise StataError(f"file {url} could not be downloaded", 677, hint=hint) from None
    return cached, False


def _download(url: str, target: Path) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    quoted = urllib.parse.quote(url, safe="%/:=&?~#+!$,;'@()*[]")
    request = urllib.request.Request(quoted, headers={"User-Agent": "statlasso"})
    with (
        urllib.request.urlopen(request, timeout=TIMEOUT) as response,
        atomic_write(target, url, replace=True) as file,
    ):
        shutil.copyfileobj(response, file)
        if response.length:  # the bytes that were promised and never came
            raise http.client.IncompleteRead(b"")
