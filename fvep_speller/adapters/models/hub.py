"""Fetches from the Hugging Face hub."""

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
    """With a progress bar. A file counts only once it has the checksum that the hub states."""
    sums = {file: known for file, known in download.sums().items() if file not in files}
    for file in files:
        try:
            path = _fetched(download, file)
            sums[file] = (path.stat().st_size, sha256_of(path))
            (download.folder / SUMS).write_text(json.dumps(sums, indent=1), "utf-8")
        except SpellerError:
            raise
        except Exception as error:  # the hub's client has many kinds, and lets others through
            raise SpellerError(
                f"Cannot fetch the {download.what}: {_cause(error, file)}."
            ) from None
    shutil.rmtree(download.folder / ".cache", ignore_errors=True)


def _fetched(download: Download, file: str) -> Path:
    stated = huggingface_hub.get_hf_file_metadata(
        huggingface_hub.hf_hub_url(download.repository, file)
    )
    path = Path(
        huggingface_hub.hf_hub_download(
            download.repository,
            file,
            revision=stated.commit_hash,
            local_dir=download.folder,
            force_download=True,
        )
    )
    if not _matches(path, stated.etag or ""):
        path.unlink()
        raise SpellerError(f"{file} of the {download.what} arrived corrupt: download it again.")
    return path


def _matches(path: Path, etag: str) -> bool:
    """A large file's tag is its SHA-256, and a small one's is its name in git."""
    if len(etag) == 40:
        content = path.read_bytes()
        return hashlib.sha1(b"blob %d\0%b" % (len(content), content)).hexdigest() == etag
    return len(etag) != 64 or sha256_of(path) == etag


def _cause(error: Exception, file: str) -> str:
    if isinstance(error, errors.HfHubHTTPError):
        status = error.response.status_code
        if status in (401, 403, 404):
            return f"the hub does not give {file} (status {status}); name another in the config"
        return f"the hub answers with status {status}; try again later"
    if isinstance(error, OSError) and error.strerror and error.filename:
        return f"{error.filename} cannot be written ({error.strerror})"
    said = str(error).partition("\n")[0].rstrip(". ") or type(error).__name__
    return f"{file} did not arrive ({said}); check the connection and the room on the disk"
