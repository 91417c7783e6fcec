"""`trca`: template matching for keys that differ in frequency and phase, with dynamic stopping.

It is a relative of ensemble task-related component analysis (TRCA; Nakanishi et al. 2018), which
correlates a spatially filtered trial of fixed length with each key's template. Here, with e(t) the
whitened EEG and sₖ(t) key k's whitened template, a step's evidence is the log likelihood ratio

    Σₜ w(t) (sₖ(t)·e(t) - |sₖ(t)|² / 2),

at delays of up to 60 ms either way. The template is taken at 0.8 of its calibrated size. The ratio
is divided by the dispersion of calibration's held-out trials, and by any power at that frequency
that the template cannot explain, such as alpha's. The result goes to the same dynamic stopping as
`sequential`'s.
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
    HZ,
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
from fvep_speller.decoding.ssvep.harmonics import (
    frequency_response,
    spectrum_curves,
    without_harmonics,
)
from fvep_speller.decoding.ssvep.trca_model import LATENCY, TemplateModel, Templates, component_rows
from fvep_speller.preprocessing.signal import to_samples

# Candidate changes of the delay. A changed delay rotates every phase, and can mimic the next key.
SHIFTS_S = np.arange(-12, 13) * 0.005
# The prior probability that the delay is as at calibration, and that it jumps between two keys.
UNCHANGED, STEP_A_KEY = 0.3, 0.002
# Where keys share a frequency, no look at one key tells its phase from a changed delay. With more
# doubt than this, a person could look at HELP for ever without selecting it.
UNCHANGED_IF_SHARED = 0.999
SIZE = 0.8  # the share of its calibrated size at which a template is expected
# Power is in excess if, over this time, it passes these multiples of the template and the noise.
EXCESS_MEMORY_S, LARGEST, SLACK = 1.0, 1.3, 1.3
REACH = 8  # rows to either side, from which a template is interpolated between two rows
# In samples: the time between two updates of the noise model, and the EEG in the plotted spectrum.
UPDATE, SHOWN = to_samples(2.0), to_samples(3.0)


@dataclass(frozen=True)
class TrcaSettings:
    """The config keys of `trca`.

    - `error_rate`: a key is typed once the probability that it is not meant falls below this.
    - `shortest_s`: the shortest look that can type. At 0.4 or less, glances are not modelled.
    - `caution`: a costly key's error rate is this many times lower, and its look is 20% longer for
      each factor of ten. With 1, all keys are alike.
    """

    error_rate: Annotated[float, Interval(ge=1e-6, le=0.2)] = 0.01
    shortest_s: ShortestS = SHORTEST_S
    caution: Caution = CAUTION


class TemplateMatch(Likelihood):
    """The likelihood of each key's template, at every shift of the delay."""

    def __init__(
        self, settings: TrcaSettings, model: TemplateModel, setup: DecoderSetup, stopping: Stopping
    ) -> None:
        self._model, self._noise = model, NoiseModel(model.moments)
        self._hz = np.array(setup.frequencies_hz)
        self._templates = Templates(model, self._hz, np.array(setup.phases_rad))
        first = self._templates.steady[:, 0]
        # The spatial filter for the monitor's spectrum.
        count = first.shape[1]
        pattern = np.linalg.eigh((first.conj().T @ first).real)[1][:, -1]
        self._shown = model.filters @ np.linalg.pinv(model.moments[:count, :count]) @ pattern
        unchanged = UNCHANGED if len(set(self._hz)) == len(self._hz) else UNCHANGED_IF_SHARED
        self._usual_delays = (1 - unchanged) / len(SHIFTS_S) + np.where(SHIFTS_S == 0, unchanged, 0)
        self._stopping, stopping.delays = stopping, self._usual_delays
        self._updated: int | None = None
        self._gazed: int | None = None  # since the last update, if any key probably was
        self._lines: Complex = np.zeros(first.shape, complex)
        self._weights = np.zeros(2)  # in `_lines`: their sum, and that of their squares

    def restart(self, since: int, prior: Floats) -> None:
        """Begin a selection, and mix a little of the prior over delays in, to allow a jump."""
        self._done, stopping = since, self._stopping
        stopping.delays = (1 - STEP_A_KEY) * stopping.delays + STEP_A_KEY * self._usual_delays

    def adapt(self, buffer: RingBuffer, now: int) -> None:
        """Update the noise model every two seconds, with the gazed key's response taken out."""
        self._updated = now if self._updated is None else self._updated
        if now - self._updated >= UPDATE:
            rows, self._updated = self._rows(buffer, now - UPDATE, now), now
            rows = rows if self._gazed is None else without_harmonics(rows, self._hz[self._gazed])
            self._noise.update(rows, anchored=True)
            self._gazed = None

    def step(self, buffer: RingBuffer, now: int) -> StepEvidence:
        """Return the log likelihood ratios of the EEG since the last step, by shift and key.

        The extra last column, for flicker that is no key, is 0: it counts as background here.
        """
        begin, self._done = self._done, now
        whitened = self._whitened(buffer, begin, now)
        ratios, energy = self._log_ratios(*whitened, SHIFTS_S)
        ratios /= np.maximum(self._excess_power(*whitened), self._model.dispersion)
        return StepEvidence(begin, np.column_stack([ratios, np.zeros(len(ratios))]), energy)

    def conclude(self, buffer: RingBuffer, now: int, evidence: Evidence) -> Evidence:
        """Note the likely gazed key for `adapt`, and add a spectrum and status. Never vetoes."""
        model, best = self._model, int(np.argmax(evidence.scores))
        self._gazed = best if evidence.scores[best] > 0 else self._gazed
        trace = buffer.signal(now - SHOWN, now).eeg_uv[:, model.channels] @ self._shown
        curves = spectrum_curves(trace, "first component", self._hz.tolist(), unit="")
        return replace(evidence, status=f"{model.channels.sum()} channels", curves=curves)

    def score(self, buffer: RingBuffer, begin: int, now: int) -> Floats:
        """Return (keys,) log likelihood ratios of one stretch, at the likeliest delay."""
        shift_s = SHIFTS_S[[np.argmax(self._stopping.delays)]]
        ratios, _ = self._log_ratios(*self._whitened(buffer, begin, now), shift_s)
        return np.asarray(ratios[0] / self._model.dispersion)

    def _rows(self, buffer: RingBuffer, begin: int, end: int) -> LaggedEeg:
        signal, model = buffer.signal(begin - STRIDE * ORDER, end + 1), self._model
        return component_rows(signal, begin, end, model.channels, model.filters)

    def _whitened(self, buffer: RingBuffer, begin: int, end: int) -> tuple[Floats, Floats, float]:
        """Return the residuals, their weights, and the first one's time in rows since the start."""
        rows = self._rows(buffer, begin - WARM_UP, end)
        rows, residuals, weights = whiten_after_warm_up(rows, self._noise.whitening_filter)
        first = rows.first - buffer.start / STRIDE
        return residuals, weights * (STRIDE * (first + np.arange(len(weights))) >= LATENCY), first

    def _log_ratios(
        self, residuals: Floats, weights: Floats, first: float, shifts_s: Floats
    ) -> tuple[Floats, Floats]:
        """Return the log likelihood ratios, (shifts, keys), and the templates' energy, (keys,)."""
        firsts, count = first - shifts_s * HZ, len(weights)
        near = np.arange(math.floor(firsts.min()) - REACH, math.ceil(firsts.max()) + REACH + 1)
        waves = self._templates.at(np.arange(near[0] - ORDER, near[-1] + count))
        taps = SIZE * self._noise.whitening_filter.reshape(ORDER + 1, waves.shape[2], -1)
        white = waves[:, ORDER:] @ taps[0]
        for lag in range(1, ORDER + 1):
            white += waves[:, ORDER - lag : -lag] @ taps[lag]
        # Row i of `placed` holds the weights and weighted residuals, as if they began at near[i].
        placed = np.zeros((len(near), white.shape[1], white.shape[2] + 1))
        places = np.arange(len(near))[:, None]
        placed[places, places + np.arange(count)] = np.c_[weights, residuals * weights[:, None]]
        match = placed[..., 1:].reshape(len(near), -1) @ white.reshape(len(white), -1).T
        energy = placed[..., 0] @ np.einsum("ktr,ktr->tk", white, white)
        # The shifts fall between rows: interpolate the match by Lanczos, and the energy linearly.
        apart = np.subtract.outer(firsts, near)
        match = np.sinc(apart) * np.sinc(apart / REACH) * (abs(apart) < REACH) @ match
        energy = np.maximum(1 - abs(apart), 0) @ energy
        return match - energy / 2, energy.mean(axis=0)

    def _excess_power(self, residuals: Floats, weights: Floats, first: float) -> Floats:
        """Return (keys,), 1 or more: each frequency's power over what noise and response explain.

        Alpha is a sinusoid too, and for a second it keeps some key's phase. But it is larger than
        the response, or lies otherwise over the scalp.
        """
        kept = math.exp(-STEP_S / EXCESS_MEMORY_S)
        turns = np.exp(2j * np.pi * np.outer(self._hz, first + np.arange(len(weights))) / HZ)
        self._lines = kept * self._lines + turns * weights @ residuals
        self._weights = self._weights * (kept, kept**2) + weights.sum()
        total, variance = np.maximum(self._weights, 1e-9)
        gains = frequency_response(self._noise.whitening_filter, self._hz)
        template = SIZE * np.einsum("kc,kcr->kr", self._templates.steady[:, 0], gains)
        sizes = np.linalg.norm(template, axis=1) + 1e-12
        along = abs(np.sum(self._lines * template, axis=1)) / sizes
        beyond = np.maximum(along - LARGEST * sizes * total / 2, 0) ** 2
        aside = np.sum(abs(self._lines) ** 2, axis=1) - along**2
        return np.asarray(np.maximum((aside + beyond) / (variance * template.shape[1] * SLACK), 1))
