"""`fvep-speller doctor`."""

from argparse import Namespace
from collections.abc import Iterator
from contextlib import ExitStack, closing

from fvep_speller.analysis.checkup import Finding, Grade, check_stream, judged
from fvep_speller.analysis.exposure import check_exposure
from fvep_speller.cli.common import config_of
from fvep_speller.config.model import Config
from fvep_speller.errors import SpellerError, UsageError
from fvep_speller.keyboard.layout import Action
from fvep_speller.models.loading import language_model, voice_file
from fvep_speller.output import pager
from fvep_speller.output.audio import CLICK, play, speak
from fvep_speller.output.voice import sound_file_fault, voice_fault
from fvep_speller.prediction.lexicon import lexicon_of
from fvep_speller.session.notices import EPILEPSY
from fvep_speller.session.options import Options
from fvep_speller.session.view import View
from fvep_speller.storage.sources import load_recording

DROPPED_SHARE = 0.01
NOMINAL_PX = (1920, 1080)


def run(arguments: Namespace) -> None:
    config = config_of(arguments)
    if arguments.source:
        recording = load_recording(arguments.source, config)
        findings = check_stream(recording, config, arguments.photodiode)
    elif arguments.photodiode is not None and not arguments.yes:
        raise UsageError(f"--photodiode flashes a square; add --yes to accept this. {EPILEPSY}")
    else:
        findings = _live(config, arguments.photodiode, arguments.seconds)
    failed = False
    for finding in findings:
        print(finding, flush=True)
        failed |= finding.grade is Grade.FAIL
    if failed:
        raise SpellerError("This set-up is not ready: mend what is marked FAIL.")


def _live(config: Config, photodiode: str | None, seconds: float) -> Iterator[Finding]:
    """Each part is checked even if another is missing."""
    from fvep_speller.acquisition.amplifier import Finder  # checking a file needs no LSL
    from fvep_speller.acquisition.network import set_scope
    from fvep_speller.live.dashboard import Dashboard
    from fvep_speller.live.display import LiveDisplay, setup_for
    from fvep_speller.live.trial_run import PATCH, STILL, trial_run
    from fvep_speller.stimulus.process import StimulusProcess, check_display

    set_scope(config.lsl.scope)
    notes: list[str] = []
    board, screen, amplifier, recording = Dashboard(View(config), notes.append), None, None, None
    with ExitStack() as stack:
        try:
            check_display()
            process = stack.enter_context(closing(StimulusProcess()))
            setup = setup_for(config, Options().source_id, simulated=False)
            screen = LiveDisplay(process, setup, board, refuses=False)
        except SpellerError as error:
            yield Finding(Grade.FAIL, str(error))
        try:
            amplifier = Finder().wait_for(config.eeg.stream, config.eeg.wait_s)
        except SpellerError as error:
            yield Finding(Grade.FAIL, str(error))
        if screen:
            screen.open()
        if screen or amplifier:
            recording = trial_run(
                screen, amplifier, STILL if photodiode is None else PATCH, seconds
            )
    if screen and (window := screen.window):
        yield Finding(Grade.OK, "LSL carries the markers from the keyboard's window.")
        yield judged(
            screen.dropped <= DROPPED_SHARE * screen.frames,
            f"Screen: {board.view.status['Frames']}",
            "close other programs, plug in the laptop, and check the graphics driver",
        )
        yield from (Finding(Grade.NOTE, note) for note in notes)
        yield from check_exposure(
            config, window.refresh_hz, window.sizes_px[:2], window.sizes_px[2:]
        )
    else:
        yield Finding(Grade.NOTE, "The flicker is worked out for 1920 × 1080 pixels at 60 Hz.")
        window_px = NOMINAL_PX if config.display.fullscreen else config.display.size
        yield from check_exposure(config, 60.0, window_px, NOMINAL_PX)
    if amplifier and (recording is None or amplifier.lost):
        yield Finding(Grade.FAIL, "The stream stopped during the check: restart its program.")
    if amplifier and amplifier.clock.by_arrival:
        yield Finding(
            Grade.NOTE, "The stamps are not on LSL's clock; the stream is timed by arrival."
        )
    if recording:
        yield from check_stream(recording, config, photodiode)
    sounds = play(CLICK)
    if sounds or config.sound.click or config.keyboard.key_for(Action.HELP):
        yield judged(sounds, "Sound", "none; check the volume and the output device")
    else:
        yield Finding(Grade.NOTE, "There is no sound, so the alarm for a fault would be silent.")
    if objection := pager.objection(config.alarm.command):
        yield Finding(Grade.FAIL, objection)
    elif config.alarm.command:
        yield Finding(Grade.OK, "The alarm's command is there. To try it, call for help.")
    if config.sound.speech:
        yield judged(
            speak("ready", config.language),
            "The system's voice",
            "none; on Linux it needs espeak-ng and a sound card",
        )
    yield from _voice(config)
    yield from _prediction(config)


def _voice(config: Config) -> Iterator[Finding]:
    try:
        if file := voice_file(config):
            fault = voice_fault(file)
            yield Finding(
                Grade.NOTE if fault else Grade.OK, fault or f"The voice {file.stem} works."
            )
    except SpellerError as error:
        yield Finding(Grade.NOTE, f"{error} Meanwhile the system's voice speaks.")
    for file in config.banked.values():
        fault = sound_file_fault(file)
        yield Finding(Grade.NOTE if fault else Grade.OK, fault or f"{file.name} can be played.")


def _prediction(config: Config) -> Iterator[Finding]:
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
