"""Locates downloaded models and voices, and checks them for damage. It never uses the network."""

import hashlib
import json
import os
from dataclasses import dataclass
from pathlib import Path

import platformdirs

FOLDER_VARIABLE = "FVEP_SPELLER_MODELS"
VOICES = "rhasspy/piper-voices"  # the hub's repository of Piper voices
MODEL_FILES = ("README.md", "config.json", "tokenizer.json", "model.safetensors")
# The commits on the hub that the defaults were tested with.
REVISIONS = {
    "HuggingFaceTB/SmolLM2-135M": "93efa2f097d58c2a74874c7e644dbc9b0cee75a2",
    VOICES: "787e2bde51f316fdd6727dbe37b765f37c766413",
}
SUMS = "sha256.json"  # in each download's folder: the size and checksum of each file


@dataclass(frozen=True)
class Download:
    """A language model or a voice on the Hugging Face hub, and its local folder."""

    what: str  # its name in messages
    repository: str
    files: tuple[str, ...]  # paths in the repository
    folder: Path

    @classmethod
    def of_model(cls, name: str) -> "Download":
        folder = download_folder() / name.replace("/", "--")
        return cls(f"language model {name}", name, MODEL_FILES, folder)

    @classmethod
    def of_voice(cls, name: str) -> "Download":
        locale, speaker, quality = name.split("-")
        file = f"{locale.partition('_')[0]}/{locale}/{speaker}/{quality}/{name}.onnx"
        return cls(f"voice {name}", VOICES, (file, f"{file}.json"), download_folder() / name)

    @property
    def revision(self) -> str:
        """The commit that was tested; empty for the newest."""
        return REVISIONS.get(self.repository, "")

    @property
    def is_begun(self) -> bool:
        """Whether the local folder holds any file."""
        return self.folder.is_dir() and any(self.folder.iterdir())

    def faults(self) -> dict[str, str]:
        """Return what is wrong with each missing or damaged file, by its path."""
        sums, faults = self.sums(), {}
        for file in self.files:
            path = self.folder / file
            try:
                if file not in sums:
                    faults[file] = "was not fetched to its end"
                elif path.stat().st_size < sums[file][0]:
                    faults[file] = "is cut short"
                elif sha256_of(path) != sums[file][1]:
                    faults[file] = "is corrupt"
            except OSError as error:
                faults[file] = f"cannot be read ({error.strerror})"
        return faults

    def objection(self) -> str:
        """Return a message on why the download cannot be used, or "" if it can."""
        if not (faults := self.faults()):
            return ""
        if not self.is_begun:
            return f"The {self.what} is not downloaded: run `fvep-speller download`."
        file, fault = next(iter(faults.items()))
        return f"{self.folder / file} {fault}: `fvep-speller download` repairs the {self.what}."

    def sums(self) -> dict[str, tuple[int, str]]:
        """Return the recorded size and SHA-256 of each file that arrived whole."""
        try:
            stored = json.loads((self.folder / SUMS).read_bytes())
            return {file: (int(size), str(digest)) for file, (size, digest) in stored.items()}
        except (OSError, ValueError, TypeError, AttributeError):
            return {}


def downloaded_voices() -> list[str]:
    return sorted({file.stem for file in download_folder().glob("*/*/*/*/*/*.onnx")})


def sha256_of(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def download_folder() -> Path:
    """Return the folder of all downloads: FVEP_SPELLER_MODELS, or one in the user's data."""
    own = os.environ.get(FOLDER_VARIABLE)
    return Path(own or platformdirs.user_data_path("fvep-speller", False) / "models").absolute()
