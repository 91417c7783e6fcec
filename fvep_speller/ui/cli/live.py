"""Sets up and runs a live session, in the application process that the watchdog starts.

It serves `fvep-speller --config FILE`, `start`, and `calibrate` without `--from`.

The watchdog (`parent`) restarts this process if it dies or hangs, and keeps for the next one what
is given to `carry`. The stimulus is the process that draws the flickering keyboard. The monitor is
the operator's window. A profile is the person's calibration: the fitted models.
"""

from collections.abc import Callable
from concurrent.futures import wait
from contextlib import closing
from dataclasses import replace
from functools import partial
from pathlib import Path

from fvep_speller.adapters.acquisition.amplifier import Amplifier, Finder
from fvep_speller.adapters.acquisition.bridge import Bridge
from fvep_speller.adapters.acquisition.network import set_scope
from fvep_speller.adapters.output.alarm import objection
from fvep_speller.adapters.output.audio import BEEP, play
from fvep_speller.adapters.stimulus.process import StimulusProcess, check_display
from fvep_speller.config.load import emptiness_warning, load_config
from fvep_speller.config.model import Config
from fvep_speller.core.background import in_background
from fvep_speller.core.errors import SpellerError, UsageError
from fvep_speller.core.origin import Origin
from fvep_speller.decoding.engine.profile import Profile
from fvep_speller.runtime.live.amplifier import LiveAmplifier, NoAmplifier
from fvep_speller.runtime.live.config_file import ConfigFile
from fvep_speller.runtime.live.device_check import Probe
from fvep_speller.runtime.live.loop import LiveSession, NewSession
from fvep_speller.runtime.live.opening import open_person, person_of, readable_part
from fvep_speller.runtime.watchdog.channel import Parent
from fvep_speller.runtime.watchdog.flags import CALL, PAUSE, is_flagged
from fvep_speller.session.keyboards import load_word_list
from fvep_speller.session.notices import EPILEPSY
from fvep_speller.session.settings import Options
from fvep_speller.session.states import State
from fvep_speller.session.tasks.cued import needs_tones
from fvep_speller.storage.profiles import last_good_profile
from fvep_speller.ui.cli.common import keys_for
from fvep_speller.ui.cli.start import needs_window
from fvep_speller.ui.monitor.app import watch
from fvep_speller.ui.monitor.waiting import wait_for_cap

PREPARING_S = 120.0  # the watchdog allows this for starting, besides the wait for the amplifier
RESTARTED = "The application was started again, and goes on where it was."


def run(parent: Parent, stimulus: StimulusProcess) -> None:
    """Run the command. A restart keeps the session's settings, even if the file has changed."""
    config, options = parent.carried("settings") or _settings(parent)
    is_completed = run_session(config, options, parent.start.arguments.config, parent, stimulus)
    if options.calibrate_only and not is_completed:
        raise SpellerError("The calibration was stopped before its end, so no profile is written.")
    if options.study and not is_completed:
        raise SpellerError(
            "The protocol was stopped before its end; the recording has what was done."
        )


def _settings(parent: Parent) -> tuple[Config, Options]:
    """Read the config, and open the person's files. A call rings even if the config is wrong."""
    arguments = parent.start.arguments
    try:
        config = load_config(arguments.config)
    except SpellerError:
        part = readable_part(arguments.config)
        if part and (needs_window(parent) or is_flagged(person_of(part), CALL)):
            open_person(part, parent)
        raise
    open_person(config, parent)
    if config.button.scans and (arguments.command == "calibrate" or arguments.copy):
        raise UsageError(
            "Scanning reads no EEG, so it has no calibration and no copy task: for those, set "
            "`button.does` to confirm."
        )
    if arguments.command == "calibrate":
        return config, Options.of(config.session_settings, arguments.yes, calibrate_only=True)
    copy = keys_for(arguments.copy, config, "--copy")
    options = Options.of(config.session_settings, arguments.yes, arguments.once, copy)
    if options.study and needs_tones(config.session_settings) and not play(BEEP):
        raise SpellerError("This task needs tones, and there is no sound: check the loudspeakers.")
    return config, options


def run_session(
    config: Config,
    options: Options,
    file: Path | None,
    parent: Parent,
    stimulus: StimulusProcess,
    prepare: Callable[[], None] = lambda: None,
    new_session: NewSession | None = None,
) -> bool:
    """Connect to the amplifier, and run the session under the monitor window until it ends.

    `open_person` comes first. `prepare` is called while the stimulus is starting, but not after a
    restart. A carer can change the config's `file`, if one is given. Return whether what the
    options ask for was completed.
    """
    set_scope(config.lsl.scope)
    check_display()
    if config.button.scans:
        _scan(config, options, file, parent, stimulus)
        return False
    with closing(Bridge(config)) as bridge:
        finder, profile, amplifier, was_paused, warning = Finder(), None, None, False, ""
        if not parent.is_restart:
            parent.send("busy", config.eeg.wait_s + PREPARING_S)
            prepare()
            profile, warning = _profile(config, options)
            words = in_background(partial(load_word_list, config.session_settings))
            if (amplifier := _amplifier(config, finder, bridge, parent)) is None:
                return False
            wait([words])  # the session meets any fault of it again
            options = replace(options, origin=Origin.of_source(amplifier.header.source_id))
            if was_paused := options.accepted and is_flagged(person_of(config), PAUSE):
                options = replace(options, accepted=False)
            parent.carry("settings", (config, options))
        live_amplifier = LiveAmplifier(finder, amplifier, parent)
        live = LiveSession(config, options, profile, live_amplifier, stimulus, parent, new_session)
        if was_paused and not new_session:  # a sitting waits at its warning
            _begin_paused(live)
        for text in filter(None, (warning, emptiness_warning(file) if file else "")):
            live.dashboard.note(text)
        if amplifier:
            _note_start(live, config, amplifier)
            if options.origin is Origin.RECORDED:
                live.dashboard.note(options.origin.notice)
            parent.tell(f"Warning: {EPILEPSY}")
        else:
            live.dashboard.note(RESTARTED)
        _watch(live, file, parent)
    return live.session.completed


def _scan(
    config: Config, options: Options, file: Path | None, parent: Parent, stimulus: StimulusProcess
) -> None:
    """Run a session in which the person scans with a switch. It needs no amplifier or profile."""
    if not parent.is_restart:
        parent.send("busy", PREPARING_S)
        parent.carry("settings", (config, options))
    live = LiveSession(config, options, None, NoAmplifier(), stimulus, parent)
    if parent.is_restart:
        live.dashboard.note(RESTARTED)
    else:
        live.dashboard.note(f"The person scans with a switch on the key {config.button.key}.")
        if fault := objection(config.alarm.command):
            live.dashboard.note(fault)
        if is_flagged(person_of(config), PAUSE):
            _begin_paused(live)
    _watch(live, file, parent)


def _begin_paused(live: LiveSession) -> None:
    live.begin_paused()
    live.dashboard.note("The last session was cut off in a pause, so this one is paused.")


def _watch(live: LiveSession, file: Path | None, parent: Parent) -> None:
    try:
        watch(live, ConfigFile(file, live) if file else None, live.press)
    finally:
        parent.session_is_over = live.session.state is State.ENDED


def _amplifier(config: Config, finder: Finder, bridge: Bridge, parent: Parent) -> Amplifier | None:
    """Wait for the amplifier and return it; None if the carer gave up waiting."""
    if not needs_window(parent):
        return bridge.wait_for(finder)
    return wait_for_cap(Probe(config, bridge), parent)


def _profile(config: Config, options: Options) -> tuple[Profile | None, str]:
    """Return the profile, and a note if it is a copy."""
    try:
        return last_good_profile(config.profile_path)
    except SpellerError:
        if options.calibrate_only:  # calibrating is the remedy for a damaged profile
            return None, ""
        raise


def _note_start(live: LiveSession, config: Config, amplifier: Amplifier) -> None:
    """Log the setup, and warn of problems with the stream's clock or the alarm command."""
    live.dashboard.log(f"{config.paradigm}, {config.decoder.name}; the stream {amplifier.header}")
    if amplifier.clock.by_arrival:
        live.dashboard.note(
            "The stream's stamps are not on LSL's clock, so it is timed by its arrival."
        )
    if fault := objection(config.alarm.command):
        live.dashboard.note(fault)
