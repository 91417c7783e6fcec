"""HELP and the urgent phrases call from every page, whatever else fails."""

import pytest

from fvep_speller.core.heartbeat import HELP
from fvep_speller.keyboard.core import OnScreenKeyboard
from fvep_speller.session.effects import URGENT_TIMES
from fvep_speller.session.states import Command
from fvep_speller.storage.keyboard_files import TextFiles
from tests.support.people import configured

BREATHE = "I cannot breathe well"


def listen_to(run):
    """Return a list that gets what is said, with the alarm's cause at that moment."""
    heard = []
    run.output.hush = lambda: heard.append(("hush", run.session.alarm.cause))
    run.output.confirm = lambda echo, text: text and heard.append((text, run.session.alarm.cause))
    return heard


@pytest.mark.parametrize("speech", [["line"], False])
def test_an_urgent_phrase_calls_and_is_said_and_another_is_only_said(harness, speech):
    run = harness(layout="letters", sound={"speech": speech})
    heard = listen_to(run)
    run.type("<phrase7>")
    assert heard == ([("I am thirsty", "")] if speech else []) and not run.session.alarm.cause
    heard.clear()
    run.type("<phrase6>")
    assert heard == [("hush", HELP), *[(BREATHE, HELP)] * URGENT_TIMES]
    assert run.output.lines == ["I am thirsty", BREATHE] and run.monitor.view["urgent"] == BREATHE
    assert TextFiles(run.config.recordings, run.config.subject).finished() == run.output.lines


@pytest.mark.parametrize("key", ["help", "phrase6"])
def test_no_failing_effect_keeps_the_alarm_from_sounding_or_the_rest_from_being_done(harness, key):
    run, causes = harness(layout=[["a", "phrase6", "help"]], expects_faults=True), {}

    def failing(name):
        def fail(*_):
            causes.setdefault(name, run.session.alarm.cause)
            raise RuntimeError(name)

        return fail

    for name in ("line", "keystrokes", "confirm"):
        setattr(run.output, name, failing(name))
    run.storage.finish_line = run.storage.keep_line = failing("save")
    run.type(f"<{key}>")
    assert {"save", "keystrokes", "confirm"} <= causes.keys() and set(causes.values()) == {HELP}
    assert run.faults and run.session.alarm.cause == HELP


@pytest.mark.parametrize(
    "settings",
    [
        {},
        {"paradigm": "cvep"},
        {"paradigm": "ssvep", "decoder": "fbcca"},
    ],
    ids=str,
)
@pytest.mark.slow
def test_a_look_at_help_calls_from_every_page(harness, settings):
    run = harness(layout="letters", **settings)
    for page in run.config.keyboard.pages:
        run.keyboard.turn_to(page.name)
        run.keyboard.is_removing = page.name == "mine"
        run.session.tasks.writer.end_look()  # as if they had looked at the key that opens it
        run.session.tasks.writer.interrupt()
        run.intend([])
        run.run(1)
        run.attempt("help", 40)
        run.run(0.2)
        assert (run.selected[-1], run.session.alarm.cause) == ("help", HELP), page.name
        assert run.keyboard.page is page
        run.carer(Command.START)


@pytest.mark.parametrize("layout", ["letters", "letters-1.0", "keypad-help"])
@pytest.mark.parametrize(
    "settings",
    [{}, {"paradigm": "cvep", "code": "m-sequence"}, {"paradigm": "ssvep"}, {"paradigm": "switch"}],
    ids=str,
)
def test_each_way_of_selecting_reaches_help_on_every_page(layout, settings):
    phrases = ["tea", {"category": "Care", "phrases": [BREATHE]}]
    config = configured(layout=layout, phrases=phrases, **settings)
    keyboard = OnScreenKeyboard(config.keyboard, scheme=config.flicker.scheme)
    for page in config.keyboard.pages:
        keyboard.turn_to(page.name)
        scheme, targets = keyboard.scheme, config.condition.targets.page(page.name).names
        for _ in range(20):
            assert scheme.toward("help") in targets
            if key := scheme.select(scheme.toward("help"), 0.0):
                break
        assert keyboard.press(key).key.calls and key == "help", page.name
