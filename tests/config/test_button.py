"""The `button` section: what it accepts, and what it refuses with advice."""

import pytest

from fvep_speller.config.load import config_from
from fvep_speller.core.button import BUTTON_KEYS
from fvep_speller.core.errors import UsageError
from fvep_speller.runtime.live.button import CODES
from fvep_speller.runtime.live.opening import button_key_in
from fvep_speller.storage.recorder import recorded_settings
from tests.support.people import configured

SCAN = {"key": "space", "does": "scan"}


@pytest.mark.parametrize(
    ("settings", "advice"),
    [
        ({"button": {"key": "escape"}}, "f1 to f12"),
        ({"button": {"key": "q"}}, "f1 to f12"),
        ({"button": {"does": "scan"}}, "name the key"),
        ({"button": SCAN | {"step_s": 0.5, "ignore_s": 1}}, "longer than `ignore_s`"),
        ({"button": SCAN, "keystrokes": True}, "such as f8"),
        ({"button": SCAN, "paradigm": "switch"}, "remove `paradigm: switch`"),
        ({"button": SCAN, "protocol": {"task": "rest"}}, "reads no EEG"),
        ({"button": {"key": "1"}, "decoder": "lee2006"}, "ica or sequential"),
    ],
)
def test_what_cannot_work_is_refused_with_advice(settings, advice):
    with pytest.raises(UsageError, match=advice):
        configured(**settings)


def test_a_key_may_be_written_in_any_case_and_travels_in_the_recording():
    config = configured(button={"key": "Return"})
    assert config_from(recorded_settings(config), "recording").button.key == "enter"
    assert set(CODES) == set(BUTTON_KEYS)


@pytest.mark.parametrize(
    ("text", "key"),
    [
        ("layout: lettres\nbutton: {key: space}", "space"),
        ("layout: lettres\nbutton.key: 1", "1"),
        ("layout: lettres", ""),
        ("layout: [", ""),
        ("button: {key: spcae}", None),
        ("layout: [\nbutton: {key: space}", None),
    ],
)
def test_the_key_is_read_from_a_config_with_a_mistake_or_else_is_unknown(tmp_path, text, key):
    (tmp_path / "c.yaml").write_text(text)
    assert button_key_in(tmp_path / "c.yaml") == key
