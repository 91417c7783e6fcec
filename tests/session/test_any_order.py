"""Commands and faults in any order, thrown at the real session."""

import shutil
import tempfile
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path
from unittest import mock

from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, rule

from fvep_speller.core.heartbeat import HELP
from fvep_speller.keyboard.core import OnScreenKeyboard
from fvep_speller.session.states import Command
from fvep_speller.session.tasks.free_typing import FreeTyping
from fvep_speller.storage.keyboard_files import TextFiles
from tests.support.harness import SessionHarness
from tests.support.people import STRONG

LAYOUT = [["a", "b", "backspace"], ["sleep", "enter", "help"]]
ALARM_S = 4
HEARD_WITHIN_S = 100
RAISING = [
    "fvep_speller.decoding.engine.core.Engine.feed",
    f"{FreeTyping.__module__}.FreeTyping.scene",
    "fvep_speller.storage.recorder.create_new",
    "fvep_speller.storage.keyboard_files.TextFiles.finish",
    "fvep_speller.storage.keyboard_files.TextFiles.keep",
]
# Faults that last until they are mended. The last three raise nothing, and seem like health.
LASTING = {
    "fvep_speller.session.core.Session._judge": lambda *_: 1 / 0,
    "fvep_speller.session.core.Session._advance": lambda *_: 1 / 0,
    "fvep_speller.decoding.engine.core._build_decoder": lambda *_: 1 / 0,
    "fvep_speller.decoding.engine.selector.Selector.add_signal": lambda *_: [],
    "fvep_speller.offline.simulation.display.FrameMarkers.frame": lambda *_: [],
    "fvep_speller.offline.simulation.display.SimulatedDisplay.reports": lambda *_: [],
}
COMMANDS = [command for command in Command if command is not Command.STOP]


class Session(RuleBasedStateMachine):
    """The model knows only what the person and the carer did and saw."""

    @initialize(accepted=st.booleans())
    def begin(self, accepted):
        self.folder = Path(tempfile.mkdtemp())
        self.run = run = SessionHarness(
            self.folder,
            {"accepted": accepted},
            replace(STRONG, channels=2),
            layout=LAYOUT,
            alarm={"no_signal_s": ALARM_S, "unattended_s": ALARM_S},
        )
        self.consent, self.standby, self.clearing = accepted, False, False
        self.seen, self.typed, self.kept = OnScreenKeyboard(run.config.keyboard), 0, []
        self.said, self.cause, self.broken = [], "", ExitStack()
        step = run.step
        run.step = lambda: (step(), self.watch())[0]

    def watch(self):
        """After every 50 ms."""
        run = self.run
        for key in run.selected[self.typed :]:
            effect = self.seen.press(key)
            self.kept += [effect.line] * effect.is_kept
            self.said += [effect.line] * (effect.line is not None)
        self.typed = len(run.selected)
        assert self.consent or not run.display.scene.flicker, "flicker without consent"
        if self.cause and not run.alarm.cause:
            by_gaze = self.cause != HELP and run.person.gaze.target in ("sleep", "wake")
            assert self.clearing or by_gaze, "an alarm ended uncleared"
        self.cause = run.alarm.cause

    @rule()
    def wants_help(self):
        assert self.is_heard(), "the person wanted help, and no alarm came"

    @rule(command=st.sampled_from(COMMANDS))
    def carer(self, command):
        if command in (Command.PAUSE, Command.STANDBY):
            self.consent, self.standby = False, self.standby or command is Command.STANDBY
        elif command is Command.START and not self.run.alarm.cause:
            self.consent, self.standby = True, False
        self.clearing = command in (Command.START, Command.STANDBY)
        self.run.carer(command)
        self.clearing = False

    @rule(name=st.sampled_from(["sequential", "ica"]))
    def switch_decoder(self, name):
        self.run.carer(name)

    @rule(
        key=st.sampled_from(["a", "b", "a", "backspace", "enter", "help", "sleep"]),
        ends=st.booleans(),
    )
    def look(self, key, ends):
        """Until it is typed; or until it is chosen, so that the next fault meets it on its way."""
        run, count = self.run, len(self.run.selected)
        run.intend([key])
        run.run(5, lambda: run.selected[count:] if ends else run.session.tasks.typing.chosen)

    @rule(seconds=st.sampled_from([0.2, 2, ALARM_S + 2]))
    def wait(self, seconds):
        self.run.run(seconds)

    @rule(signal=st.sampled_from(["good", "good", "silent", "flat", "noisy", "faded"]))
    def amplifier(self, signal):
        self.run.signal = signal

    @rule(seconds=st.sampled_from([0, 1, 40]))
    def window_dies(self, seconds):
        self.run.lose_window()
        signal, self.run.signal = self.run.signal, "silent" if seconds > 1 else self.run.signal
        self.run.run(seconds)
        self.run.signal = signal
        self.run.regain_window()

    @rule()
    def application_dies(self):
        self.run.restart()

    @rule()
    def application_stalls(self):
        self.run.stall(3)
        self.run.run(0.1)

    @rule(name=st.sampled_from(list(LASTING)))
    def something_breaks(self, name):
        self.broken.enter_context(mock.patch(name, LASTING[name]))

    @rule(delay_ms=st.sampled_from([0, 400]))
    def the_delay_changes(self, delay_ms):
        self.run.person.change(delay_ms=delay_ms)

    @rule()
    def all_is_mended(self):
        self.broken.close()
        self.run.person.change(delay_ms=0)
        self.run.signal = "good"

    def is_heard(self):
        """The person looks at HELP, and nobody comes. Only a standby may put the alarm off."""
        run = self.run
        run.intend(["help"])
        run.run(2 if self.standby else HEARD_WITHIN_S, lambda: run.alarm.cause)
        return run.alarm.cause or (self.standby and run.alarm.left_s <= 36000)

    @rule(target_name=st.sampled_from(RAISING))
    def something_raises(self, target_name):
        with mock.patch(target_name, side_effect=OSError(28, "No space left on device")):
            self.run.run(1.5)

    @invariant()
    def no_text_is_lost_or_doubled(self):
        run = self.run
        if not run.session.tasks.typing.chosen:
            assert run.keyboard.line == self.seen.line
            assert run.output.lines == self.said

    def teardown(self):
        """Whatever has happened, the person is heard.

        Then, with the faults gone and a carer there, typing resumes, and all text is on the disk.
        """
        if not hasattr(self, "run"):
            return
        run = self.run
        try:
            assert self.is_heard(), "the person wanted help, and no alarm came"
            self.all_is_mended()
            run.intend([])
            run.carer("sequential")
            for command in (Command.CANCEL, Command.START, Command.START):
                self.carer(command)
            run.until_running(45)
            self.carer(Command.START)
            run.type("b")
            assert run.keyboard.line == self.seen.line and run.keyboard.line.endswith("b")
            run.close()
            draft = TextFiles(run.config.recordings, run.config.subject)
            assert (draft.finished(), draft.restore()) == (self.kept, self.seen.line)
        finally:
            self.broken.close()
            run.close()
            shutil.rmtree(self.folder)


TestSession = Session.TestCase
TestSession.settings = settings(
    max_examples=10, stateful_step_count=20, phases=["generate"]
)  # shrinking takes minutes
