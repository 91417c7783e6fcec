"""`fvep-speller simulate`: produces the EEG of a virtual or recorded person who uses the speller.

The EEG goes to an LSL stream that responds to a live session's flicker, or with `--output` to an
XDF file. A virtual person's EEG is synthetic; a recorded person's is pieced together from real EEG.
"""

import contextlib
import dataclasses
import os
import threading
from argparse import Namespace

import numpy as np

from fvep_speller.adapters.models import recorded_eeg
from fvep_speller.config.load import config_from
from fvep_speller.config.model import Config
from fvep_speller.core import markers
from fvep_speller.core.errors import UsageError
from fvep_speller.core.processes import take_stdin
from fvep_speller.decoding.engine.fitting import eyes_of
from fvep_speller.keyboard.layout import Action
from fvep_speller.offline.simulation import recordings
from fvep_speller.offline.simulation.gaze import Gaze
from fvep_speller.offline.simulation.light_sensor import equipped
from fvep_speller.offline.simulation.person import Person, Traits, VirtualPerson
from fvep_speller.offline.simulation.recorded import RecordedPerson, settings_for_recorded
from fvep_speller.offline.simulation.sight import KINDS
from fvep_speller.paradigms.base import CueStep
from fvep_speller.session.settings import Options
from fvep_speller.session.tasks.cued import study_steps
from fvep_speller.storage.recorder import write_recording
from fvep_speller.ui.cli.common import config_of, keys_for, tell

PAPERS_TEXT = "0287513694"  # the copy task of Lee 2006 and Lee 2008
# The traits that have flags of their own. `--eyes` also gives the sight.
_FLAGS = [field.name for field in dataclasses.fields(Traits) if field.name != "sight"]


def traits_of(arguments: Namespace, config: Config) -> Traits:
    """Return the virtual person's traits from the command line.

    The eyes default to "human", which glance at other keys, only if the decoder can tell a glance
    from a choice. Failing eyes glance as those do. Raises UsageError if `--recorded` comes with
    large targets, or with a flag that shapes simulated EEG.
    """
    eyes, given = arguments.eyes, {name: getattr(arguments, name) for name in _FLAGS}
    if eyes is None or eyes in KINDS:
        given["eyes"] = "human" if config.session_settings.ignores_glances else "direct"
    usual = Traits(seed=given["seed"], eyes=given["eyes"])
    changed = [name for name, value in given.items() if value != getattr(usual, name)]
    if eyes in KINDS:
        given["sight"], changed = eyes, [*changed, "eyes"]
        if config.flicker.mental_task:
            raise UsageError(f"A switch is not worked by gaze: leave --eyes {eyes} out.")
    if arguments.recorded and config.shown_targets.are_placed:
        raise UsageError(
            f"No recorded person saw the large targets of `{config.layout}`: leave --recorded "
            "out, or use another layout."
        )
    if arguments.recorded and changed:
        flag = f"--{changed[0].replace('_', '-')}"
        raise UsageError(f"{flag} changes the virtual person's EEG: leave it or --recorded out.")
    return Traits(**given)


def flags_of(traits: Traits) -> list[str]:
    """Return the command line's flags that give these traits."""
    values = {name: getattr(traits, name) for name in _FLAGS}
    if traits.sight in KINDS:
        values["eyes"] = traits.sight
    return [f"--{name.replace('_', '-')}={value}" for name, value in values.items()]


def person_of(recorded: int | None, config: Config, traits: Traits) -> Person:
    """Return the recorded person with the number `recorded`, or else a virtual person."""
    gaze = Gaze(config)
    if recorded:
        return RecordedPerson(recorded, config, gaze, traits.seed)
    return equipped(VirtualPerson(traits, gaze), config, traits.delay_ms)


def default_keys(config: Config) -> tuple[str, ...]:
    """Return the keys that the person types without `--type`, and Enter if the layout has it.

    They spell a sentence, the papers' digits or a word, or else are the layout's first four keys
    that type or say something.
    """
    layout = config.keyboard
    usable = [name for name, key in layout.keys.items() if key.action in (Action.TYPE, Action.SAY)]
    keys = usable[:4]
    # The last text that the layout can spell is used. A switch (a two-command BCI) takes a dozen
    # commands for each key, so its texts are short.
    short, usual = ("25", "hi"), ("yes", "hello", PAPERS_TEXT, "my leg hurts")
    for text in short if config.flicker.mental_task else usual:
        with contextlib.suppress(ValueError):
            keys = layout.spell(text)
    enter = layout.key_for(Action.ENTER)
    return (*keys, enter.name) if enter else tuple(keys)


def run(arguments: Namespace) -> None:
    config = config_of(arguments)
    if arguments.recorded and not arguments.config:
        config = config_from(settings_for_recorded(), "--recorded")
        tell(f"Its session needs `paradigm: cvep` and `code_file: {recorded_eeg.code_file()}`.")
    traits = traits_of(arguments, config)
    keys = keys_for(arguments.text, config, "--type") or default_keys(config)
    if arguments.output is None:
        # A restarted demo has lost its place in the text, so the gaze only follows the mouse.
        _stream_live(arguments, config, traits, () if arguments.resumed else keys)
        return
    if arguments.task == "calibration":
        person = person_of(arguments.recorded, config, traits)
        recording = recordings.record_calibration(config, person, traits.seed)
    else:
        # A step is a cue, the seconds until the flicker, and the seconds of flicker.
        is_large = config.shown_targets.are_placed
        placement = eyes_of(None, config.condition).placement if is_large else None
        steps = [CueStep(markers.NO_KEY, 1.0, arguments.seconds or 120, placement=placement)]
        if arguments.task == "protocol":
            rng = np.random.default_rng(traits.seed)
            steps = study_steps(config.session_settings, rng, placement)
            keys = Options.of(config.session_settings, accepted=True).copy
            if not steps and not keys:
                raise UsageError("--task protocol needs a --config that has a `protocol`.")
        if arguments.task == "copy" or not steps:
            if is_large:
                raise UsageError(
                    "Large targets change with each look, so copying needs a session: run "
                    f"`fvep-speller demo --layout {config.layout} --copy TEXT --recordings DIR`."
                )
            cues = config.targets * 10 if config.flicker.mental_task else keys
            steps = [CueStep(cue, 1.0, arguments.seconds or 12) for cue in cues]
        # With the calibration's seed the noise would repeat, and a test would see training data.
        traits = dataclasses.replace(traits, seed=traits.seed + 2**33)
        person = person_of(arguments.recorded, config, traits)
        recording = recordings.record_steps(config, person, steps, traits.seed)
    path = write_recording(recording, arguments.output, config)
    tell(f"Written to {path}. {person.origin.notice}")


def _stream_live(
    arguments: Namespace, config: Config, traits: Traits, keys: tuple[str, ...]
) -> None:
    """Send the person's EEG over LSL until Ctrl+C, the end of `--seconds`, or the demo's end."""
    from fvep_speller.adapters.acquisition.network import set_scope  # writing a file needs no LSL
    from fvep_speller.offline.simulation.amplifier import broadcast

    person = person_of(arguments.recorded, config, traits)
    set_scope(config.lsl.scope)
    stop, parent = threading.Event(), take_stdin() if arguments.for_demo else None

    def wait_for_end() -> None:
        if parent:
            os.read(parent.fileno(), 1)  # returns when the demo closes our stdin
        elif not stop.wait(arguments.seconds):
            tell("Time is up.")
        stop.set()

    def new_gaze() -> Gaze:
        return Gaze(config, keys, traits.new_eyes())

    threading.Thread(target=wait_for_end, daemon=True).start()
    if not arguments.for_demo:
        tell(f"Sending the LSL stream '{arguments.name}' until Ctrl+C. {person.origin.notice}")
        tell(f"Uncued, it types {' '.join(keys)}. For another layout or method, give its --config.")
    with contextlib.suppress(KeyboardInterrupt):
        source = f"{arguments.name}-markers" if arguments.for_demo else None
        broadcast(arguments.name, person, new_gaze, stop, source)
