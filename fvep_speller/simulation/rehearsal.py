"""Free typing with the loop closed, faster than real time: typist, codes, person and engine."""

from collections.abc import Callable

import numpy as np

from fvep_speller import markers
from fvep_speller.config.model import Config
from fvep_speller.engine.core import Engine
from fvep_speller.engine.events import Selected
from fvep_speller.engine.profile import Profile
from fvep_speller.keyboard.composer import Composer
from fvep_speller.markers import Marker
from fvep_speller.session.typist import Typist
from fvep_speller.session.work import Work
from fvep_speller.simulation.gaze import Gaze
from fvep_speller.simulation.person import Traits, VirtualPerson
from fvep_speller.simulation.stage import Stage
from fvep_speller.simulation.studio import MARGIN_S, STREAM_NAME

REFRESH_HZ = 60.0
FRAMES_A_CHUNK = 6  # so a selection reaches the screen up to 0.1 s late, as it may live


class Rehearsal:
    def __init__(
        self, config: Config, profile: Profile | None, traits: Traits, composer: Composer
    ) -> None:
        self.person = VirtualPerson(traits, Gaze(config.keyboard, [], config.switch))
        self.selected: list[str] = []
        self._config, self._rate_hz = config, traits.rate_hz
        self._typist = Typist(composer, config.gaze_shift_s)
        self._engine = Engine(config, traits.stream(STREAM_NAME), profile)
        self._work = Work(config, self._typist, study=False)
        self._stage = Stage(config, REFRESH_HZ, np.random.default_rng([traits.seed, 3]))
        self._frame = self._samples = 0
        self._unsent: tuple[str, ...] = ()
        while self.now_s < MARGIN_S:
            self._frame += FRAMES_A_CHUNK
            self._feed([])

    @property
    def now_s(self) -> float:
        return self._frame / REFRESH_HZ

    def write(self, keys: list[str], limit_s: float) -> float:
        """The seconds that the person took over these keys, or `limit_s`."""
        began_s, gaze = self.now_s, Gaze(self._config.keyboard, keys, self._config.switch)
        self.person.gaze = gaze
        self._typist.interrupt()
        self._unsent = (markers.tag(markers.PAGE, self._typist.composer.page.name),)
        self.run(limit_s, lambda: gaze.finished)
        return self.now_s - began_s

    def attempt(self, key: str, limit_s: float = 60.0) -> float:
        """The seconds until the next selection, right or wrong, with the gaze on `key`."""
        began_s, count = self.now_s, len(self.selected)
        self.person.gaze = Gaze(self._config.keyboard, [])
        self.person.gaze.see(Marker(began_s, markers.tag(markers.GAZE, key)))
        self.run(limit_s, lambda: len(self.selected) > count)
        return self.now_s - began_s

    def run(self, seconds: float, until: Callable[[], bool] = lambda: False) -> None:
        end_s = self.now_s + seconds
        while self.now_s < end_s and not until():
            texts = self._stage.show(self._work.task.scene(self.now_s), self._unsent)
            shown = [Marker(self.now_s, text) for text in texts]
            for _ in range(FRAMES_A_CHUNK):
                shown += [Marker(self.now_s, text) for text in self._stage.frame()]
                self._frame += 1
            keys, self._unsent = self._work.take(self._feed(shown), self.now_s)
            for key in keys:
                self._typist.select(key, self.now_s)
            self.selected += keys

    def _feed(self, shown: list[Marker]) -> list[str]:
        for marker in shown:
            self.person.see(marker)
        self._engine.add_markers(shown)
        done, self._samples = self._samples, int(self.now_s * self._rate_hz)
        times_s = np.arange(done, self._samples) / self._rate_hz
        events = self._engine.feed(self.person.eeg(times_s), times_s)
        return [event.key for event in events if isinstance(event, Selected)]
