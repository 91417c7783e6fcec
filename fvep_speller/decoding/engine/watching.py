"""What the engine watches for beside the decoder, in free typing.

- **A stare.** After a key, the targets under the gaze are *held*. One is released once the EEG
  shows that the gaze has left. Until then it must be selected several times in a row, or cannot be.
- **Spoiled EEG.** The calibrated response and the present noise tell how long HELP would take.
- **A far delay**, which leaves the noise as it was, and shows only when the person looks at a key.

The measures come from the paradigm's `ResponseWatch`. Times are sample indices.
"""

from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from fvep_speller.decoding.base import Evidence, ResponseWatch
from fvep_speller.decoding.buffer import RingBuffer
from fvep_speller.decoding.shared.gaze import SHORTEST_S
from fvep_speller.decoding.shared.mismatch import FIRST_S
from fvep_speller.preprocessing.signal import to_samples

LEFT = 4.0  # the log likelihood ratio, in some stretch, from which the gaze has left a target
UNSEEN = to_samples(15)  # without a watch, a target that is not selected for this long is released
WINDOW = to_samples(4)  # of EEG, for one measure of the noise and one search for a far delay
WINDOWS = 5  # the noise is judged by the best of the last so many
HELP_LOG_RATIO = 15.0  # that a look at HELP must gain, after a rest
# The time for HELP from which the EEG is spoiled, at some of the person's usual times. A strong
# responder's is far below what anyone could wait, since dry electrodes shrink the response too.
USUAL_S, TOO_SLOW_S = (0.0, 2.5, 7.0, 30.0, 60.0, 1e6), (0.0, 20.0, 21.0, 90.0, 90.0, 1.5e6)
DWELLS = 3  # for each second of dwell beyond the default, a mismatch must last so many more
SPOILED = "The EEG is too poor to tell where the person looks: check the electrodes."


@dataclass
class _Hold:
    needed: int  # selections in a row; 0 if none will do
    selected: int = 0
    selected_at: int | None = None
    away: float = 0.0  # the largest log ratio for a look away in any stretch up to now (CUSUM)


class Watching:
    """`build` returns a watch on the response as it is known at that time, or None.

    `shortest_s` is the decoder's dwell.
    """

    def __init__(
        self, build: Callable[[], ResponseWatch | None] = lambda: None, shortest_s: float = 0.0
    ) -> None:
        self._build = build
        self._shortest_s, self._patience = shortest_s, 0
        self._matched = 0  # when the decoder last reported no mismatch
        self._stared = -to_samples(FIRST_S)  # when a target was last held
        self._watch: ResponseWatch | None = None
        self._is_current = False  # the watch was built since the last selection
        self._is_announced = False  # the held targets are known since then
        self.held: dict[int, _Hold] = {}  # by the target's number
        # Up to where the EEG has been read for the gaze, a far delay and the noise.
        self._looked = self._searched = self._measured = 0
        self._information: deque[float] = deque(maxlen=WINDOWS)
        self._is_far = False

    def begin(self) -> None:
        """Take note that free typing goes on, and take up what the decoder has learned."""
        if not self._is_current:
            self._watch, self._is_current = self._build(), True

    def hold(self, needed: dict[int, int]) -> None:
        """Hold these targets. If that is announced again, those that were left stay released."""
        if not self._is_announced:
            self.held = {key: _Hold(count) for key, count in needed.items()}
            self._is_announced = True

    def release(self) -> None:
        """Take note of a selection or of another page."""
        self.held, self._is_announced, self._is_current = {}, False, False

    def restart(self, now: int, pace: float = 1.0, retry_s: float = 0.0) -> None:
        """Take note that the decoder begins a selection, with its dwell multiplied by `pace`.

        A mismatch must last `retry_s` longer than usual.
        """
        self._patience = to_samples(retry_s + DWELLS * max(pace * self._shortest_s - SHORTEST_S, 0))
        self._looked, self._searched, self._is_far = now, now, False
        if self._watch:
            self._watch.restart()

    def observe(self, buffer: RingBuffer, now: int) -> None:
        """Follow the noise. Call this at every step."""
        if self._watch:
            self._watch.observe(buffer, now)

    def review(self, buffer: RingBuffer, now: int, shift: float, evidence: Evidence) -> Evidence:
        """Return a step's evidence with what was noticed, and without a selection that is held.

        `shift` is the delay that the decoder tracks, in samples.
        """
        self._follow_gaze(buffer, now, shift)
        if self._watch and now - self._measured >= WINDOW:
            self._information.append(self._watch.information(buffer, now - WINDOW, now))
            self._measured = now
        if self._watch and now - self._searched >= WINDOW:
            self._is_far = self._watch.finds_far_response(buffer, self._searched, now)
            self._searched = now
        # Under a stare the EEG follows a key that is not typed, and the decoder remembers that.
        self._stared = now if self.held else self._stared
        is_unexplained = evidence.mismatch and now - self._stared >= to_samples(FIRST_S)
        self._matched = self._matched if is_unexplained else now
        mismatch = self._is_far or now - self._matched > self._patience
        selected, filling, framed = evidence.selected, evidence.filling, evidence.framed
        if filling and (hold := self.held.get(filling[0])):
            share = (hold.selected + filling[1]) / hold.needed if hold.needed else 0.0
            filling = (filling[0], share)
        if framed in self.held and self.held[framed].selected + 1 != self.held[framed].needed:
            framed = None
        if selected is not None and (hold := self.held.get(selected)):
            hold.selected, hold.selected_at = hold.selected + 1, now
            selected = selected if hold.selected == hold.needed else None
        return replace(
            evidence, selected=selected, filling=filling, framed=framed,
            mismatch=mismatch, noise_fault=self._noise_fault,
        )  # fmt: skip

    @property
    def help_s(self) -> float:
        """How long a look at HELP would take, in the least of the last measured noises; or 0."""
        is_known = len(self._information) == WINDOWS
        return HELP_LOG_RATIO / max(*self._information, 1e-9) if is_known else 0.0

    @property
    def _noise_fault(self) -> str:
        if not self._watch:
            return ""
        usual_s = HELP_LOG_RATIO / max(self._watch.usual_information, 1e-9)
        return SPOILED if self.help_s > np.interp(usual_s, USUAL_S, TOO_SLOW_S) else ""

    def _follow_gaze(self, buffer: RingBuffer, now: int, shift: float) -> None:
        """Release the targets that the gaze has left."""
        if (watch := self._watch) is None:
            for key, hold in list(self.held.items()):
                if now - (hold.selected_at or self._looked) > UNSEEN:
                    del self.held[key]
            return
        while self.held and now - self._looked >= watch.part:
            begin, self._looked = self._looked, self._looked + watch.part
            for key, hold in list(self.held.items()):
                hold.away = max(hold.away - watch.look(buffer, begin, self._looked, key, shift), 0)
                if hold.away > LEFT:
                    del self.held[key]
