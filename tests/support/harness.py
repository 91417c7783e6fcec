"""A simulated session with real files, a carer, and every fault that its ports can have."""

import pickle
from dataclasses import replace
from types import SimpleNamespace

import numpy as np

from fvep_speller.core.messages import Report, Scene
from fvep_speller.offline.simulation.scripted_session import ScriptedSession
from fvep_speller.session.settings import Options
from fvep_speller.session.states import State
from fvep_speller.storage.profiles import load_profile, save_profile
from fvep_speller.storage.reader import read_recording
from tests.support.people import EASY, configured, profile_of


class SessionHarness(ScriptedSession):
    def __init__(self, folder, options=None, traits=EASY, calibrated=True, **settings):
        self.config = configured(**{"decoder": "sequential"} | settings).beside(folder)
        self.closed = False
        self.signal = "good"  # or "silent", "flat", "noisy", "faded"
        self._rng = np.random.default_rng(0)
        self.notes, self.log, self.shown = [], [], []
        profile = profile_of(traits, self.config.paradigm) if calibrated is True else calibrated
        if profile:
            save_profile(profile, self.config.profile_path)
        options = replace(Options.of(self.config.session_settings, True), seed=1, **options or {})
        super().__init__(self.config, profile or None, traits, options, writes_files=True)

    def begin(self, profile):
        def note(text, private=False):
            self.notes.append(text)
            self.log += [] if private else [text]

        self.monitor.note, self.monitor.log = note, self.log.append
        # As between processes, what is carried is a copy.
        keep = type(self.memory).carry
        self.memory.carry = lambda name, x: keep(self.memory, name, pickle.loads(pickle.dumps(x)))
        # An application is given those values once, as it starts.
        self.memory.carried = dict(self.memory._values).get
        super().begin(profile)
        del self.memory.carried

    def _checked(self, answer):
        self.shown += self._shown
        stamps_s, samples = super()._checked(answer)
        if self.signal == "silent":
            return stamps_s[:0], samples[:0]
        if self.signal == "noisy":  # not so much that an electrode is rated unusable
            return stamps_s, samples + self._rng.normal(0, 90, samples.shape)
        return stamps_s, samples * {"flat": 0, "faded": 0.05}.get(self.signal, 1)

    @property
    def state(self):
        return self.session.state

    @property
    def screen(self):
        """All that is written on it."""
        scene = self.display.scene
        return f"{scene.alarm} {scene.prompt} {scene.body}"

    @property
    def faults(self):
        return [text for text in self.log if "raised" in text]

    def carer(self, *requests):
        for request in requests:
            self.session.ask(request)
            self.run(0.1)

    def type(self, text, limit_s=60):
        self.write(self.keyboard.layout.spell(text), limit_s)
        self.run(0.1)

    def until_running(self, limit_s=30):
        self.run(limit_s, lambda: self.state is State.RUNNING)
        assert self.state is State.RUNNING

    def stall(self, seconds):
        """The application stands still, and even its stimulus does not notice."""
        session = self.session
        self.session = SimpleNamespace(tick=lambda now_s: None, state=session.state)
        self.run(seconds)
        self.session = session

    def lose_window(self):
        """Along with whatever it was about to show."""
        self.display._pending = [
            text for text in self.display._pending if not text.startswith("select")
        ]
        self.display.send(Scene())
        self.display.ready, self.display.obstacle = False, "The window is being opened again."
        self.display.send = lambda message: None
        self.display._reports.append(Report("lost"))

    def regain_window(self):
        vars(self.display).pop("send", None)
        self.display.ready, self.display.obstacle = True, ""
        self.display._reports.append(Report("ready"))

    def restart(self):
        """The application is killed, and the watchdog starts another."""
        self._abandon_files()
        self.display.send(Scene())
        self.display._reports.clear()
        self.amplifier.pull()
        self.begin(None)

    def restart_with(self, config):
        self._config = config
        self.restart()

    def close(self):
        if not self.closed:
            self.closed = True
            super().close()

    def _abandon_files(self):
        for run in self.storage._runs:
            if run.recorder._file:
                run.recorder._file.close()

    def profile_on_disk(self, suffix=""):
        path = self.config.profile_path
        return load_profile(path.with_name(path.name + suffix))

    def recordings(self, task="*"):
        paths = self.config.recordings.glob(f"*-{task}*.xdf".replace("**", "*"))
        return sorted(map(read_recording, paths), key=lambda recording: recording.stamps_s[0])
