"""Shows the steps of `doctor --person`, and records the person's EEG meanwhile."""

from collections.abc import Callable, Sequence
from contextlib import ExitStack, closing
from dataclasses import replace
from functools import partial

import numpy as np

from fvep_speller.adapters.acquisition.amplifier import Finder
from fvep_speller.adapters.acquisition.bridge import Bridge
from fvep_speller.adapters.acquisition.network import set_scope
from fvep_speller.adapters.output.audio import BEEP, play
from fvep_speller.adapters.stimulus.process import StimulusProcess, check_display
from fvep_speller.config.model import Config
from fvep_speller.core.background import in_background
from fvep_speller.core.errors import SpellerError, UsageError
from fvep_speller.core.origin import Origin
from fvep_speller.decoding.engine.core import as_waker
from fvep_speller.decoding.engine.recording import Recording
from fvep_speller.offline.analysis import chain
from fvep_speller.offline.analysis.chain import Link, Step
from fvep_speller.offline.analysis.checkup import Finding, Grade
from fvep_speller.runtime.live.dashboard import Dashboard, View
from fvep_speller.runtime.live.device_check import trial_run
from fvep_speller.runtime.live.display import LiveDisplay, setup_for
from fvep_speller.session.settings import Options

NO_AMPLIFIER = "No EEG arrives: start the amplifier and its program, and run `doctor` for details."
NO_TONE = "The tone could not be played: tell the person when to close and open their eyes."


def as_checked(config: Config) -> Config:
    """Return the config with ordinary keys, and with its paradigm's surest decoder."""
    if config.flicker.mental_task or config.button.scans:
        raise UsageError("--person tests typing by gaze: give a config whose keys flicker.")
    if config.shown_targets.are_placed:
        config = config.with_layout("keypad")
    return config.with_decoder(as_waker(config.condition).decoder.name)


def check_person(
    config: Config, tell: Callable[[str], None]
) -> tuple[list[Link], Recording | None]:
    """Return the links and their recording. Nothing flickers if the electrodes fail."""
    set_scope(config.lsl.scope)
    check_display()
    with ExitStack() as stack:
        process = stack.enter_context(closing(StimulusProcess()))
        try:
            amplifier = stack.enter_context(closing(Bridge(config))).wait_for(Finder())
        except SpellerError as error:
            tell(str(error))
            return [Link("electrodes", [Finding(Grade.FAIL, NO_AMPLIFIER)])], None
        origin = Origin.of_source(amplifier.header.source_id)
        setup = setup_for(config, Options().source_id, origin)
        display = LiveDisplay(process, setup, Dashboard(View(config), tell))
        display.open()

        def record(steps: Sequence[Step], earlier: list[Recording]) -> Recording:
            for step in steps:
                if step.beeps:
                    in_background(partial(_beep, tell))
                if part := trial_run(display, amplifier, step.scene, step.seconds):
                    earlier.append(part)
            if amplifier.lost or not earlier:
                raise SpellerError("The stream stopped during the check: restart its program.")
            return replace(_joined(earlier), facts={"screen": display.timing, **origin.facts})

        tell("The person sits still with open eyes, and then closes them between two tones.")
        recording = record(chain.resting_steps(), parts := list[Recording]())
        if (electrodes := chain.electrode_link(recording, config)).grade is Grade.FAIL:
            return [electrodes], recording
        tell("Next come a flashing square and some cued keys, for two minutes. Esc stops them.")
        recording = record(chain.flicker_steps(config, np.random.default_rng(config.seed)), parts)
    return chain.walk(recording, config), recording


def _beep(tell: Callable[[str], None]) -> None:
    if not play(BEEP):
        tell(NO_TONE)


def _joined(parts: list[Recording]) -> Recording:
    return replace(
        parts[0],
        samples=np.concatenate([x.samples for x in parts]),
        stamps_s=np.concatenate([x.stamps_s for x in parts]),
        markers=[marker for x in parts for marker in x.markers],
    )
