"""The manual names all of the interface, and its links and examples work."""

import dataclasses
import re
import tomllib
from pathlib import Path

import pytest
import yaml
from pydantic import BaseModel

import fvep_speller
from fvep_speller.config.model import Config
from fvep_speller.config.template import examples
from fvep_speller.decoding import table

ROOT = Path(__file__).parents[1]
DOCS = {
    path.name: path.read_text("utf-8") for path in [ROOT / "README.md", *ROOT.glob("docs/*.md")]
}


def config_keys(model=Config, prefix=""):
    for name, field in model.model_fields.items():
        kind = field.annotation
        if name != "decoder" and isinstance(kind, type) and issubclass(kind, BaseModel):
            yield from config_keys(kind, f"{name}.")
        else:
            yield prefix + name


def decoder_settings():
    for name in table.BUILT_IN:
        for field in dataclasses.fields(table.METHODS[name].settings):
            yield name, field.name


def test_the_config_reference_has_every_key_with_its_default_and_no_other():
    rows = dict(re.findall(r"^\| `([\w.]+)` \|(.*?)\|", DOCS["config.md"], re.MULTILINE))
    assert sorted(rows) == sorted(config_keys())
    config = fvep_speller.load_config().model_dump(mode="json")
    for key, written in rows.items():
        section, _, name = key.rpartition(".")
        default = (config[section] if section else config)[name]
        if isinstance(default, bool | int | float | str) and key not in ("profile", "recordings"):
            assert (
                f"{default:g}" in written
                if type(default) is float
                else str(default).lower() in written.lower()
            )


def test_every_decoder_setting_and_api_name_is_documented():
    manual = DOCS["decoders.md"] + DOCS["methods.md"]
    assert [pair for pair in decoder_settings() if any(f"`{x}`" not in manual for x in pair)] == []
    assert [name for name in fvep_speller.__all__ if f"`{name}" not in DOCS["python.md"]] == []


@pytest.mark.parametrize("name", DOCS)
def test_the_manuals_links_lead_somewhere(name):
    folder = ROOT if name == "README.md" else ROOT / "docs"
    for file, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", DOCS[name]):
        assert (folder / (file or name)).exists()
        headings = re.findall(r"^#+ (.*)", DOCS.get(Path(file or name).name, ""), re.MULTILINE)
        assert not anchor or anchor in [
            re.sub(r"[^\w -]", "", x).lower().replace(" ", "-") for x in headings
        ]


def test_each_test_that_the_hazards_name_exists():
    files = list(ROOT.glob("tests/**/test_*.py"))
    known = {path.name for path in files}
    known |= {x for path in files for x in re.findall(r"def (test_\w+)", path.read_text("utf-8"))}
    named = set(re.findall(r"`(test_[\w.]+)`", DOCS["safety.md"]))
    assert len(named) > 20 and named <= known


def test_the_citation_is_of_this_version():
    citation = yaml.safe_load((ROOT / "CITATION.cff").read_text("utf-8"))
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    assert citation["version"] == project["version"]


def test_every_example_is_a_config_that_init_can_copy(tmp_path):
    assert len(examples()) > 15
    for name in examples():
        assert fvep_speller.main(["init", "--example", name, str(tmp_path / f"{name}.yaml")]) == 0
        assert fvep_speller.load_config(tmp_path / f"{name}.yaml").keyboard.home.keys
