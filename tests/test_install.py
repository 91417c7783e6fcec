"""The wheel, installed away from the checkout and without the lock, from the package index."""

import os
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

from fvep_speller.adapters.models.store import FOLDER_VARIABLE
from tests.support.commands import Running

ROOT = Path(__file__).parents[1]
UV = [sys.executable, "-m", "uv", "--quiet"]
IMPORT_ALL = """
import importlib, pkgutil, fvep_speller
from fvep_speller.adapters.acquisition.board import facts_of
assert "site-packages" in fvep_speller.__file__
for module in pkgutil.walk_packages(fvep_speller.__path__, "fvep_speller."):
    if not module.name.endswith("__main__"):
        importlib.import_module(module.name)
assert facts_of("synthetic")["eeg_channels"]
"""


def run(*command, folder):
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    """Built from a copy, since a build leaves files beside its source."""
    folder = tmp_path_factory.mktemp("wheel")
    for name in ("fvep_speller", "configs"):
        shutil.copytree(ROOT / name, folder / name)
    for name in ("pyproject.toml", "README.md"):
        shutil.copy(ROOT / name, folder)
    run(*UV, "build", "--wheel", "--python", sys.executable, folder=folder)
    return next(folder.glob("dist/*.whl"))


@pytest.mark.parametrize("releases", ["highest", "lowest-direct"])
def test_it_types_with_the_newest_and_the_oldest_libraries_that_it_allows(
    wheel, releases, tmp_path, screen, monkeypatch
):
    monkeypatch.delenv("PYTHONPATH", raising=False)
    monkeypatch.setenv(FOLDER_VARIABLE, str(tmp_path / "models"))
    monkeypatch.chdir(tmp_path)
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    # Named beside the wheel, they count as direct for uv.
    wanted = [*project["dependencies"], *project["optional-dependencies"]["brainflow"]]
    wanted = [f"{wheel}[brainflow]", *(wanted if releases == "lowest-direct" else [])]
    python = tmp_path / "venv" / ("Scripts" if os.name == "nt" else "bin") / "python"
    run(*UV, "venv", "--python", sys.executable, "venv", folder=tmp_path)
    options = ["--python", python, "--resolution", releases, "--compile-bytecode"]
    run(*UV, "pip", "install", *options, *wanted, folder=tmp_path)
    run(python, "-c", IMPORT_ALL, folder=tmp_path)

    command = [python.with_name("fvep-speller")]
    run(*command, "init", "--example", "lee2008", "example.yaml", folder=tmp_path)
    run(*command, "download", "--recorded", folder=tmp_path)
    with Running("demo", "--decoder=sequential", "--yes", "--once", command=command) as demo:
        assert (demo.status(), demo.stdout) == (0, "0287513694\n")
    shutil.rmtree(tmp_path / "venv")
