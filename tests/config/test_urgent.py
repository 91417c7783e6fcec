"""Which phrases are urgent, where their keys lie, and the warning for a layout that cannot call."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from fvep_speller.config.editing import edited, values_in
from fvep_speller.config.languages import known_languages, language_for
from fvep_speller.config.load import config_from, parse_config
from fvep_speller.config.phrases import as_lines, as_phrases, from_lines, is_urgent, text_of
from fvep_speller.core.errors import UsageError
from fvep_speller.storage.recorder import recorded_settings
from tests.support.people import configured

ENGLISH = language_for("en")


def urgent_in(config):
    return {name: key.text for name, key in config.keyboard.keys.items() if key.is_urgent}


def test_every_language_has_the_two_urgent_phrases_and_help_on_every_page():
    for language in known_languages():
        for layout in ("letters", "letters-1.0"):
            config = configured(layout=layout, language=language)
            assert list(urgent_in(config)) == ["phrase4", "phrase6"], language
            assert all("help" in page.names for page in config.keyboard.pages), language


def test_a_config_of_release_1_1_that_lists_them_has_them_urgent():
    phrases = ["tea", "Suction please!", {"says": "I cannot breathe well", "sound": "air.wav"}]
    phrases.append({"category": "Pflege", "phrases": ["bitte absaugen", "Bitte umlagern"]})
    config = configured(layout="letters", language="de", phrases=phrases)
    assert list(urgent_in(config)) == ["phrase2", "phrase3", "phrase4"]


def test_a_mark_rules_and_a_recording_keeps_it():
    phrases = [
        {"says": "suction, please", "urgent": "false"},
        {"says": "cramp", "urgent": "true"},
        {"says": "pain", "urgent": True, "sound": "pain.wav"},
    ]
    config = configured(layout="letters", phrases=phrases)
    assert urgent_in(config) == {"phrase2": "cramp", "phrase3": "pain"}
    assert list(config.banked) == ["pain"] and ".wav" not in str(recorded_settings(config))
    assert config_from(recorded_settings(config), "").keyboard == config.keyboard
    assert config_from(config.model_dump(mode="json"), "").phrases == config.phrases


def test_a_layout_and_a_language_file_can_make_a_phrase_urgent():
    row = [{"says": "cramp", "urgent": "true", "wide": "2"}, {"says": "Poen!"}, {"says": "ie"}]
    config = configured(layout=[row], language="cy", language_file={"urgent": ["poen"]})
    assert list(urgent_in(config)) == ["cramp", "Poen!"] and not config.keyboard.help_warning


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"phrases": [{"says": "a", "urgent": "very"}]}, "true or false"),
        ({"phrases": [{"urgent": "true"}]}, "says: TEXT, urgent: true"),
        ({"layout": [["a", {"says": "b", "urgent": ["true"]}]]}, "true or false"),
        ({"layout": [["a", {"types": "b", "urgent": "true"}]]}, "goes with `says`"),
    ],
)
def test_a_wrong_mark_is_refused_with_advice(settings, cause):
    with pytest.raises(UsageError, match=cause):
        configured(**settings)


@given(st.lists(st.booleans(), min_size=1, max_size=21), st.integers(0, 5))
def test_wide_keys_overlap_nothing_and_change_no_number(marks, categories):
    def layout_with(marks):
        phrases = [{"says": f"phrase {i}", "urgent": mark} for i, mark in enumerate(marks)]
        groups = [{"category": f"c{i}", "phrases": phrases} for i in range(categories)]
        return configured(layout="letters", phrases=[*phrases, *groups]).keyboard

    layout, plain = layout_with(marks), layout_with([False] * len(marks))
    for page, before in zip(layout.pages, plain.pages, strict=True):
        cells = [(key.row, key.column + i) for key in page.keys for i in range(key.columns)]
        assert (page.names, page.shape) == (before.names, before.shape)
        assert len(set(cells)) == len(cells) and page.key("help") == before.key("help")
    if any(marks) and len(marks) < 21:
        assert layout.keys[f"phrase{marks.index(True) + 1}"].columns == 2


def test_no_phrase_of_the_default_ones_lies_where_the_key_phrases_was():
    layout = configured(layout="letters").keyboard
    opener, page = layout.home.key("phrases"), layout.page("phrases")
    assert page.shape[0] == layout.home.shape[0]
    assert (opener.row, opener.column) not in [(key.row, key.column) for key in page.keys]


@given(st.lists(st.tuples(st.text('!"[] a', min_size=1, max_size=6), st.booleans())))
def test_any_phrase_and_its_mark_come_back_from_the_dialogs_lines(given):
    meant = [(text.strip(), mark) for text, mark in given if text.strip()]
    lines = as_lines(as_phrases([{"says": x, "urgent": mark} for x, mark in meant]), ENGLISH)
    back = as_phrases(from_lines(lines, None, ENGLISH))
    assert [(text_of(x), is_urgent(x, ENGLISH)) for x in back] == meant


def test_a_mark_that_is_taken_off_in_the_dialog_stays_off(tmp_path):
    content = b"layout: letters\nphrases:\n  - suction, please\n  - {says: ow, urgent: true}\n"
    lines = ["suction, please", "ow", "! I cannot breathe well"]
    phrases = from_lines(lines, values_in(content)["phrases"], ENGLISH)
    config = parse_config(edited(content, {"phrases": phrases}), tmp_path / "c.yaml")
    assert urgent_in(config) == {"phrase3": "I cannot breathe well"}
    assert as_lines(config.phrases, ENGLISH) == lines


def test_the_warning_names_the_pages_from_which_nobody_can_be_called():
    pages = [
        {"name": "main", "rows": [["food", "drink", "sleep", "help"]]},
        {"name": "food", "rows": [["main", "a"]]},
        {"name": "drink", "rows": [["main", "help"]]},
    ]
    assert "from the page 'food': add" in configured(layout={"pages": pages}).keyboard.help_warning
    assert "has no HELP key" in configured(layout="keypad").keyboard.help_warning
    with_help = configured(layout="keypad-help").keyboard
    assert with_help.home.keys[:-1] == configured().keyboard.home.keys
    assert not with_help.help_warning
