"""Real models and real EEG for the tests, fetched once into .venv by the product itself."""

import os
import subprocess
import sys
import tempfile
from functools import cache
from pathlib import Path

from filelock import FileLock

FOLDER, EEG_FOLDER = Path(sys.prefix) / "models", Path(sys.prefix) / "real-eeg"
DEFAULT, OF_GPT2 = "HuggingFaceTB/SmolLM2-135M", "distilbert/distilgpt2"
VOICE = "en_US-ljspeech-medium"


@cache
def fetched(model=DEFAULT):
    """With the default voice. A test that needs them waits for a download that is under way."""
    FOLDER.mkdir(exist_ok=True)
    with FileLock(FOLDER / "lock"), tempfile.TemporaryDirectory() as folder:
        if not (done := FOLDER / f"fetched {model.replace('/', ' ')}").exists():
            (config := Path(folder, "c.yaml")).write_text(f"language_model: {model}")
            command = [sys.executable, "-m", "fvep_speller", "download", "--config", config]
            subprocess.run(
                command, check=True, env=os.environ | {"FVEP_SPELLER_MODELS": str(FOLDER)}
            )
            done.touch()
    return FOLDER


@cache
def fetched_eeg():
    """In a folder of its own, so that a test with real EEG finds no language model."""
    EEG_FOLDER.mkdir(exist_ok=True)
    with FileLock(EEG_FOLDER / "lock"):
        command = [sys.executable, "-m", "fvep_speller", "download", "--recorded"]
        subprocess.run(
            command, check=True, env=os.environ | {"FVEP_SPELLER_MODELS": str(EEG_FOLDER)}
        )
    return EEG_FOLDER


if __name__ == "__main__":
    fetched_eeg()
    fetched()
