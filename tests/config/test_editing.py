import re
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from fvep_speller.config.editing import edited, values_in
from fvep_speller.config.languages import language_for
from fvep_speller.config.load import parse_config
from fvep_speller.config.phrases import as_lines, from_lines
from fvep_speller.config.template import example, examples
from fvep_speller.core.errors import UsageError

ENGLISH = language_for("en")
CHANGES = {
    "display.brightness": 0.5,
    "sound.voice": "system",
    "words": ["Zoë", "no", "a: b # c", "007"],
    "phrases": ["hello, you", {"category": "Care", "phrases": ["turn me"]}],
}
OWN = """\
# Anna's settings
subject: 007  # her code
Decoder: sequential   # since March
display.brightness: 1 # at night 0.5

phrases:
  # the nurse's list
  - I am thirsty  # most used
  - says: good night
    sound: night.wav  # from 2019
  - 'room #4'  # gone
# the end of the list
sound:
  # rate: 2
lsl: {scope: machine}  # not the lab's
"""


def read(content):
    return parse_config(content, Path("s.yaml"))


def comments(text):
    return sorted(re.findall(r"(?:^| )(# .*?)\r?$", text.replace("'room #4'", ""), re.MULTILINE))


@pytest.mark.parametrize(
    "text",
    [
        "",
        "# only a comment",
        "---\nsubject: a\n...\n",
        '{"display": {"screen": 1}, "words": ["x"], "sound": {}}',
        "display:\n\tscreen: 1 # right\nsound:\nwords: x # one\nphrases:\n- a # first\n- b",
        "words: [a, # first\n  b] # all\nphrases:\n  category: x\n  phrases: [y] # inner\n",
        "words: |\n  a # text\n\n# after\nsubject: b\n",
        OWN,
        *(example(name).read_text("utf-8") for name in ("conversation", "subject", "virtual")),
    ],
)
def test_settings_change_and_every_comment_stays(text):
    result = edited(text.encode(), CHANGES)
    config = read(result)
    assert (config.display.brightness, config.sound.voice) == (0.5, "system")
    assert config.words == ("Zoë", "no", "a: b # c", "007")
    assert as_lines(config.phrases, ENGLISH) == ["hello, you", "[Care]", "turn me"]
    assert set(comments(text.replace("a # text", ""))) <= set(comments(result.decode()))


def test_nothing_else_changes_and_a_phrase_keeps_its_comment_and_its_sound():
    lines = ["good night", "I am cold", "I am thirsty"]
    phrases = from_lines(lines, values_in(OWN.encode())["phrases"], ENGLISH)
    changes = {"decoder.shortest_s": 1.2, "display.brightness": 0.5, "phrases": phrases}
    old = OWN.splitlines()
    assert edited(OWN.encode(), changes).decode().splitlines() == [
        *old[:2],
        "Decoder: {name: sequential, shortest_s: 1.2}   # since March",
        "display.brightness: 0.5 # at night 0.5",
        *old[4:7],
        *old[8:10],
        "  - I am cold",
        old[7],
        "  # gone",
        *old[11:],
    ]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_the_encoding_and_the_line_ends_stay(encoding):
    text = "# Zoë\r\nsound:\r\n  rate: 1 # très lent\r\n"
    result = edited(text.encode(encoding), {"sound.rate": 0.8})
    assert result == text.replace("1", "0.8").encode(encoding)


def test_every_example_can_be_changed():
    for name in examples():
        content = example(name).read_bytes()
        assert values_in(edited(content, {"sound.rate": 2})) == values_in(content) | {
            "sound": values_in(content).get("sound", {}) | {"rate": "2"}
        }


@given(st.lists(st.text(st.characters(categories=["L", "N", "P", "S"]), min_size=1), max_size=4))
def test_any_words_are_read_back_as_they_were_given(words):
    words = [word for word in words if "\N{REPLACEMENT CHARACTER}" not in word]
    for text in (OWN, "{subject: a}"):
        assert values_in(edited(text.encode(), {"words": words}))["words"] == words


def test_a_file_that_is_no_config_is_refused():
    with pytest.raises(UsageError, match="left as it is"):
        edited(b"words: [a\n", {"words": ["b"]})


def test_a_phrase_in_brackets_is_no_category():
    phrases = ["[laughs]", {"category": "Care", "phrases": ["yes"]}]
    lines = as_lines(read(edited(b"", {"phrases": phrases})).phrases, ENGLISH)
    assert from_lines(lines, None, ENGLISH) == phrases
