"""Real models for the tests, fetched once into the virtual environment by the product itself."""

import os
import subprocess
import sys
import tempfile
from functools import cache
from pathlib import Path

FOLDER = Path(sys.prefix) / "models"
DEFAULT, OF_GPT2 = "HuggingFaceTB/SmolLM2-135M", "distilbert/distilgpt2"
VOICE = "en_US-ljspeech-medium"


@cache
def fetched():
    if not (done := FOLDER / "fetched").exists():
        with tempfile.TemporaryDirectory() as folder:
            for name in (DEFAULT, OF_GPT2):
                (config := Path(folder, "c.yaml")).write_text(f"language_model: {name}")
                command = [sys.executable, "-m", "fvep_speller", "download", "--config", config]
                environment = os.environ | {"FVEP_SPELLER_MODELS": str(FOLDER)}
                subprocess.run(command, check=True, env=environment)
        done.touch()
    return FOLDER


if __name__ == "__main__":
    fetched()
