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
from dataclasses import dataclass, replace
from typing import Annotated

import numpy as np
from annotated_types import Interval

from fvep_speller.core.arrays import Complex, Floats
from fvep_speller.decoding.base import DecoderSetup, Evidence
from fvep_speller.decoding.buffer import RingBuffer
from fvep_speller.decoding.shared.background import (
    ORDER,
    STRIDE,
    WARM_UP,
    LaggedEeg,
    NoiseModel,
    whiten_after_warm_up,
)
from fvep_speller.decoding.shared.bayesian import STEP_S, Likelihood, StepEvidence
from fvep_speller.decoding.shared.gaze import CAUTION, SHORTEST_S, Caution, ShortestS
from fvep_speller.decoding.shared.stopping import Stopping
from fvep_speller.decoding.ssvep.harmonics import HARMONICS, spectrum_curves, without_harmonics
from fvep_speller.decoding.ssvep.trca_model import TemplateModel, as_whitened, component_rows, light
from fvep_speller.preprocessing.signal import to_samples

# Candidate changes of the delay. A changed delay rotates every phase, and can mimic the next key.
SHIFTS_S = np.arange(-12, 13) * 0.005
# The prior probability that the delay is as at calibration, and that it jumps between two keys.
UNCHANGED, STEP_A_KEY = 0.3, 0.05
SIZE = 0.9  # the share of its calibrated size at which a template is expected
# Power is in excess if, over this time, it passes these multiples of the template and the noise.
EXCESS_MEMORY_S, LARGEST, SLACK = 1.0, 1.3, 1.3
LATENCY = to_samples(0.12)  # samples from the start of the flicker until the response is there
# In samples: the time between two updates of the noise model, and the EEG in the plotted spectrum.
UPDATE, SHOWN = to_samples(2.0), to_samples(3.0)


@dataclass(frozen=True)
class TrcaSettings:
    """The config keys of `trca`."""

    error_rate: Annotated[float, Interval(ge=1e-6, le=0.2)] = 0.01
    shortest_s: ShortestS = SHORTEST_S
    caution: Caution = CAUTION


class TemplateMatch(Likelihood):
    """The likelihood of each key's template, at every shift of the delay."""

    def __init__(
        self, settings: TrcaSettings, model: TemplateModel, setup: DecoderSetup, stopping: Stopping
    ) -> None:
        self._model, self._noise = model, NoiseModel(model.moments)
        self._hz, self._phases_rad = np.array(setup.frequencies_hz), np.array(setup.phases_rad)
        self._templates = SIZE * model.templates(self._hz)
        lines_hz = np.outer(self._hz, HARMONICS)
        self._turns = np.exp(-2j * np.pi * np.multiply.outer(SHIFTS_S, lines_hz))
        self._stopping = stopping
        self._stopping.delays = (1 - UNCHANGED) / len(SHIFTS_S) + np.where(
            SHIFTS_S == 0, UNCHANGED, 0
        )
        self._updated: int | None = None
        self._gazed: int | None = None  # since the last update, if any key probably was
        self._lines: Complex = np.zeros(self._templates[:, 0].shape, complex)
        self._weights = np.zeros(2)  # in `_lines`: their sum, and that of their squares
        self._white = as_whitened(self._templates, self._hz, self._noise.whitening_filter)

    def restart(self, since: int, prior: Floats) -> None:
        """Begin a selection, and flatten the posterior over delays a little to allow a jump."""
        self._done, stopping = since, self._stopping
        stopping.delays = (1 - STEP_A_KEY) * stopping.delays + STEP_A_KEY / len(SHIFTS_S)

    def adapt(self, buffer: RingBuffer, now: int) -> None:
        """Update the noise model every two seconds, with the gazed key's response taken out."""
        self._updated = now if self._updated is None else self._updated
        if now - self._updated >= UPDATE:
            rows, self._updated = self._rows(buffer, now - UPDATE, now), now
            rows = rows if self._gazed is None else without_harmonics(rows, self._hz[self._gazed])
            self._noise.update(rows, anchored=True)
            self._gazed = None
            self._white = as_whitened(self._templates, self._hz, self._noise.whitening_filter)

    def step(self, buffer: RingBuffer, now: int) -> StepEvidence:
        """Return the log likelihood ratios of the EEG since the last step, by shift and key.

        The extra last column, for flicker that is no key, is 0: it counts as background here.
        """
        begin, self._done = self._done, now
        sums, weight = self._sums(buffer, begin, now)
        match, energy = self._weigh(sums, weight)
        ratios = (match - energy / 2) / self._excess_power(sums[:, 0], weight)
        return StepEvidence(begin, np.column_stack([ratios, np.zeros(len(match))]), energy)

    def conclude(self, buffer: RingBuffer, now: int, evidence: Evidence) -> Evidence:
        """Note the likely gazed key for `adapt`, and add a spectrum and status. Never vetoes."""
        model, best = self._model, int(np.argmax(evidence.scores))
        self._gazed = best if evidence.scores[best] > 0 else self._gazed
        trace = buffer.signal(now - SHOWN, now).eeg_uv[:, model.channels] @ model.filters[:, 0]
        curves = spectrum_curves(trace, "first component", self._hz.tolist(), unit="")
        return replace(evidence, status=f"{model.filters.shape[1]} components", curves=curves)

    def score(self, buffer: RingBuffer, begin: int, now: int) -> Floats:
        """Return (keys,) log likelihood ratios of one stretch, at the likeliest delay."""
        match, energy = self._weigh(*self._sums(buffer, begin, now))
        return np.asarray(match[np.argmax(self._stopping.delays)] - energy / 2)

    def _rows(self, buffer: RingBuffer, begin: int, end: int) -> LaggedEeg:
        signal, model = buffer.signal(begin - STRIDE * ORDER, end + 1), self._model
        return component_rows(signal, begin, end, model.channels, model.filters)

    def _sums(self, buffer: RingBuffer, begin: int, end: int) -> tuple[Complex, float]:
        """Return the residuals demodulated at each key's harmonics, and the sum of their weights.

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
        """Return template times residuals, (shifts, keys), and template times itself, (keys,)."""
        energy = np.sum(abs(self._white) ** 2, axis=(1, 2)) * weight / 2
        return np.sum(self._turns * np.sum(sums * self._white, axis=2), axis=2).real, energy

    def _excess_power(self, sums: Complex, weight: float) -> Floats:
        """Return (keys,), 1 or more: each frequency's power over what noise and response explain.

        Alpha is a sinusoid too, and for a second it keeps some key's phase. But it is larger than
        the response, or lies otherwise over the scalp.
        """
        kept = math.exp(-STEP_S / EXCESS_MEMORY_S)
        self._lines = kept * self._lines + sums
        self._weights = self._weights * (kept, kept**2) + weight
        total, variance = np.maximum(self._weights, 1e-9)
        template = self._white[:, 0]
        sizes = np.linalg.norm(template, axis=1) + 1e-12
        along = abs(np.sum(self._lines * template, axis=1)) / sizes
        beyond = np.maximum(along - LARGEST * sizes * total / 2, 0) ** 2
        aside = np.sum(abs(self._lines) ** 2, axis=1) - along**2
        return np.asarray(np.maximum((aside + beyond) / (variance * template.shape[1] * SLACK), 1))
