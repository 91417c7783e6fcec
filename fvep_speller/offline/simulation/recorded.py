"""A recorded person: a simulated gaze chooses a key, and real c-VEP EEG for its code is played.

The keys show the codes that the person saw. So any segment of a trial in which they looked at a
code is their response to that key, provided it is played at the same phase of the code's cycle. A
look at no key gets a trial played backwards, which has the person's background EEG and follows no
code.

The first trial of each code serves calibrations and checks, and the other four serve typing. Of the
segments that fit a look, the one that has been played least is taken.
"""

from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fvep_speller.adapters.models import recorded_eeg
from fvep_speller.adapters.models.recorded_eeg import CH_NAMES, RATE_HZ, SAMPLES_A_BIT
from fvep_speller.config.model import Config
from fvep_speller.core import markers
from fvep_speller.core.arrays import Floats, Ints
from fvep_speller.core.errors import UsageError
from fvep_speller.core.markers import Marker
from fvep_speller.core.origin import Origin
from fvep_speller.offline.simulation.gaze import Gaze
from fvep_speller.paradigms.cvep import BITS_PER_S, file_codes
from fvep_speller.preprocessing.channels import StreamDescription

RECORDED_PARADIGM = "cvep"
LATENCY_S = 0.08  # from a change of gaze to the change in the EEG; our guess
FADE_S = 0.04  # over which one segment gives way to the next
FLIPS_FOLLOWED = 15  # the code's phase is the median over this many screen flips


@dataclass
class TrialSegment:
    """A part of one recorded trial, which plays until the next segment fades in."""

    from_s: float  # the middle of its fade-in
    trial: int
    zero_s: float  # when the trial's first sample would have been played
    is_reversed: bool


class CodePhase:
    """Estimates `start_s`, the time of the code's first bit, from the keys' onsets and offsets.

    The `start` marker is not exact enough: a first frame is often late, and screens run at 59.94
    Hz.
    """

    def __init__(self, rows: Sequence[str], keys: Sequence[str], start_s: float) -> None:
        self.start_s = start_s  # it moves by whole samples
        self._bits = file_codes(rows, len(keys)).T  # (bits, keys)
        self._numbers = {key: number for number, key in enumerate(keys)}
        self._is_on, self._flip_s = np.zeros(len(keys), bool), start_s
        self._starts_s = deque[float](maxlen=FLIPS_FOLLOWED)

    def see_edge(self, time_s: float, key: str, is_onset: bool) -> float:
        """Take a key's onset or offset, and return the seconds by which `start_s` moved."""
        moved_s = self._end_flip() if time_s > self._flip_s else 0.0
        self._flip_s = time_s
        if key in self._numbers:
            self._is_on[self._numbers[key]] = is_onset
        return moved_s

    def _end_flip(self) -> float:
        """Match the finished frame to a bit of the code; return how far `start_s` moved."""
        fitting, cycle = np.flatnonzero((self._bits == self._is_on).all(axis=1)), len(self._bits)
        if not len(fitting):
            return 0.0
        elapsed_bits = (self._flip_s - self.start_s) * BITS_PER_S
        late = (elapsed_bits - fitting + cycle / 2) % cycle - cycle / 2  # in bits, wrapped
        self._starts_s.append(self.start_s + late[np.argmin(abs(late))] / BITS_PER_S)
        samples = (float(np.median(self._starts_s)) - self.start_s) * RATE_HZ
        # A threshold of half a sample would make the estimate step back and forth.
        moved_s = round(samples) / RATE_HZ if abs(samples) > 0.7 else 0.0
        self.start_s += moved_s
        return moved_s


class RecordedPerson:
    """A `Person` whose EEG is cut from the real trials of the person with that `number`."""

    origin = Origin.RECORDED

    def __init__(self, number: int, config: Config, gaze: Gaze, seed: int = 0) -> None:
        """Raise UsageError unless the config shows the codes that this person saw."""
        self.gaze, self.serial = gaze, str(number)
        self._trials = trials = recorded_eeg.load_trials(number)
        self._key_codes = _codes_of_keys(config, trials.rotated_codes)
        self._rng = np.random.default_rng([seed, 6])
        count, self._length, _ = trials.eeg_uv.shape
        self._cycle = SAMPLES_A_BIT * trials.codes.shape[1]
        self.calibrates = np.zeros(count, bool)  # whether each trial is kept for calibrations
        self.calibrates[np.unique(trials.gazed, return_index=True)[1]] = True
        # How often each sample has been played: (forwards and backwards, trials, samples).
        self.played: Ints = np.zeros((2, count, self._length), int)
        self._segments: list[TrialSegment] = []
        self._code_rows = config.code_file or ()
        self._phase: CodePhase | None = None  # of the flicker that is on
        self._key_index: int | None = None  # of the key under the gaze
        self._is_calibrating = self._next_cue_calibrates = False

    def stream(self, name: str) -> StreamDescription:
        count = len(CH_NAMES)
        return StreamDescription(name, RATE_HZ, CH_NAMES, ("EEG",) * count, ("microvolts",) * count)

    def see(self, marker: Marker) -> None:
        """Follow a marker, and begin a new segment if the key looked at or the task changed."""
        time_s, (kind, key) = marker.time_s, markers.split(marker.text)
        self._continue_until(time_s + LATENCY_S)
        before = (self._key_index, self._is_calibrating)
        if kind in (markers.ONSET, markers.OFFSET):
            self._follow_phase(time_s, key, kind == markers.ONSET)
        else:
            self.gaze.see(marker)
        if kind == markers.START:
            self._phase = CodePhase(self._code_rows, self.gaze.keys_shown, time_s)
        elif kind == markers.STOP:
            self._phase = None
        elif kind == markers.TASK:
            self._next_cue_calibrates = True
        elif kind in (markers.CUE, markers.FREE):
            self._is_calibrating, self._next_cue_calibrates = self._next_cue_calibrates, False
        self._key_index = self.gaze.number_looked_at(time_s) if self._phase else None
        if (self._key_index, self._is_calibrating) != before:
            self._begin_segment(time_s + LATENCY_S)

    def eeg(self, times_s: Floats) -> Floats:
        """Return the next samples in microvolts, shape (samples, channels)."""
        if not self._segments:
            self._begin_segment(times_s[0] - FADE_S)
        self._continue_until(times_s[-1] + FADE_S)
        while self._segments[1:] and self._segments[1].from_s + FADE_S < times_s[0]:
            del self._segments[0]
        eeg_uv = np.zeros((len(times_s), len(CH_NAMES)))
        ends_s = [*(segment.from_s for segment in self._segments[1:]), np.inf]
        for segment, end_s in zip(self._segments, ends_s, strict=True):
            at = np.round((times_s - segment.zero_s) * RATE_HZ).astype(int)
            at = at.clip(0, self._length - 1)
            own = at[(segment.from_s <= times_s) & (times_s < end_s)]
            self.played[int(segment.is_reversed), segment.trial, own] += 1
            step = -1 if segment.is_reversed else 1
            trial_uv = self._trials.eeg_uv[segment.trial, ::step]
            # Sine and cosine keep the power of independent backgrounds through the join.
            angle = np.pi / 2 * ((times_s[:, None] - segment.from_s) / FADE_S + 0.5).clip(0, 1)
            eeg_uv = np.cos(angle) * eeg_uv + np.sin(angle) * trial_uv[at]
        return eeg_uv

    def _follow_phase(self, time_s: float, key: str, is_onset: bool) -> None:
        """Shift the playing segment by whole samples, to keep it in step with the screen."""
        moved_s = self._phase.see_edge(time_s, key, is_onset) if self._phase else 0.0
        if moved_s and self._key_index is not None:
            self._segments[-1].zero_s += moved_s

    def _continue_until(self, time_s: float) -> None:
        """Begin a new segment for the same look whenever a trial runs out before `time_s`."""
        while self._segments:
            end_s = self._segments[-1].zero_s + self._length / RATE_HZ - FADE_S
            if end_s > time_s:
                return
            self._begin_segment(end_s)

    def _begin_segment(self, from_s: float) -> None:
        """Play from `from_s` the least used segment that fits the gaze and the code's phase."""
        allowed, place = self.calibrates == self._is_calibrating, round(FADE_S * RATE_HZ)
        if self._key_index is not None and self._phase:
            code, first_bit = self._key_codes[self._key_index]
            allowed &= self._trials.gazed == code
            place = round((from_s - self._phase.start_s) * RATE_HZ) + SAMPLES_A_BIT * first_bit
        is_reversed, cycle = self._key_index is None, self._cycle
        # A candidate starts at that phase in one of the cycles, and has a whole cycle left.
        firsts = range(place % cycle, self._length - cycle + 1, cycle)
        choices = [(trial, first) for trial in np.flatnonzero(allowed) for first in firsts]
        played = self.played[int(is_reversed)]
        uses = np.array([played[trial, first : first + cycle].sum() for trial, first in choices])
        trial, first = choices[self._rng.choice(np.flatnonzero(uses == uses.min()))]
        zero_s = from_s - first / RATE_HZ
        if phase := self._phase:  # on the flicker's own grid of samples
            zero_s = phase.start_s + round((zero_s - phase.start_s) * RATE_HZ) / RATE_HZ
        self._segments.append(TrialSegment(from_s, int(trial), zero_s, is_reversed))


def _codes_of_keys(config: Config, known: dict[str, tuple[int, int]]) -> list[tuple[int, int]]:
    """Return, for each key in order, the index of its recorded code and its first bit."""
    rows = (config.code_file or ())[: config.keyboard.most_keys]
    if not rows or not set(rows) <= known.keys():
        raise UsageError(
            "A recorded person answers only to the codes that they saw: set `paradigm: cvep` and "
            f"`code_file: {recorded_eeg.code_file()}` in the config."
        )
    return [known[row] for row in rows]


def settings_for_recorded() -> dict[str, object]:
    """Return the config settings that show the codes which the recorded people saw."""
    codes = recorded_eeg.load_trials(1).rotated_codes
    return {"paradigm": RECORDED_PARADIGM, "code_file": list(codes)}
