"""`fvep-speller --config FILE`: a live session."""

from argparse import Namespace
from collections.abc import Callable
from contextlib import closing
from dataclasses import replace

from fvep_speller.acquisition.amplifier import Finder
from fvep_speller.acquisition.description import SIMULATED
from fvep_speller.acquisition.network import set_scope
from fvep_speller.cli.common import emit, keys_for, tell
from fvep_speller.config.load import load_config
from fvep_speller.config.model import Config
from fvep_speller.errors import SpellerError
from fvep_speller.monitor.app import watch
from fvep_speller.output.audio import BEEP, play
from fvep_speller.session.link import Link
from fvep_speller.session.live import LiveSession
from fvep_speller.session.notices import EPILEPSY
from fvep_speller.session.options import Options
from fvep_speller.session.steps import keys_to_copy
from fvep_speller.session.view import Board, View
from fvep_speller.stimulus.process import StimulusProcess
from fvep_speller.storage.profiles import load_profile


def run(arguments: Namespace) -> None:
    config = load_config(arguments.config)
    copy = keys_for(arguments.copy, config, "--copy")
    study = config.protocol.task != "free" and not copy
    if study and config.protocol.task == "saccade-auditory" and not play(BEEP):
        raise SpellerError("This task needs tones, and there is no sound: check the loudspeakers.")
    run_session(config, Options(arguments.yes, arguments.once, copy or keys_to_copy(config), study))


def run_session(
    config: Config, options: Options, prepare: Callable[[], None] | None = None
) -> None:
    """`prepare` runs while the stimulus process is starting."""
    set_scope(config.lsl.scope)
    with closing(StimulusProcess()) as stimulus:
        finder = Finder()
        if prepare:
            prepare()
        _run(config, options, finder, stimulus)


def _run(config: Config, options: Options, finder: Finder, stimulus: StimulusProcess) -> None:
    profile = None if options.calibrate_only else load_profile(config.profile_path)
    amplifier = finder.wait_for(config.eeg.stream, config.eeg.wait_s)
    options = replace(options, simulated=amplifier.listing.source_id.startswith(SIMULATED))
    board = Board(View(config, badge="SIMULATED EEG" if options.simulated else ""), tell)
    if profile and profile.subject != config.subject:
        board.note(f"The profile was made for {profile.subject}, not for {config.subject}.")
    if amplifier.clock.by_arrival:
        board.note("The stream's stamps are not on LSL's clock, so it is timed by its arrival.")
    link = Link(finder, amplifier, config.eeg.stream)
    session = LiveSession(config, options, link, stimulus, profile, board, emit)
    tell(f"Warning: {EPILEPSY}")
    watch(session)
    if options.calibrate_only and not session.completed:
        raise SpellerError("The calibration was stopped before its end, so no profile is written.")
    if options.study and not session.completed:
        raise SpellerError(
            "The protocol was stopped before its end; the recording has what was done."
        )
