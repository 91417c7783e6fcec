"""The real models, from the hub."""

import json
import math
import os
import subprocess
import sys

import numpy as np
import pytest

import fvep_speller as speller
from fvep_speller.adapters.models.loading import language_model
from fvep_speller.adapters.models.store import MODEL_FILES, Download
from fvep_speller.core.errors import SpellerError
from fvep_speller.keyboard.spelling import spell
from tests.support.downloads import DEFAULT, OF_GPT2, fetched
from tests.support.people import configured
from tests.support.writer import after, new_keyboard, offered

pytestmark = pytest.mark.usefixtures("models")


def folder_like(tmp_path, name, **changed):
    for file in MODEL_FILES:
        if file.partition(".")[0] in changed:
            (tmp_path / file).write_text(changed[file.partition(".")[0]])
        else:
            (tmp_path / file).symlink_to(Download.of_model(name).folder / file)
    return str(tmp_path)


def test_a_model_of_gpt_2s_family_runs_from_a_folder(tmp_path):
    fetched(OF_GPT2)
    folder = folder_like(tmp_path, OF_GPT2)
    assert "pepper" in offered(after("salt and ", model=True, language_model=folder))


def test_the_model_knows_what_the_lists_do_not_from_the_line_and_those_before():
    for selected, lines, word in [
        ("salt and ", [], "pepper"),
        ("the capital of france is ", [], "Paris"),
        ("can you feed the ", ["my hamster is hungry"], "hamster"),
    ]:
        assert word not in offered(after(selected, lines=lines))
        keyboard = new_keyboard(lines, model=True)
        keyboard.editor.text = keyboard.editor.text._replace(line=selected)
        assert word in offered(keyboard)


def test_it_gives_the_chance_of_enter_and_of_the_marks():
    def prior(line):
        keyboard = new_keyboard(model=True)
        keyboard.editor.text = keyboard.editor.text._replace(line=line, spaced=True)
        return keyboard.prior

    asked, told, unfinished = map(prior, ("what time is it ", "that was lovely ", "that was a "))
    assert asked["?"] > 3 * asked["."] and told["."] > 3 * told["?"]
    assert asked["enter"] > 10 * unfinished["enter"]


def test_a_tree_of_continuations_is_read_as_each_would_be_alone():
    transformer = language_model(configured(layout="letters"))._transformer
    cache = transformer.read(transformer.empty, [504, 2644, 2643])[1]
    paths = [(335, 260), (335, 253), (1187,)]
    for path, chances in zip(paths, transformer.branch(cache, paths), strict=True):
        assert np.abs(chances - transformer.read(cache, path)[0]).sum() < 0.25


def test_offers_do_not_depend_on_what_else_the_model_was_asked():
    told, other = (new_keyboard(model=True, capitals=True) for _ in range(2))
    text = "My niece starts college in the fall."
    names = spell(told, text)
    other.suggestions.model._read.cache_clear()
    other.suggestions.model._branch.cache_clear()
    for name in names:
        other.press(name)
    assert other.line == text and len(names) < len(text) / 2


def test_a_name_costs_little_more_than_without_it_and_no_slur_is_offered():
    bits = []
    for model in (False, True):
        keyboard, total = new_keyboard(model=model), 0.0
        keyboard.editor.text = keyboard.editor.text._replace(line="please call ")
        for name in "oluwaseun":
            total -= math.log2(keyboard.prior[name])
            keyboard.press(name)
        bits.append(total)
    assert bits[1] < 1.15 * bits[0]
    keyboard.editor.text = keyboard.editor.text._replace(line="you stupid fu")
    assert not {*" ".join(offered(keyboard)).split()} & {
        *keyboard.editor.detokenizer.language.unoffered
    }


def test_no_line_is_too_long_or_too_odd():
    keyboard = new_keyboard(["<|endoftext|> 我" * 300, "?!"], model=True)
    keyboard.editor.text = keyboard.editor.text._replace(line="ǆ🙂 w" * 1000 + " and then we ")
    assert len(keyboard.offers) == 6


@pytest.mark.parametrize(
    ("changed", "settings", "cause"),
    [
        ({}, {"language": "de"}, "knows en, and not de"),
        ({"model": "cut"}, {}, "cannot be run"),
        ({"config": json.dumps({"model_type": "bert"})}, {}, "its type is bert"),
    ],
)
def test_a_model_that_cannot_serve_is_named_and_the_lists_do(tmp_path, changed, settings, cause):
    folder = folder_like(tmp_path, DEFAULT, **changed)
    config = speller.load_config(layout="letters", language_model=folder, **settings)
    with pytest.raises(SpellerError, match=cause):
        language_model(config)
    assert len(speller.Keyboard(config.beside(tmp_path)).offers) == 6


WATCHED = """
import sys, fvep_speller as speller
sys.addaudithook(lambda name, _: name in ("socket.connect", "socket.getaddrinfo") and print(name))
keyboard = speller.Keyboard(speller.load_config(layout="letters"))
print(len(keyboard.offers), "onnxruntime" in sys.modules, "huggingface_hub" in sys.modules)
"""


def test_running_it_opens_no_connection_and_keeps_no_telemetry(tmp_path):
    home = {"HOME": str(tmp_path), "XDG_CACHE_HOME": str(tmp_path), "ORT_DISABLE_TELEMETRY": ""}
    done = subprocess.run(
        [sys.executable, "-c", WATCHED], env=os.environ | home, cwd=tmp_path, capture_output=True
    )
    assert (done.stdout.decode().strip(), list(tmp_path.iterdir())) == ("6 True False", [])
