"""`trca`: ensemble task-related component analysis for SSVEP (Nakanishi et al. 2018).

The keys differ in frequency and phase. The paper correlates a spatially filtered trial of fixed
length with each key's template. Here, with e(t) the whitened components and sₖ(t) key k's
whitened template, a step's evidence is the log likelihood ratio

    Σₜ w(t) (sₖ(t)·e(t) - |sₖ(t)|² / 2),

at delays of up to 60 ms either way. The template is taken at 0.9 of its calibrated size, and the
ratio is divided by any power at that frequency that it cannot explain, such as alpha's. The result
goes to the same dynamic stopping as `sequential`'s.
"""

import math
from dataclasses import dataclass
from typing import Annotated

import numpy as np
from annotated_types import Interval

from fvep_speller.core.arrays import Bools, Complex, Floats
from fvep_speller.decoding.base import LOG_ODDS, DecoderSetup, Evidence
from fvep_speller.decoding.buffer import RingBuffer
from fvep_speller.decoding.shared.background import (
    ORDER,
    STRIDE,
    WARM_UP,
    LaggedEeg,
    NoiseModel,
    whiten_after_warm_up,
)
from fvep_speller.decoding.shared.gaze import CAUTION, SHORTEST_S, Caution, GazeTiming, ShortestS
from fvep_speller.decoding.shared.stopping import OPENING_ODDS, Stopping
from fvep_speller.decoding.ssvep.harmonics import HARMONICS, spectrum_curves, stripped
from fvep_speller.decoding.ssvep.trca_model import TemplateModel, as_whitened, component_rows, light
from fvep_speller.preprocessing.signal import RATE_HZ, to_samples

# Another delay turns every phase, and for a while looks like the next key. So it is weighed too.
SHIFTS_S = np.arange(-12, 13) * 0.005
UNCHANGED, STEP_A_KEY = 0.3, 0.05  # the chances that it is as at calibration, and that it moves
SIZE = 0.9  # of a template, that is expected
EXCESS_MEMORY_S, LARGEST, SLACK = 1.0, 1.3, 1.3  # a memory; of a template; of the noise
LATENCY = to_samples(0.12)  # from `start` until the response is there
UPDATE, SHOWN = to_samples(2.0), to_samples(3.0)


@dataclass(frozen=True)
class TrcaSettings:
    error_rate: Annotated[float, Interval(ge=1e-6, le=0.2)] = 0.01
    shortest_s: ShortestS = SHORTEST_S
    caution: Caution = CAUTION


class Trca:
    step = to_samples(0.1)

    def __init__(self, settings: TrcaSettings, model: TemplateModel, setup: DecoderSetup) -> None:
        self._model, self._noise = model, NoiseModel(model.moments)
        self._hz, self._phases_rad = np.array(setup.frequencies_hz), np.array(setup.phases_rad)
        self._templates = SIZE * model.templates(self._hz)
        lines_hz = np.outer(self._hz, HARMONICS)
        self._turns = np.exp(-2j * np.pi * np.multiply.outer(SHIFTS_S, lines_hz))
        timing = GazeTiming(settings.shortest_s, settings.caution)
        self._stopping = Stopping(setup.keys, settings.error_rate, timing, self.step / RATE_HZ)
        self._stopping.delays = (1 - UNCHANGED) / len(SHIFTS_S) + UNCHANGED * (SHIFTS_S == 0)
        self._updated: int | None = None
        self._gazed: int | None = None  # since the last update, if any key probably was
        self._lines: Complex = np.zeros(self._templates[:, 0].shape, complex)
        self._weights = np.zeros(2)  # in `_lines`: their sum, and that of their squares
        self._white = as_whitened(self._templates, self._hz, self._noise.whitening_filter)
        self.restart(0, np.full(setup.keys, 1 / setup.keys), np.zeros(setup.keys, bool))

    def restart(self, since: int, prior: Floats, costly: Bools) -> None:
        self._done, stopping = since, self._stopping
        stopping.delays = (1 - STEP_A_KEY) * stopping.delays + STEP_A_KEY / len(SHIFTS_S)
        stopping.restart(since, prior, costly)

    def expect(self, no_key: float | None) -> None:
        self._stopping.opening_odds = OPENING_ODDS if no_key is None else 1 / no_key - 1

    def observe(self, buffer: RingBuffer, now: int) -> None:
        """Follows the background."""
        self._updated = now if self._updated is None else self._updated
        if now - self._updated >= UPDATE:
            rows, self._updated = self._rows(buffer, now - UPDATE, now), now
            rows = rows if self._gazed is None else stripped(rows, self._hz[self._gazed])
            self._noise.update(rows, anchored=True)
            self._gazed = None
            self._white = as_whitened(self._templates, self._hz, self._noise.whitening_filter)

    def decide(self, buffer: RingBuffer, now: int) -> Evidence:
        self.observe(buffer, now)
        begin, self._done, stopping = self._done, now, self._stopping
        sums, weight = self._sums(buffer, begin, now)
        match, energy = self._weigh(sums, weight)
        ratios = (match - energy / 2) / self._excess_power(sums[:, 0], weight)
        ratios = np.column_stack([ratios, np.zeros(len(match))])
        scores = stopping.add(ratios, begin)
        best = int(np.argmax(scores))
        self._gazed = best if scores[best] > 0 else self._gazed
        model = self._model
        sure = scores[best] >= stopping.threshold and stopping.is_long_enough(best)
        trace = buffer.signal(now - SHOWN, now).eeg_uv[:, model.channels] @ model.filters[:, 0]
        return Evidence(
            scores,
            LOG_ODDS,
            best if sure and energy[best] > 0 else None,
            stopping.threshold,
            status=f"{model.filters.shape[1]} components",
            curves=spectrum_curves(trace, "first component", self._hz.tolist(), unit=""),
            filling=(best, stopping.progress(best, scores[best])),
        )

    def score(self, buffer: RingBuffer, begin: int, now: int, epochs: int | None) -> Floats:
        match, energy = self._weigh(*self._sums(buffer, begin, now))
        return np.asarray(match[np.argmax(self._stopping.delays)] - energy / 2)

    def learned(self) -> None:
        """It follows the background and the delay only."""

    def _rows(self, buffer: RingBuffer, begin: int, end: int) -> LaggedEeg:
        signal, model = buffer.signal(begin - STRIDE * ORDER, end + 1), self._model
        return component_rows(signal, begin, end, model.channels, model.filters)

    def _sums(self, buffer: RingBuffer, begin: int, end: int) -> tuple[Complex, float]:
        """The residuals demodulated at each key's harmonics, and the sum of their weights.

        The first is (keys, harmonics, residuals).
        """
        rows = self._rows(buffer, begin - WARM_UP, end)
        rows, residuals, weights = whiten_after_warm_up(rows, self._noise.whitening_filter)
        at = STRIDE * (rows.first + np.arange(len(weights)))
        kept = at >= buffer.start + LATENCY
        new = LaggedEeg(rows.first + int(np.argmax(kept)), rows.values[kept], rows.good[kept])
        turns = light(new, buffer.start, self._hz, self._phases_rad)
        sums = np.tensordot(turns, residuals[kept] * weights[kept, None], (0, 0))
        return sums, float(weights[kept].sum())

    def _weigh(self, sums: Complex, weight: float) -> tuple[Floats, Floats]:
        """Each key's template times the residuals, by shift; and times itself."""
        energy = np.sum(abs(self._white) ** 2, axis=(1, 2)) * weight / 2
        return np.sum(self._turns * np.sum(sums * self._white, axis=2), axis=2).real, energy

    def _excess_power(self, sums: Complex, weight: float) -> Floats:
        """By how much each key's frequency holds more than noise and its response can explain.

        Alpha is a sinusoid too, and for a second it keeps some key's phase. But it is larger than
        the response, or lies otherwise over the scalp.
        """
        kept = math.exp(-self.step / RATE_HZ / EXCESS_MEMORY_S)
        self._lines = kept * self._lines + sums
        self._weights = self._weights * (kept, kept**2) + weight
        total, variance = np.maximum(self._weights, 1e-9)
        template = self._white[:, 0]
        sizes = np.linalg.norm(template, axis=1) + 1e-12
        along = abs(np.sum(self._lines * template, axis=1)) / sizes
        beyond = np.maximum(along - LARGEST * sizes * total / 2, 0) ** 2
        aside = np.sum(abs(self._lines) ** 2, axis=1) - along**2
        return np.asarray(np.maximum((aside + beyond) / (variance * template.shape[1] * SLACK), 1))
