"""What `doctor` says of the HELP key, the siren, the phone and the heartbeat."""

import pytest

from fvep_speller.offline.analysis.checkup import Grade
from fvep_speller.ui.preparation.alarm_checks import check_alarm
from fvep_speller.ui.preparation.checks import _check_speech
from tests.support.people import configured
from tests.support.waiting import wait_for


def finding(words, **settings):
    (found,) = (x for x in check_alarm(configured(**settings)) if words in x.text)
    return found


def test_a_layout_or_a_page_without_help_is_noted_and_is_no_fault():
    assert finding("HELP", layout="letters").grade is Grade.OK
    assert finding("layout has no HELP key", layout="keypad").grade is Grade.NOTE
    pages = [
        {"name": "main", "rows": [["a", "help", {"opens": "other"}]]},
        {"name": "other", "rows": [["b", {"opens": "main"}]]},
    ]
    assert finding("no HELP key on the page other", layout={"pages": pages}).grade is Grade.NOTE


def test_a_loudspeaker_that_works_is_heard_at_its_own_volume(pulse):
    pulse.pactl("set-sink-volume", "speaker", "80%")
    assert finding("loudspeaker is on, at 80%").grade is Grade.OK
    assert wait_for(lambda: pulse.peak, "the click") < 0.3


@pytest.mark.parametrize(
    ("spoil", "words"),
    [
        (lambda pulse: pulse.pactl("set-sink-mute", "speaker", "1"), "is muted"),
        (lambda pulse: pulse.pactl("set-sink-volume", "speaker", "0"), "at or near 0"),
        (lambda pulse: pulse.unplug(), "dummy output"),
    ],
)
def test_sound_that_nobody_can_hear_is_never_ok(pulse, spoil, words, monkeypatch):
    monkeypatch.setattr("fvep_speller.ui.preparation.checks.speak", lambda *_: True)
    spoil(pulse)
    findings = [*check_alarm(configured()), *_check_speech(configured())]
    assert {x.grade for x in findings} == {Grade.NOTE}
    assert words in findings[1].text and "is not heard" in findings[-1].text


def test_without_a_sound_server_it_says_what_is_not_checked(monkeypatch):
    monkeypatch.setattr("fvep_speller.ui.preparation.alarm_checks.play", lambda *_, **__: True)
    assert finding("mute and volume cannot be checked").grade is Grade.NOTE


@pytest.mark.parametrize("name", ["notify", "heartbeat"])
def test_an_address_is_reached_but_sent_nothing_and_never_printed(web, name):
    assert "is not set" in finding(f"alarm.{name}").text
    alarm = {name: f"{web.url}/s3cret"}
    reached = finding(f"alarm.{name}", alarm=alarm)
    web.stop()
    gone = finding(f"alarm.{name}", alarm=alarm)
    assert (reached.grade, gone.grade, web.requests) == (Grade.OK, Grade.FAIL, [])
    assert not any(part in f"{reached} {gone}" for part in ("s3cret", "127.0.0.1"))
