"""One file with all that is a person's own."""

import zipfile

import pytest

from fvep_speller.config.load import load_config
from fvep_speller.core.errors import SpellerError
from fvep_speller.storage.backup import INDEX, restore_backup, save_backup


def test_all_that_the_config_names_arrives_on_another_computer(tmp_path):
    old, elsewhere = tmp_path / "old", tmp_path / "stick"
    files = {
        old / "mine.yaml": "[[a, phrase1, help]]",
        old / "p" / "her.profile": "profile",
        old / "p" / "her.profile.learned": "learned",
        old / "token": "secret",
        old / "data" / "Zoë-lines.txt": "lines",
        old / "data" / "Zoë-documents" / "to Ann.txt": "Dear Ann",
        old / "data" / "Zoë-20270101-000000-typing.xdf": "EEG",
        elsewhere / "love.wav": "sound",
        old / "c.yaml": (
            "subject: Zoë  # her name\nlayout: mine.yaml\nprofile: p/her.profile\n"
            "recordings: data\nroom: {token_file: token}\n"
            f"phrases:\n  - category: A\n    phrases: [{{says: hi, sound: {elsewhere}/love.wav}}]\n"
        ),
    }
    for path, text in files.items():
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text, "utf-8")
    save_backup(old / "c.yaml", packed := tmp_path / "all.zip")
    config = load_config(path := restore_backup(packed, tmp_path / "new"))
    assert config.keyboard == load_config(old / "c.yaml").keyboard
    assert config.banked["hi"].is_relative_to(path.parent) and "# her name" in path.read_text(
        "utf-8"
    )
    assert config.profile_path.read_text() == "profile"
    assert (config.recordings / "Zoë-documents" / "to Ann.txt").read_text() == "Dear Ann"
    restored = {x.read_text("utf-8") for x in path.parent.rglob("*") if x.is_file()}
    assert restored >= {"learned", "lines", "sound"} and not restored & {"secret", "EEG"}
    with pytest.raises(SpellerError, match="there already"):
        restore_backup(packed, tmp_path / "new")


@pytest.mark.parametrize("subject", ["a", "../a"])
def test_a_file_that_is_no_backup_changes_nothing(tmp_path, subject):
    with zipfile.ZipFile(file := tmp_path / "x.zip", "w") as packed:
        packed.writestr(INDEX, f'{{"format": 1, "subject": "{subject}"}}')
        packed.writestr("../../outside", "x")
    with pytest.raises(SpellerError):
        restore_backup(file, tmp_path / "people")
    assert [x.name for x in tmp_path.rglob("*") if x.is_file()] == ["x.zip"]
