"""The manual names all of the interface, and its examples work. scripts/manual checks its links."""

import dataclasses
import tomllib
from pathlib import Path

import yaml

import fvep_speller
from fvep_speller.config.template import examples
from fvep_speller.decoding import table

ROOT = Path(__file__).parents[1]
DOCS = {
    path.name: path.read_text("utf-8") for path in [ROOT / "README.md", *ROOT.glob("docs/*.md")]
}


def decoder_settings():
    for name in table.BUILT_IN:
        for field in dataclasses.fields(table.METHODS[name].settings):
            yield name, field.name


def test_every_decoder_setting_and_api_name_is_documented():
    manual = DOCS["methods.md"]
    assert [pair for pair in decoder_settings() if any(f"`{x}`" not in manual for x in pair)] == []
    assert [name for name in fvep_speller.__all__ if f"`{name}" not in DOCS["python.md"]] == []


def test_the_citation_is_of_this_version():
    citation = yaml.safe_load((ROOT / "CITATION.cff").read_text("utf-8"))
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    assert citation["version"] == project["version"]


def test_every_example_is_a_config_that_init_can_copy(tmp_path):
    assert len(examples()) > 15
    for name in examples():
        assert fvep_speller.main(["init", "--example", name, str(tmp_path / f"{name}.yaml")]) == 0
        assert fvep_speller.load_config(tmp_path / f"{name}.yaml").keyboard.home.keys
