"""Checks a live set-up: both windows, the desktop, the EEG stream, the alarm and the models.

Each check yields `Finding`s, graded OK, NOTE or FAIL. `fvep-speller doctor` prints those of
`check_all`, and the wizard shows those of `check_screen`.
"""

import sys
from collections.abc import Iterator
from contextlib import ExitStack, closing
from pathlib import Path

from fvep_speller.adapters.acquisition.amplifier import Finder
from fvep_speller.adapters.acquisition.bridge import Bridge
from fvep_speller.adapters.acquisition.network import set_scope
from fvep_speller.adapters.models.loading import language_model, voice_file
from fvep_speller.adapters.output.audio import speak
from fvep_speller.adapters.output.awake import ALL, Awake
from fvep_speller.adapters.output.loudspeaker import fault_of
from fvep_speller.adapters.output.mixer import find_sink
from fvep_speller.adapters.output.voice import sound_file_fault, voice_fault
from fvep_speller.adapters.stimulus.process import StimulusProcess, check_display
from fvep_speller.config.model import Config
from fvep_speller.core.errors import SpellerError
from fvep_speller.core.messages import Report
from fvep_speller.keyboard.layout import Action
from fvep_speller.keyboard.prediction.lexicon import lexicon_of
from fvep_speller.offline.analysis.checkup import Finding, Grade, check_stream, ok_or_note
from fvep_speller.offline.analysis.exposure import check_exposure
from fvep_speller.runtime.live.button import DEAF, ButtonListener, is_xwayland
from fvep_speller.runtime.live.dashboard import Dashboard, View
from fvep_speller.runtime.live.device_check import PATCH, STILL, trial_run
from fvep_speller.runtime.live.display import LiveDisplay, setup_for
from fvep_speller.runtime.watchdog.escape import listen_for_escape
from fvep_speller.session.settings import Options
from fvep_speller.ui.monitor.qt_check import check_monitor
from fvep_speller.ui.preparation.alarm_checks import check_alarm
from fvep_speller.ui.preparation.port_checks import check_ports

MAX_DROPPED_FRACTION = 0.01  # the largest acceptable fraction of dropped frames
NOMINAL_PX = (1920, 1080)  # the screen size that is assumed if no window opens


class _ScreenCheck:
    """Runs the keyboard's window for a check, and collects its frame counts and notes."""

    def __init__(self, config: Config, stack: ExitStack) -> None:
        check_display()
        self._config, self._notes = config, list[str]()
        self._dashboard = Dashboard(View(config), self._notes.append)
        process = stack.enter_context(closing(StimulusProcess()))
        setup = setup_for(config, Options().source_id)
        self.display = LiveDisplay(process, setup, self._dashboard, refuses=False)

    def findings(self) -> Iterator[Finding]:
        """Yield the findings on the window and the desktop. Call it after `trial_run`."""
        display, window = self.display, self.display.window
        assert window
        yield Finding(Grade.OK, "The keyboard's window opens, and LSL carries its markers.")
        yield ok_or_note(
            display.dropped <= MAX_DROPPED_FRACTION * display.frames,
            f"Screen: {self._dashboard.view.status['Frames']}",
            "close other programs, plug in the laptop, and check the graphics driver",
        )
        yield from (Finding(Grade.NOTE, note) for note in self._notes)
        yield from _check_desktop(self._config, window)


def check_screen(config: Config, seconds: float) -> Iterator[Finding]:
    """Show dark keys for `seconds`, and yield the findings on the window and the desktop.

    Raises SpellerError if the window does not open.
    """
    with ExitStack() as stack:
        screen = _ScreenCheck(config, stack)
        screen.display.open()
        trial_run(screen.display, None, STILL, seconds)
    yield from screen.findings()


def check_all(config: Config, photodiode: str | None, seconds: float) -> Iterator[Finding]:
    """Run every check, and go on with the others if the screen or the amplifier is missing.

    The stream is recorded for `seconds`. `photodiode` is the channel of a light sensor, "" to find
    that channel, or None if there is no sensor. With a sensor, a square flashes meanwhile.
    """
    set_scope(config.lsl.scope)
    screen, amplifier, recording = None, None, None
    with ExitStack() as stack:
        try:
            screen = _ScreenCheck(config, stack)
        except SpellerError as error:
            yield Finding(Grade.FAIL, str(error))
        if screen:
            try:
                check_monitor()
                yield Finding(Grade.OK, "The monitor's window opens.")
            except SpellerError as error:
                yield Finding(Grade.FAIL, str(error))
        try:
            if not config.button.scans:
                amplifier = stack.enter_context(closing(Bridge(config))).wait_for(Finder())
        except SpellerError as error:
            yield Finding(Grade.FAIL, str(error))
        if screen:
            screen.display.open()
        scene = STILL if photodiode is None else PATCH
        try:
            recording = trial_run(screen.display, amplifier, scene, seconds) if screen else None
        except SpellerError as error:
            if not screen or screen.display.failure is not error:
                raise
            screen = None
            yield Finding(Grade.FAIL, str(error))
        if amplifier and not screen:
            recording = trial_run(None, amplifier, scene, seconds)
    window = screen.display.window if screen else None
    if screen and window:
        yield from screen.findings()
        yield from _check_button(config)
    if config.button.scans:
        yield Finding(Grade.OK, "The person scans, so nothing flickers and no amplifier is needed.")
    elif window:
        sizes_px = window.sizes_px[:2], window.sizes_px[2:]
        yield from check_exposure(config, window.refresh_hz, *sizes_px)
    else:
        yield Finding(Grade.NOTE, "The flicker is worked out for 1920 × 1080 pixels at 60 Hz.")
        window_px = NOMINAL_PX if config.display.fullscreen else config.display.size
        yield from check_exposure(config, 60.0, window_px, NOMINAL_PX)
    if amplifier and (recording is None or amplifier.lost):
        yield Finding(Grade.FAIL, "The stream stopped during the check: restart its program.")
    if amplifier and amplifier.clock.by_arrival:
        note = "The stamps are not on LSL's clock; the stream is timed by arrival."
        yield Finding(Grade.NOTE, note)
    if recording:
        yield from check_stream(recording, config, photodiode)
    yield from check_ports(config)
    yield from check_alarm(config)
    yield from _check_speech(config)
    yield from _check_voice(config)
    yield from _check_prediction(config)


def _note_or_ok(fault: str | None, success: str) -> Finding:
    return Finding(Grade.NOTE, fault) if fault else Finding(Grade.OK, success)


def _check_button(config: Config) -> Iterator[Finding]:
    """Check that the key of the person's switch would be heard, and name the carer's."""
    button = config.button.settings
    if not button.key:
        return
    with closing(ButtonListener(button.key, lambda: None)) as listener:
        is_deaf = listener.fault == DEAF
    if is_deaf:
        yield Finding(
            Grade.FAIL if button.scans else Grade.NOTE,
            f"The switch's key, {button.key}, is heard only in the speller's own windows: choose "
            "another `button.key`, or log in to an Xorg session.",
        )
    elif _is_xwayland():
        advice = "keep the focus on the keyboard's window"
        yield Finding(Grade.NOTE, f"Under Wayland the switch is not heard everywhere: {advice}.")
    else:
        heard = "is heard whichever program has the focus"
        yield Finding(Grade.OK, f"The switch's key, {button.key}, {heard}.")
    yield Finding(Grade.OK, f"A carer clears the alarm with {button.carers_key.capitalize()}.")


def _check_speech(config: Config) -> Iterator[Finding]:
    """Check the system's speech synthesiser."""
    if not config.sound.speech:
        return
    if not speak("ready", config.language):
        advice = "none; on Linux it needs espeak-ng and a sound card"
    else:
        advice = fault_of(find_sink(), True) and "it runs, but is not heard; see to the loudspeaker"
    yield ok_or_note(not advice, "The system's voice", advice)


def _check_voice(config: Config) -> Iterator[Finding]:
    """Check the neural voice and the sound files of banked phrases."""
    try:
        if file := voice_file(config):
            yield _note_or_ok(voice_fault(file), f"The voice {file.stem} works.")
    except SpellerError as error:
        yield Finding(Grade.NOTE, f"{error} Meanwhile the system's voice speaks.")
    for sound in (x for x in config.banked.values() if isinstance(x, Path)):
        yield _note_or_ok(sound_file_fault(sound), f"{sound.name} can be played.")


def _check_prediction(config: Config) -> Iterator[Finding]:
    """Check the language model, if the layout has keys for predicted words."""
    if not config.keyboard.key_for(Action.WORD):
        return
    try:
        if language_model(config):
            yield Finding(Grade.OK, f"The language model {config.model_name} runs.")
            return
        is_off = config.language_model == "none"
        why = "The language model is off." if is_off else f"No model knows '{config.language}'."
    except SpellerError as error:
        why = str(error)
    has_list = lexicon_of(config.language_data).has_word_list
    serves = "The word lists serve" if has_list else "With no word list, the person's words serve"
    yield Finding(Grade.NOTE, f"{why} {serves} for the offers.")


def _check_desktop(config: Config, window: Report) -> Iterator[Finding]:
    """Check that Esc stops the flicker and that sleep is held off, and report the priority."""
    if _is_xwayland():
        yield Finding(
            Grade.NOTE,
            "This is Wayland, so the windows run through XWayland. Esc is heard only while one of "
            "them or another X11 program has the focus: else click on the keyboard first. The "
            "compositor may delay frames unevenly, so an Xorg session is better if the log-in "
            "screen offers one.",
        )
        if config.keystrokes:
            yield Finding(Grade.NOTE, "Under Wayland, keystrokes reach only X11 programs.")
    elif listen_for_escape(lambda: None):
        yield Finding(Grade.OK, "Esc stops the flicker whichever program has the focus.")
    else:
        yield Finding(Grade.NOTE, "Esc is heard only in the speller's own windows.")
    with closing(Awake()) as awake:
        lacking = ", or ".join(sorted(ALL - awake.held))
    if lacking:
        advice = "turn off the screen lock and automatic sleep in the computer's settings"
        yield Finding(Grade.NOTE, f"This desktop did not agree to hold off {lacking}: {advice}.")
    else:
        yield Finding(Grade.OK, "The screen saver and sleep are held off in a session.")
    priority = "runs at raised priority" if window.has_priority else "goes on at normal priority"
    yield Finding(Grade.OK, f"The keyboard's window {priority}.")


def _is_xwayland() -> bool:
    if sys.platform != "linux":
        return False
    from Xlib.display import Display

    with closing(Display()) as display:
        return is_xwayland(display)
