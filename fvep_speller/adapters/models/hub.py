"""Downloads model and voice files from the Hugging Face hub, and verifies their checksums."""

import hashlib
import json
import os
import shutil
from pathlib import Path

from fvep_speller.adapters.models.store import SUMS, Download, sha256_of
from fvep_speller.core.errors import SpellerError

os.environ.setdefault("HF_HUB_DISABLE_TELEMETRY", "1")  # it is read as the library is imported

import huggingface_hub
from huggingface_hub import errors


def fetch(download: Download, files: list[str]) -> None:
    """Download these files with a progress bar, and record the checksum of each.

    A file is recorded only once it matches the checksum that the hub states.
    """
    sums = {file: known for file, known in download.sums().items() if file not in files}
    for file in files:
        try:
            path = _fetch_verified(download, file)
            sums[file] = (path.stat().st_size, sha256_of(path))
            (download.folder / SUMS).write_text(json.dumps(sums, indent=1), "utf-8")
        except SpellerError:
            raise
        except Exception as error:  # the hub's client has many kinds, and lets others through
            raise SpellerError(
                f"Cannot fetch the {download.what}: {_cause(error, file)}."
            ) from None
    shutil.rmtree(download.folder / ".cache", ignore_errors=True)


def _fetch_verified(download: Download, file: str) -> Path:
    """Download one file and return its path. Delete it and raise if its checksum is wrong."""
    repository, folder = download.repository, download.folder
    stated = huggingface_hub.get_hf_file_metadata(huggingface_hub.hf_hub_url(repository, file))
    saved = huggingface_hub.hf_hub_download(
        repository, file, revision=stated.commit_hash, local_dir=folder, force_download=True
    )
    path = Path(saved)
    if not _matches(path, stated.etag or ""):
        path.unlink()
        raise SpellerError(f"{file} of the {download.what} arrived corrupt: download it again.")
    return path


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
    if isinstance(error, OSError) and error.strerror and error.filename:
        return f"{error.filename} cannot be written ({error.strerror})"
    said = str(error).partition("\n")[0].rstrip(". ") or type(error).__name__
    return f"{file} did not arrive ({said}); check the connection and the room on the disk"
