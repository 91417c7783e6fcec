"""Languages, phrases, and the keys that `letters` has for them."""

import re
from pathlib import Path

import pytest

from fvep_speller.config import languages
from fvep_speller.config.languages import language_for
from fvep_speller.config.load import config_from, load_config
from fvep_speller.core.errors import UsageError
from fvep_speller.keyboard.layout import Action
from fvep_speller.storage.recorder import recorded_settings
from tests.support.people import configured
from tests.support.writer import after, offered

PACKAGE = Path(languages.__file__).parents[1]
FIRST = configured(layout="letters-1.0").keyboard


@pytest.mark.parametrize("code", ["de", "es", "fr"])
def test_every_key_has_its_name_in_the_language_and_keeps_its_marker(code):
    english, own = (configured(layout="letters", language=x).keyboard for x in ("en", code))
    alike = {"phrases", "phrase2", "no"}  # in some of them
    for name, key in english.keys.items():
        if (
            len(key.spoken) > 1
            and key.spoken.isascii()
            and name not in {*alike, "digits", "letters"}
        ):
            assert own.keys[name].spoken != key.spoken, name
    assert set(language_for(code).letters) <= set(own.page("accents").names)
    assert "accents" in own.home.names and "accents" not in english.home.names


@pytest.mark.parametrize("code", ["de", "es", "fr"])
def test_every_translation_is_of_words_that_the_program_has(code):
    files = [*PACKAGE.rglob("*.py"), *PACKAGE.glob("config/layouts/*.yaml")]
    source = re.sub(r'"\s+f?"', "", " ".join(x.read_text("utf-8") for x in files)).lower()
    for english in language_for(code).texts:
        for part in re.split(r" ?\(\{} of \{}\)|\{}|  +", english):
            assert part in source, english


def test_a_translation_leaves_the_text_within_it_alone():
    german = language_for("de")
    assert german.translated("Look at space (1 of 12)\n\nThank you.") == (
        "Auf space blicken (1 von 12)\n\nDanke."
    )


def test_every_alphabet_fits_and_brings_no_more_keys_than_there_are_frequencies():
    for code in [*languages._read_built_in("alphabets"), "en", "de", "es", "fr"]:
        layout = configured(layout="letters", language=code, paradigm="ssvep").keyboard
        assert set(language_for(code).letters) <= set(layout.keys)
        assert max(len(page.keys) for page in layout.pages) == len(FIRST.home.keys)
        assert max(page.shape[0] for page in layout.pages) == 5


def test_the_keys_of_release_1_0_keep_their_numbers_and_their_frequencies():
    now = configured(layout="letters", language="fr").keyboard
    for page in FIRST.pages:
        assert now.page(page.name).names[: len(page.names)] == page.names
    listed = {name: 10 + 0.25 * i for i, name in enumerate(FIRST.home.names)}
    for settings in ({}, {"frequencies": listed}):
        new, old = (
            configured(paradigm="ssvep", layout=x, **settings) for x in ("letters", "letters-1.0")
        )
        assert new.frequencies_hz == old.frequencies_hz
    assert after("<shift>a", paradigm="ssvep", frequencies=listed).line == "A"


def test_a_layouts_own_key_named_shift_types_that():
    assert after("<shift><save>a", layout=[["shift", "save", "a"]]).line == "shiftsavea"


def test_another_language_is_one_file_that_travels_in_the_recording(tmp_path):
    (tmp_path / "cy.yaml").write_text(
        "letters: ŵ ŷ\nphrases: [diolch]\ntexts: {space: bwlch, yes: ie}\ntalk: |\n  Ga i ddŵr?\n",
        "utf-16",
    )
    (tmp_path / "c.yaml").write_text("layout: letters\nlanguage: cy\nlanguage_file: cy.yaml")
    config = load_config(tmp_path / "c.yaml")
    said = [config.keyboard.keys[name].spoken for name in ("ŵ", "space", "yes", "phrase1")]
    assert said == ["ŵ", "bwlch", "ie", "diolch"]
    assert "ddŵr" in offered(after("ga i ", language="cy", language_file=config.language_file))
    assert config_from(recorded_settings(config), "recording").keyboard == config.keyboard


def test_phrases_have_categories_and_sounds_whose_paths_stay_out_of_a_recording(tmp_path):
    (tmp_path / "c.yaml").write_text(
        "layout: letters\nsound.voice: voices/mine.onnx\nlanguage_model: ./lm\nphrases:\n"
        "  - {category: Family, phrases: [{says: I love you, sound: love.wav}, good night]}\n"
        "  - help me\n"
    )
    config = load_config(tmp_path / "c.yaml")
    layout, recorded = config.keyboard, recorded_settings(config)
    family = layout.page(layout.keys[layout.toward(layout.page("phrases"), "phrase2")].text)
    assert [key.text for key in family.doing(Action.SAY)] == ["I love you", "good night"]
    assert layout.keys[family.name].label == "Family" and layout.keys["phrase1"].text == "help me"
    assert config.banked == {"I love you": tmp_path / "love.wav"}
    assert config.voice_name == str(tmp_path / "voices" / "mine.onnx")
    assert str(tmp_path) not in str(recorded) and config_from(recorded, "").keyboard == layout


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"phrases": [{"text": "hi"}]}, "says: TEXT, sound: FILE"),
        ({"phrases": [{"category": str(i), "phrases": ["a"]} for i in range(6)]}, "5 categories"),
        ({"language_file": {"leters": "a"}}, "no key `leters`"),
        ({"language_file": {"texts": {"saved: {}": "ok"}}}, "as many"),
        ({"layout": [["a", {"does": "fly"}]]}, "one of shift"),
        ({"sound": {"rate": 9}}, "sound.rate"),
    ],
)
def test_what_cannot_work_is_refused_with_its_cause(settings, cause):
    with pytest.raises(UsageError, match=cause):
        configured(**{"layout": "letters"} | settings)
