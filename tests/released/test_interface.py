"""The interface may grow, and must then be documented. No released line may go."""

import re
from pathlib import Path

import pytest

import fvep_speller
from fvep_speller.config.examples import examples
from tests.released.interface import config_keys, decoder_settings, interface

ROOT = Path(__file__).parents[2]
DOCS = {
    path.name: path.read_text("utf-8") for path in [ROOT / "README.md", *ROOT.glob("docs/*.md")]
}


def test_all_that_was_released_is_still_there():
    released = (Path(__file__).with_name("1.0") / "interface.txt").read_text("utf-8").splitlines()
    assert len(released) > 200 and set(released) - set(interface()) == set()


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
    assert [name for name in fvep_speller.__all__ if f"`{name}" not in DOCS["study.md"]] == []


@pytest.mark.parametrize("name", DOCS)
def test_the_manuals_links_lead_somewhere(name):
    folder = ROOT if name == "README.md" else ROOT / "docs"
    for file, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", DOCS[name]):
        assert (folder / (file or name)).exists()
        headings = re.findall(r"^#+ (.*)", DOCS.get(Path(file or name).name, ""), re.MULTILINE)
        assert not anchor or anchor in [
            re.sub(r"[^\w -]", "", x).lower().replace(" ", "-") for x in headings
        ]


def test_every_example_is_a_config_that_init_can_copy(tmp_path):
    assert len(examples()) > 15
    for name in examples():
        assert fvep_speller.main(["init", "--example", name, str(tmp_path / f"{name}.yaml")]) == 0
        assert fvep_speller.load_config(tmp_path / f"{name}.yaml").keyboard.home.keys
