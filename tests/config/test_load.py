from pathlib import Path

import pytest

from fvep_speller.config.load import config_from, load_config
from fvep_speller.core.errors import UsageError

PLAIN = "subject: Zoë\ndecoder: lee2008\ndisplay:\n  width_cm: 47.5\n  fullscreen: false\n"


@pytest.fixture
def load(tmp_path):
    def load(content):
        path = tmp_path / "my subject.yaml"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return load_config(path)

    return load


def test_every_key_is_optional_and_paths_are_beside_the_file(load, tmp_path):
    config = load("")
    assert (config.decoder.name, config.display.width_cm) == ("ica", 53)
    assert config.profile_path == tmp_path / "subject.profile"
    assert config.recordings == tmp_path / "recordings"


@pytest.mark.parametrize("path", sorted(Path(__file__).parents[2].glob("configs/*.yaml")), ids=str)
def test_examples_load_and_survive_being_stored_in_a_recording(path):
    config = load_config(path)
    assert config_from(config.model_dump(mode="json"), "stored") == config


@pytest.mark.parametrize(
    "content",
    [
        PLAIN.encode("utf-8-sig"),
        PLAIN.encode("utf-16"),
        PLAIN.encode("utf-16-be"),
        PLAIN.encode() + "# café".encode("cp1252"),
        PLAIN.replace("\n", "\r\n"),
        PLAIN.replace("  ", "\t").replace(": ", ":\t"),
        PLAIN.replace("47.5", "47,5"),
        PLAIN.replace("ë", "e\N{COMBINING DIAERESIS}"),
        PLAIN.replace("decoder: lee", "Decoder: LEE").replace("false", "No"),
        f"---\n{PLAIN}eeg:\n",
    ],
)
def test_however_it_was_saved(load, content):
    assert load(content) == load(PLAIN)


def test_names_stay_as_they_were_typed(load):
    config = load("subject: 007\nlayout: [[0, no], [on, null, 1.50]]")
    assert config.subject == "007"
    assert config.keyboard.home.names == ("0", "no", "on", "null", "1.50")


def test_a_decoder_takes_its_own_settings(load):
    settings = load("decoder:\n  name: ica\n  epochs: 12\n  guard: 4,5").decoder.settings
    assert (settings.epochs, settings.guard) == (12, 4.5)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("subject: a\ndecodr: ica", ["line 2", "decodr", "did you mean decoder"]),
        ("\n\nfullscreen: no", ["line 3", "did you mean display.fullscreen"]),
        ("decoder: best", ["line 1", "decoder", "lee2006"]),
        ("decoder:\n  name: ica\n  epoch: 3", ["line 3", "did you mean epochs"]),
        ("decoder:\n  name: ica\n  epochs: 0", ["line 3", "decoder.epochs", "equal to 1"]),
        ("display:\n  screen: 0\n  size: [5, 600]", ["line 3", "display.size", "200"]),
        ("display:\n  size: 800x600", ["line 2", "[width, height]"]),
        ("display: big", ["line 1", "fullscreen"]),
        ("display: {width_cm: 53,5}", ["line 1", "point"]),
        ("lsl: {scope: world}", ["lsl.scope", "machine", "lab"]),
        ("layout: [[a, b], [a]]", ["layout", "twice"]),
        ("layout: [a, b]", ["layout", "rows"]),
        ("layout: [[a, none]]", ["'none' cannot be a key"]),
        ("subject: a\nsubject: b", ["line 2", "line 1"]),
        ("subject: ../../x", ["subject", "names files"]),
        ("subject:s01", ["space after"]),
        ('recordings: "C:\\data\\x"', ["single quotes"]),
        ("subject: a\nlayout: [[a, b]", ["line 2", "brackets"]),
        ("\nsubject: Zoë".encode("cp1252"), ["line 2", "UTF-8"]),
        ("a: &a [x]\nb: *a", ["line 2", "alias"]),
        pytest.param("layout: " + "[" * 5000, ["nested"], id="deep"),
        pytest.param("#" * 300_000, ["256 kB"], id="large"),
        (b"XDF:\x01\x02\x03", ["not a text file"]),
    ],
)
def test_an_error_names_the_key_the_line_and_what_is_allowed(load, content, words):
    with pytest.raises(UsageError) as error:
        load(content)
    assert all(word in str(error.value) for word in words), error.value
