"""Open Board Format as a layout, and phrases as boards."""

import base64
import io
import json
import zipfile

import pytest
from PIL import Image

import fvep_speller
from fvep_speller.adapters.stimulus.pictures import thumbnail
from fvep_speller.config import boards
from fvep_speller.config.load import config_from
from fvep_speller.core.errors import UsageError
from fvep_speller.storage.recorder import recorded_settings

SVG = '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 2 2"><path d="M0 0h2v2H0z" {}/></svg>'


def board(*buttons, **more):
    numbered = [{"id": i, **x} for i, x in enumerate(buttons)]
    return {"buttons": numbered, "grid": {"order": [[*range(len(buttons)), None]]}, **more}


def png():
    Image.new("RGB", (4, 4), "red").save(content := io.BytesIO(), "PNG")
    return content.getvalue()


def export(folder, members, root="/b/root.obf", top=""):
    manifest = {"root": root, "paths": {"boards": {"7": "b/food.obf"}}}
    with zipfile.ZipFile(file := folder / "mine.obz", "w", zipfile.ZIP_DEFLATED) as packed:
        for name, x in (members | {"manifest.json": manifest}).items():
            packed.writestr(top + name, x if isinstance(x, bytes) else json.dumps(x))
    return file


def config_of(file, **settings):
    return fvep_speller.load_config(layout=str(file), language_model="none", **settings)


def press(keyboard, *labels):
    for label in labels:
        keyboard.press(next(name for name, text in keyboard.labels.items() if text == label))
    return keyboard.line


@pytest.mark.parametrize(("root", "top"), [("/b/root.obf", ""), ("b/root.obf", "folder/")])
def test_buttons_write_link_and_act_and_each_board_has_help_and_the_letters(tmp_path, root, top):
    first = board(
        {"label": "more", "vocalization": "I want"},
        {"label": "food", "load_board": {"id": 7}},
        {"label": "gone", "vocalization": "x", "load_board": {"path": "../../etc/x.obf"}},
        {"label": "secret", "hidden": True},
        {"label": "wipe", "action": ":clear"},
    )
    food = board(
        {"label": " so\nup "},
        {"label": "ab", "actions": ["+a", "+b"]},
        {"label": "⌫", "action": ":backspace"},
        {"label": "top", "action": ":home"},
    )
    file = export(tmp_path, {"b/root.obf": first, "b/food.obf": food}, root, top)
    config = config_of(file, language="de")
    keyboard = fvep_speller.Keyboard(config)
    assert "secret" not in keyboard.labels.values() and not config.keyboard.help_warning
    assert press(keyboard, "more", "food", "ab", "⌫", "so up") == "I want a so up "
    assert press(keyboard, "top", "wipe", "gone", "abc", "x", "⌂", "more") == "gone x I want "
    assert config.with_keyboard("large").keyboard.home == config.keyboard.home
    assert [x.name for x in tmp_path.iterdir()] == ["mine.obz"]


def test_pictures_and_sounds_come_from_the_export_alone_and_stay_out_of_recordings(tmp_path):
    images = [
        {"id": 1, "path": "i/a.png"},
        {"id": 2, "data": f"data:image/png;base64,{base64.b64encode(png()).decode()}"},
        {"id": 3, "data": "data:image/svg+xml," + SVG.format('fill="red"')},
        {"id": 4, "data": "data:image/svg+xml," + SVG.format('href="/a.png"')},
        {"id": 5, "data": "data:image/png;base64,AAAA"},
        {"id": 6, "url": "http://127.0.0.1:9/a.png"},
    ]
    buttons = [{"label": str(i), "image_id": str(i), "sound_id": 1} for i in range(1, 7)]
    root = board(*buttons, images=images, sounds=[{"id": "1", "path": "s.wav"}])
    config = config_of(export(tmp_path, {"b/root.obf": root, "i/a.png": png(), "s.wav": b"RIFF"}))
    pictures = [x.picture and thumbnail(x.picture, 20) for x in config.keyboard.home.keys[:6]]
    assert [x.getpixel((10, 10)) if x else None for x in pictures] == 3 * [(255, 0, 0, 255)] + 3 * [
        None
    ]
    assert config.banked["1"].read() == b"RIFF"
    recorded = recorded_settings(config)
    assert str(tmp_path) not in str(recorded)
    assert config_from(recorded, "").keyboard.home.names == config.keyboard.home.names


@pytest.mark.parametrize(
    ("members", "cause"),
    [
        ({}, "first board is missing"),
        ({"b/root.obf": b"{"}, "not a board's JSON"),
        ({"b/root.obf": [1]}, "not in Open Board Format"),
        ({"b/root.obf": board(*[{"label": "a"}] * 91)}, "90 buttons fit"),
        ({"b/root.obf": board(), "big": bytes(2 * 10**6)}, "unpacked, it is larger than 1 MB"),
    ],
)
def test_an_export_that_cannot_be_used_is_refused_with_its_cause(
    tmp_path, monkeypatch, members, cause
):
    monkeypatch.setattr(boards, "MOST_MB", 1)
    with pytest.raises(UsageError, match=cause):
        config_of(export(tmp_path, members))


def test_a_button_that_looks_like_a_call_does_call(tmp_path):
    root = board(*({"label": x} for x in ("HELP!", "I cannot breathe well.", "help")))
    keys = config_of(export(tmp_path, {"b/root.obf": root})).keyboard.home.keys
    assert [key.calls for key in keys[:3]] == [True, True, False]


def test_exported_phrases_open_again_as_boards(tmp_path):
    lists = {"Phrases": ["hello", "ça va"], "Care": [str(i) for i in range(7)]}
    (file := tmp_path / "p.obz").write_bytes(boards.as_export(lists, "fr"))
    assert press(fvep_speller.Keyboard(config_of(file)), "ça va", "Care", "6") == "ça va 6 "
