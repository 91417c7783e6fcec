import json
import string

import pytest

from fvep_speller.adapters.stimulus.lettering import font_for, font_note
from fvep_speller.config.layout import build_layout
from fvep_speller.config.load import config_from, load_config
from fvep_speller.core.errors import UsageError
from fvep_speller.core.targets import ASLEEP
from fvep_speller.keyboard.layout import Action
from tests.support.people import configured


def test_letters_has_the_alphabet_first_and_help_on_every_page():
    layout = configured(layout="letters", phrases=["pain, here", "turn me"]).keyboard
    assert {*string.ascii_lowercase, "space", "backspace", "enter"} <= set(layout.home.names)
    assert [page.name for page in layout.pages if "help" not in page.names] == []
    assert layout.page(ASLEEP).names == ("wake", "help")
    assert [k.text for k in layout.page("phrases").doing(Action.SAY)] == ["pain, here", "turn me"]


def test_a_layout_file_of_any_script_travels_inside_the_settings(tmp_path):
    (tmp_path / "Mine.yaml").write_text(
        "pages:\n"
        "  - {name: 中, rows: [[我, 你, عربي], [{types: 'Très bien ', label: TB}, _, enter]]}\n"
        "  - {name: عربي, rows: [[ب, {says: شكرا}, 中]]}\n",
        "utf-16",
    )
    (tmp_path / "c.yaml").write_text("layout: Mine.yaml")
    config = load_config(tmp_path / "c.yaml")
    assert config.keyboard.spell("我Très bien ب") == ["我", "TB", "ب"]
    assert config.keyboard.toward(config.keyboard.home, "شكرا") == "عربي"
    stored = json.loads(config.model_dump_json(exclude={"profile", "recordings"}))
    assert config_from(stored, "recording").keyboard == config.keyboard


def test_a_font_is_found_for_other_scripts_or_its_lack_is_named():
    assert "No font" in font_note("\U00016fe1\U0001e900\U00011d00")
    if font_note("我你"):
        pytest.skip("no Chinese font is installed")
    font = font_for("我你", 30)
    assert bytes(font.getmask("我")) != bytes(font.getmask("你"))


def pages(*rows):
    return {"pages": [{"name": f"p{i}", "rows": [row]} for i, row in enumerate(rows)]}


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"layout": pages(["a", "p1"], ["b", "c"])}, "no way back"),
        ({"layout": pages(["a", "b"], ["c", "p0"])}, "no key opens"),
        ({"layout": [["a", {"opens": "nowhere"}]]}, "no page"),
        ({"layout": [["a", {"label": "x"}]]}, "needs one of"),
        ({"layout": [["a", {"types": "two\nlines"}]]}, "one line"),
        ({"layout": "letters", "phrases": [str(i) for i in range(22)]}, "keys for 21 phrases"),
        ({"paradigm": "cvep", "gentle": True}, "set paradigm to fvep"),
        ({"paradigm": "ssvep", "layout": [["a", "b"]], "frequencies": {"a": 9}}, "for b too"),
        (
            {"paradigm": "ssvep", "layout": [["a", "b"]], "frequencies": {"a": 9, "b": 9.05}},
            "apart",
        ),
        ({"protocol": {"task": "roll"}}, "decoder: level"),
        ({"decoder": "fbcca"}, "needs `paradigm: ssvep`"),
        ({"language": "--help"}, "give a code"),
        ({"display": {"colour": "blurple"}}, "give a name"),
    ],
)
def test_what_cannot_work_is_refused_with_its_cause(settings, cause):
    with pytest.raises(UsageError, match=cause):
        configured(**settings)


def test_a_setting_may_be_written_with_the_manuals_dot(tmp_path):
    (tmp_path / "c.yaml").write_text("display: {screen: 1}\ndisplay.brightness: 0,5")
    display = load_config(tmp_path / "c.yaml").display
    assert (display.screen, display.brightness) == (1, 0.5)


@pytest.mark.parametrize(
    ("page", "words"),
    [
        ({"order": ["zz", "b"]}, "'zz'"),
        ({"order": ["b", "b"]}, "twice"),
        ({"rows": [[{"key": "a"}, "b"]]}, "goes with `wide`"),
        ({"rows": [[{"key": "a", "wide": "0"}, "b"]]}, "1 to 9"),
    ],
)
def test_a_wrong_order_or_width_is_named(page, words):
    with pytest.raises(UsageError, match=words):
        configured(layout={"pages": [{"name": "main", "rows": [["a", "b"]]} | page]})


def test_a_key_that_says_asleep_does_not_hide_the_sleep_key():
    layout = build_layout([[{"says": "asleep", "name": "tired"}, "sleep"]])
    assert layout.page("asleep").names == ("wake",)


def test_the_targets_that_speak_are_those_that_say_a_message_or_call():
    def speaking(layout):
        pages = configured(layout=layout).condition.targets.pages
        return {x.name.rstrip("0123456789") for page in pages for x in page.targets if x.speaks}

    assert speaking("letters") == {
        "enter", "yes", "no", "phrase", "saved", "earlier", "said", "read", "pain-", "pain-only",
        "move", "help",
    }  # fmt: skip
    assert speaking("keypad") == {"E"}
