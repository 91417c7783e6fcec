"""Downloads model and voice files from the Hugging Face hub, and verifies their checksums.

A download that fails for a passing reason is tried again, from the byte at which it was cut off.
"""

import hashlib
import json
import os
import sys
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

os.environ.setdefault("HF_HUB_DISABLE_TELEMETRY", "1")  # it is read as the library is imported

import huggingface_hub
from huggingface_hub import errors, utils
from tqdm import tqdm

from fvep_speller.adapters.models.store import SUMS, Download, sha256_of
from fvep_speller.core.errors import SpellerError

WAITS_S = (1, 2, 4, 8, 16)  # before each further try, as long as nothing new arrives
TIMEOUT_S = 30.0
REVISION = "revision.txt"  # in a download's folder: the commit that its files are from
Result = TypeVar("Result")


def fetch(download: Download, files: list[str], tell: Callable[[str], None]) -> None:
    """Download these files, and record the checksum of each once it matches the hub's.

    All files of a download are of one revision: the tested one, or else that of its first fetch.
    """
    sums, file = download.sums(), files[0]
    try:
        download.folder.mkdir(parents=True, exist_ok=True)
        revision = _revision(download, files, tell)
        for file in files:
            path = _fetch_verified(download, file, revision)
            sums[file] = (path.stat().st_size, sha256_of(path))
            (download.folder / SUMS).write_text(json.dumps(sums, indent=1), "utf-8")
    except SpellerError:
        raise
    except Exception as error:  # the hub's client has many kinds, and lets others through
        raise SpellerError(f"Cannot fetch the {download.what}: {_cause(error, file)}.") from None


def _revision(download: Download, files: list[str], tell: Callable[[str], None]) -> str:
    """Return the commit to fetch, and keep it beside the files."""
    kept = download.folder / REVISION
    is_repair = kept.exists() and len(files) < len(download.files)
    wanted = kept.read_text("ascii", "ignore").strip() if is_repair else download.revision
    try:
        stated = _stated(download, files[0], wanted or None)
    except errors.HfHubHTTPError as error:
        if not wanted or error.response.status_code not in (403, 404):
            raise
        stated = _stated(download, files[0], None)
        tell(f"The hub no longer has revision {wanted[:8]}, so its newest is fetched.")
    kept.write_text(revision := str(stated.commit_hash or wanted or "main"), "ascii")
    return revision


def _stated(download: Download, file: str, revision: str | None) -> Any:
    """Return what the hub states of a file: its commit, checksum and size."""
    address = huggingface_hub.hf_hub_url(download.repository, file, revision=revision)
    return _retried(partial(huggingface_hub.get_hf_file_metadata, address, timeout=TIMEOUT_S))


def _fetch_verified(download: Download, file: str, revision: str) -> Path:
    """Download one file and return its path. An older copy stays unless the new one is right."""
    stated, path = _stated(download, file, revision), download.folder / file
    address = huggingface_hub.hf_hub_url(download.repository, file, revision=revision)
    # The part is named after the content, so that it is never continued with other content.
    part = path.with_name(
        f"{path.name}.{hashlib.sha256(str(stated.etag).encode()).hexdigest()[:12]}.part"
    )
    path.parent.mkdir(parents=True, exist_ok=True)
    part.touch()
    _retried(partial(_continue, address, part, stated.size), lambda: part.stat().st_size)
    if not _matches(part, stated.etag or ""):
        part.unlink()
        raise SpellerError(f"{file} of the {download.what} arrived corrupt: download it again.")
    return part.replace(path)


def _continue(address: str, part: Path, size: int | None) -> None:
    """Add the rest of the file to `part`. Raises ConnectionError if it ends too soon."""
    if (have := part.stat().st_size) >= (size or have + 1):
        return
    headers = utils.build_hf_headers()  # type: ignore[attr-defined]
    headers["Accept-Encoding"] = "identity"
    headers |= {"Range": f"bytes={have}-"} if have else {}
    options: dict[str, Any] = {"headers": headers, "follow_redirects": True, "timeout": TIMEOUT_S}
    with huggingface_hub.get_session().stream("GET", address, **options) as response:
        huggingface_hub.hf_raise_for_status(response)
        have = have if response.status_code == 206 else 0  # a server may ignore the range
        # Under pythonw there is no stderr at all.
        is_hidden = not (sys.stderr and sys.stderr.isatty())
        bar = tqdm(total=size, initial=have, unit="B", unit_scale=True, disable=is_hidden)
        with bar, part.open("ab" if have else "wb") as file:
            for block in response.iter_bytes():
                bar.update(file.write(block))
    if part.stat().st_size < (size or 0):
        raise ConnectionError("it was cut off")


def _retried(attempt: Callable[[], Result], progress: Callable[[], int] = int) -> Result:
    """Return what `attempt` does. It is repeated after a passing fault, with growing waits."""
    waits_s, best = list(WAITS_S), progress()
    while True:
        try:
            return attempt()
        except Exception as error:
            if progress() > best:
                waits_s, best = list(WAITS_S), progress()
            if not (waits_s and _is_passing(error)):
                raise
            time.sleep(waits_s.pop(0))


def _is_passing(error: Exception) -> bool:
    """Return whether the server is busy or a connection broke, and not the disk or a name."""
    if isinstance(error, errors.HfHubHTTPError):
        return error.response.status_code in (408, 429) or error.response.status_code >= 500
    names = (kind.__name__ for kind in type(error).__mro__)
    return isinstance(error, ConnectionError | TimeoutError) or "TransportError" in names


def _matches(path: Path, etag: str) -> bool:
    """Check a file against its ETag: a large file's SHA-256, or a small one's git blob hash."""
    if len(etag) == 40:
        content = path.read_bytes()
        return hashlib.sha1(b"blob %d\0%b" % (len(content), content)).hexdigest() == etag
    return len(etag) != 64 or sha256_of(path) == etag


def _cause(error: Exception, file: str) -> str:
    """Describe a failed download and what to do about it, as the end of a sentence."""
    if isinstance(error, errors.HfHubHTTPError):
        status = error.response.status_code
        if status in (401, 403, 404):
            return f"the hub does not give {file} (status {status}); name another in the config"
        return f"the hub answers with status {status}; try again later"
    if isinstance(error, OSError) and error.strerror and not _is_passing(error):
        return f"{error.filename or file} cannot be written ({error.strerror})"
    said = str(error).partition("\n")[0].rstrip(". ") or type(error).__name__
    return f"{file} did not arrive ({said}); check the connection, and run it again to go on"
