"""A recorded person: simulated eyes choose a key, and real EEG of a look at its code answers.

The keys show the codes that the person saw. So any piece of a trial in which they looked at a code
is their response to that key, provided it is played at the same place in the code's cycle. A look
at no key is a trial played backwards, which has the person's background and follows no code.

The first trial of each code serves calibrations and checks, and the other four serve typing. Of the
pieces that fit a look, the one that has been played least is taken.
"""

from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass, replace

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
FADE_S = 0.04  # over which one piece gives way to the next
FLIPS_FOLLOWED = 15  # whose median says where in its cycle the flicker is


@dataclass(frozen=True)
class Piece:
    """A part of one trial, from when it fades in until the next piece does."""

    from_s: float
    trial: int
    zero_s: float  # when the trial's first sample would have been played
    is_reversed: bool


class CodePhase:
    """When the flicker's first bit was due, judged by the bits that its flips have shown.

    The `start` marker will not do: a first frame is often late, and screens run at 59.94 Hz.
    """

    def __init__(self, rows: Sequence[str], keys: Sequence[str], start_s: float) -> None:
        self.start_s = start_s  # it moves by whole samples
        self._bits = file_codes(rows, len(keys)).T  # (bits, keys)
        self._numbers = {key: number for number, key in enumerate(keys)}
        self._is_on, self._flip_s = np.zeros(len(keys), bool), start_s
        self._starts_s = deque[float](maxlen=FLIPS_FOLLOWED)

    def see_edge(self, time_s: float, key: str, is_onset: bool) -> float:
        """Returns the seconds by which `start_s` has moved."""
        moved_s = self._end_flip() if time_s > self._flip_s else 0.0
        self._flip_s = time_s
        if key in self._numbers:
            self._is_on[self._numbers[key]] = is_onset
        return moved_s

    def _end_flip(self) -> float:
        fitting, cycle = np.flatnonzero((self._bits == self._is_on).all(axis=1)), len(self._bits)
        if not len(fitting):
            return 0.0
        late = (
            (self._flip_s - self.start_s) * BITS_PER_S - fitting + cycle / 2
        ) % cycle - cycle / 2
        self._starts_s.append(self.start_s + late[np.argmin(abs(late))] / BITS_PER_S)
        samples = (float(np.median(self._starts_s)) - self.start_s) * RATE_HZ
        # Not at half a sample, or it would step to and fro.
        moved_s = round(samples) / RATE_HZ if abs(samples) > 0.7 else 0.0
        self.start_s += moved_s
        return moved_s


class RecordedPerson:
    origin = Origin.RECORDED

    def __init__(self, number: int, config: Config, gaze: Gaze, seed: int = 0) -> None:
        """Raises UsageError unless the config shows the codes that this person saw."""
        self.gaze, self.serial = gaze, str(number)
        self._trials = trials = recorded_eeg.load_trials(number)
        self._rows = _rows_shown(config, trials.rotated_codes)
        self._rng = np.random.default_rng([seed, 6])
        count, self._length, _ = trials.eeg_uv.shape
        self._cycle = SAMPLES_A_BIT * trials.codes.shape[1]
        self.calibrates = np.zeros(count, bool)  # by trial
        self.calibrates[np.unique(trials.gazed, return_index=True)[1]] = True
        # How often each sample has been played: (forwards and backwards, trials, samples).
        self.played: Ints = np.zeros((2, count, self._length), int)
        self._pieces: list[Piece] = []
        self._shown = config.code_file or ()
        self._phase: CodePhase | None = None  # of the flicker that is on
        self._row: int | None = None  # under the gaze
        self._is_calibrating = self._next_cue_calibrates = False

    def stream(self, name: str) -> StreamDescription:
        count = len(CH_NAMES)
        return StreamDescription(name, RATE_HZ, CH_NAMES, ("EEG",) * count, ("microvolts",) * count)

    def see(self, marker: Marker) -> None:
        time_s, (kind, key) = marker.time_s, markers.split(marker.text)
        self._continue_until(time_s + LATENCY_S)
        before = (self._row, self._is_calibrating)
        if kind in (markers.ONSET, markers.OFFSET):
            self._keep_pace(time_s, key, kind == markers.ONSET)
        else:
            self.gaze.see(marker)
        if kind == markers.START:
            self._phase = CodePhase(self._shown, self.gaze.keys_shown, time_s)
        elif kind == markers.STOP:
            self._phase = None
        elif kind == markers.TASK:
            self._next_cue_calibrates = True
        elif kind in (markers.CUE, markers.FREE):
            self._is_calibrating, self._next_cue_calibrates = self._next_cue_calibrates, False
        self._row = self.gaze.number_looked_at(time_s) if self._phase else None
        if (self._row, self._is_calibrating) != before:
            self._begin_piece(time_s + LATENCY_S)

    def eeg(self, times_s: Floats) -> Floats:
        """The next samples, in microvolts. It must have seen the markers up to their end."""
        if not self._pieces:
            self._begin_piece(times_s[0] - FADE_S)
        self._continue_until(times_s[-1] + FADE_S)
        while self._pieces[1:] and self._pieces[1].from_s + FADE_S < times_s[0]:
            del self._pieces[0]
        eeg_uv = np.zeros((len(times_s), len(CH_NAMES)))
        ends_s = [*(piece.from_s for piece in self._pieces[1:]), np.inf]
        for piece, end_s in zip(self._pieces, ends_s, strict=True):
            at = np.round((times_s - piece.zero_s) * RATE_HZ).astype(int).clip(0, self._length - 1)
            own = at[(piece.from_s <= times_s) & (times_s < end_s)]
            self.played[int(piece.is_reversed), piece.trial, own] += 1
            trial_uv = self._trials.eeg_uv[piece.trial, :: -1 if piece.is_reversed else 1]
            # Sine and cosine keep the power of independent backgrounds through the join.
            angle = np.pi / 2 * ((times_s[:, None] - piece.from_s) / FADE_S + 0.5).clip(0, 1)
            eeg_uv = np.cos(angle) * eeg_uv + np.sin(angle) * trial_uv[at]
        return eeg_uv

    def _keep_pace(self, time_s: float, key: str, is_onset: bool) -> None:
        """A response that has fallen out of step with the screen skips or repeats a sample."""
        moved_s = self._phase.see_edge(time_s, key, is_onset) if self._phase else 0.0
        if moved_s and self._row is not None:
            self._pieces[-1] = replace(self._pieces[-1], zero_s=self._pieces[-1].zero_s + moved_s)

    def _continue_until(self, time_s: float) -> None:
        """A trial that runs out gives way to another of the same look."""
        while self._pieces:
            end_s = self._pieces[-1].zero_s + self._length / RATE_HZ - FADE_S
            if end_s > time_s:
                return
            self._begin_piece(end_s)

    def _begin_piece(self, from_s: float) -> None:
        allowed, place = self.calibrates == self._is_calibrating, round(FADE_S * RATE_HZ)
        if self._row is not None and self._phase:
            code, first_bit = self._rows[self._row]
            allowed &= self._trials.gazed == code
            place = round((from_s - self._phase.start_s) * RATE_HZ) + SAMPLES_A_BIT * first_bit
        is_reversed, cycle = self._row is None, self._cycle
        # Each begins at that place in one of the cycles, and has a whole cycle ahead of it.
        firsts = range(place % cycle, self._length - cycle + 1, cycle)
        choices = [(trial, first) for trial in np.flatnonzero(allowed) for first in firsts]
        played = self.played[int(is_reversed)]
        uses = np.array([played[trial, first : first + cycle].sum() for trial, first in choices])
        trial, first = choices[self._rng.choice(np.flatnonzero(uses == uses.min()))]
        zero_s = from_s - first / RATE_HZ
        if phase := self._phase:  # on the flicker's own grid of samples
            zero_s = phase.start_s + round((zero_s - phase.start_s) * RATE_HZ) / RATE_HZ
        self._pieces.append(Piece(from_s, int(trial), zero_s, is_reversed))


def _rows_shown(config: Config, known: dict[str, tuple[int, int]]) -> list[tuple[int, int]]:
    """For each key's number, its code and the bit of it at which it begins."""
    rows = (config.code_file or ())[: config.keyboard.most_keys]
    if not rows or not set(rows) <= known.keys():
        raise UsageError(
            "A recorded person answers only to the codes that they saw: set `paradigm: cvep` and "
            f"`code_file: {recorded_eeg.code_file()}` in the config."
        )
    return [known[row] for row in rows]


def settings_for_recorded() -> dict[str, object]:
    """What a config needs, so that a recorded person can answer."""
    return {
        "paradigm": RECORDED_PARADIGM,
        "code_file": list(recorded_eeg.load_trials(1).rotated_codes),
    }
