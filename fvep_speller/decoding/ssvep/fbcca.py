"""`fbcca`: SSVEP detection at three harmonics, as a likelihood ratio with dynamic stopping.

It is a relative of filter-bank canonical correlation analysis (FBCCA; Chen et al. 2015), and not
that paper's algorithm. FBCCA band-passes the EEG, and sums the weighted squares of its canonical
correlations with each key's sines and cosines. Here an autoregressive model whitens the EEG
first, which does the work of both the filter bank and CCA's normalisation.

For each key, harmonic and spatial filter, let p be the power of the filtered residuals at that
frequency, which is 1 in noise, and g the power that the response is expected to add. With a
complex Gaussian amplitude, and so a free phase, the log likelihood ratio is

    Σ (p g / (1 + g) - ln(1 + g)).

The code uses Student's form of it, with the noise measured beside each line. A key is typed when
its posterior against the other keys and "no key" passes 1 - `error_rate`. Calibration gives the
spatial filters and g; without it, all directions count alike. The ratio is averaged over sizes of
g, whose probabilities follow the keys that are typed.

A *line* is a harmonic of a key's frequency in the spectrum. A *look* is an unbroken gaze at one
key. A *costly* key is one whose mistaken selection is hard to undo, such as Enter.
"""

import math
from dataclasses import dataclass
from typing import Annotated

import numpy as np
from annotated_types import Interval
from scipy.special import logsumexp, softmax

from fvep_speller.core.arrays import Bools, Complex, Floats
from fvep_speller.decoding.base import LOG_ODDS, DecoderSetup, Evidence
from fvep_speller.decoding.buffer import RingBuffer
from fvep_speller.decoding.shared import background, gaze
from fvep_speller.decoding.shared.background import HZ, STRIDE, WARM_UP, LaggedEeg, NoiseModel
from fvep_speller.decoding.ssvep import harmonics
from fvep_speller.decoding.ssvep.fbcca_model import SteadyModel, filter_bank
from fvep_speller.decoding.ssvep.harmonics import HARMONICS, spectrum_curves, without_harmonics
from fvep_speller.preprocessing.dsp.filters import carriers
from fvep_speller.preprocessing.signal import RATE_HZ, to_samples

# The windows that are tested: a look may have begun this long ago, or else at the restart.
GAZES_S = np.array([0.75, 1.0, 1.5, 2.0, 3.0, 4.0, 6.0])
# The prior odds that a look began at the restart, and that one began in any later second.
OPENING_ODDS, ODDS_PER_S = 1.5, 0.01
# The response's possible powers, relative to calibration's, and their probabilities on a usual day.
SIZES, USUAL_SIZES = np.array([0.03, 0.1, 0.3, 1.0, 2.0]), np.array([0, 0, 1, 1, 1]) / 3
# The weight of each typed key in today's probabilities, and the share that is spread evenly.
SIZE_RATE, ANY_SIZE = 0.3, 0.25
# Noise is measured at these FFT bins from a line: a brain rhythm shows there, an SSVEP does not.
SIDE_BINS = np.array([-3, -2, 2, 3])
# Beside those bins the noise model counts as this many more, with and without a calibration.
MODEL_WORTH, UNCALIBRATED_WORTH = 16.0, 4.0
# For `_local_noise`: its window, its offsets from each line, and the weight of its white prior.
LOCAL_S, LOCAL_HZ, LOCAL_WORTH = 16, np.array([-1.0, -0.5, 0.5, 1.0]), 8.0
LOOK_STEP, LONGEST_LOOK_S = to_samples(0.1), 12.0  # the grid on which `_is_held` times a look
BLUR_S = 0.2  # looks just before and after, at nearby frequencies, seem to lengthen a look by this
# In this time at either end of a look, no other key may lead by more than this log ratio.
PART_S, RIVAL_LEAD = 0.4, 4.0
# For `_alpha_excess`: the band, the window, and the power that open eyes may have, where that of
# the calibration is 1. Real EEG gave at most 1.4 with open eyes, and 4.7 or more with closed ones.
ALPHA_HZ, ALPHA_WINDOW, OPEN_ALPHA = (8.0, 13.0), to_samples(3.0), 2.0
ENOUGH_LOG_RATIO = 15.0  # about what a costly key needs after a rest
RESOLUTION_HZ = 0.001  # any two frequencies will do, but it cannot tell phases apart
UPDATE = to_samples(2.0)  # between two updates of the noise model


@dataclass(frozen=True)
class FbccaSettings:
    """The config keys of `fbcca`. `GazeTiming` explains `shortest_s` and `caution`.

    A key is typed once the probability that it is not meant falls below `error_rate`.
    """

    error_rate: Annotated[float, Interval(ge=1e-6, le=0.2)] = 0.01
    shortest_s: Annotated[float, Interval(ge=0.3, le=6)] = gaze.SHORTEST_S
    caution: gaze.Caution = gaze.CAUTION


# The far stricter settings with which it watches the wake key while the keyboard sleeps.
WAKING = FbccaSettings(error_rate=1e-6, shortest_s=2.0, caution=1)


class Fbcca:
    """The `fbcca` decoder. A key's score is its posterior log odds. The model may be None."""

    step = to_samples(0.2)

    def __init__(
        self, settings: FbccaSettings, model: SteadyModel | None, setup: DecoderSetup
    ) -> None:
        self._settings, self._model, self._ch_names = settings, model, setup.ch_names
        self._timing = gaze.GazeTiming(settings.shortest_s, settings.caution)
        self._hz = np.array(setup.frequencies_hz)
        self._threshold = float(np.log((1 - settings.error_rate) / settings.error_rate))
        lines_hz = np.outer(self._hz, HARMONICS).ravel()
        self._carriers = carriers(lines_hz, round(GAZES_S[-1] * HZ) + 1, HZ)
        self._channels: Bools = np.zeros(len(setup.ch_names), bool)
        self._noise: NoiseModel | None = None
        self._updated: int | None = None
        self._todays_sizes = USUAL_SIZES
        if model:
            self._set_filters(model.channels, NoiseModel(model.moments))
        self.restart(0, np.full(setup.keys, 1 / setup.keys), np.zeros(setup.keys, bool))

    def restart(self, since: int, prior: Floats, costly: Bools) -> None:
        """Begin a selection at `since`. A costly key will need a longer look and more evidence."""
        self._since, self._log_prior = since, np.log(np.maximum(prior, 1e-300))
        self._needed_s = self._timing.needed_s(costly)
        self._extra = self._timing.extra_log_odds(costly)

    def observe(self, buffer: RingBuffer, now: int) -> None:
        """Every 2 s, find which channels work, and update the noise model and the filters."""
        if self._updated is not None and now - self._updated < UPDATE:
            return
        good = buffer.signal(now - UPDATE, now).good.sum(axis=0)
        if good.max() < 0.9 * UPDATE:
            return
        self._updated, working, model = now, good > 0.8 * good.max(), self._model
        if model:
            channels = model.channels & working
        else:
            channels = harmonics.nearest_channels(self._ch_names, working)
        if not channels.any():
            return
        lagged = LaggedEeg.in_buffer(buffer, now - UPDATE, now, channels)
        if self._noise and (channels == self._channels).all():
            strongest = int(np.argmax(self.score(buffer, now - UPDATE, now, None)))
            self._noise.update(
                without_harmonics(lagged, self._hz[strongest]), anchored=model is not None
            )
            self._set_filters(channels, self._noise, self._local_noise(buffer, now))
        elif model:
            self._set_filters(channels, NoiseModel(model.moments).only(channels[model.channels]))
        else:
            # Any key may be gazed at, so remove up to four frequencies from across the range.
            for hz in self._hz[:: math.ceil(len(self._hz) / 4)]:
                lagged = without_harmonics(lagged, hz)
            self._set_filters(channels, NoiseModel.from_scratch(lagged, loading=0.05))

    def decide(self, buffer: RingBuffer, now: int) -> Evidence:
        """Return each key's posterior log odds; select the best if sure and held long enough."""
        self.observe(buffer, now)
        if self._noise is None:
            return Evidence(np.zeros(len(self._hz)), LOG_ODDS, status="learning the background")
        elapsed_s = (now - self._since) / RATE_HZ
        earlier = elapsed_s > GAZES_S
        lengths_s, odds = GAZES_S[earlier], ODDS_PER_S * np.gradient(GAZES_S)[earlier]
        if elapsed_s <= GAZES_S[-1]:
            lengths_s, odds = np.r_[lengths_s, elapsed_s], np.r_[odds, OPENING_ODDS]
        long_enough = lengths_s >= min(self._settings.shortest_s, lengths_s[-1])
        residuals, weights = self._whitened(buffer, now - to_samples(lengths_s[-1]), now)
        ratios = [
            self._log_ratios(residuals[-n:], weights[-n:])
            for n in np.round(lengths_s[long_enough] * HZ).astype(int)
        ]
        by_size = logsumexp(np.array(ratios).T + np.log(odds[long_enough]), axis=2)
        by_size += np.log(self._sizes)  # (keys, sizes)
        logs = logsumexp(by_size, axis=1)
        if logs.max() > 0 and (in_alpha := self._hz < ALPHA_HZ[1])[leader := np.argmax(logs)]:
            excess = self._alpha_excess(buffer, now, self._hz[leader])
            logs = np.where(in_alpha & (logs > 0), logs / excess, logs)
        logs += self._log_prior
        # Each key's log odds against all other keys and "no key", whose log is the 0.
        scaled = np.exp(np.r_[logs, 0] - max(logs.max(), 0))
        scores = logs - max(logs.max(), 0) - np.log(np.maximum(scaled.sum() - scaled[:-1], 1e-15))
        scores -= self._extra
        best = int(np.argmax(scores))
        sure = scores[best] >= self._threshold and elapsed_s >= self._needed_s[best] - 1e-9
        sure = sure and (not self._timing.has_glances or self._is_held(buffer, now, best))
        if sure := sure and weights[-HZ // 2 :].any():
            found = softmax(by_size[best])
            self._todays_sizes = (1 - SIZE_RATE) * self._todays_sizes + SIZE_RATE * found
        filled = min(scores[best] / self._threshold, elapsed_s / self._needed_s[best])
        trace = residuals @ _real_part(self._filters[best, 0, :, -1])
        name = "whitened, as filtered for the best key"
        return Evidence(
            scores,
            LOG_ODDS,
            best if sure else None,
            self._threshold,
            status=f"{self._channels.sum()} channels{'' if self._model else ', not calibrated'}",
            curves=spectrum_curves(trace, name, self._hz.tolist(), HZ, ""),
            filling=(best, float(np.clip(filled, 0, 1))),
        )

    def score(self, buffer: RingBuffer, begin: int, now: int, epochs: int | None) -> Floats:
        """Return each key's log likelihood ratio, summed over parts of up to 4 s."""
        if self._noise is None:
            return np.zeros(len(self._hz))
        residuals, weights = self._whitened(buffer, begin, now)
        parts = np.array_split(np.arange(len(weights)), math.ceil(len(weights) / (4 * HZ)) or 1)
        ratios = [self._log_ratios(residuals[part], weights[part]) for part in parts]
        return np.asarray(logsumexp(ratios, axis=1, b=USUAL_SIZES[:, None]).sum(axis=0))

    def information(self, buffer: RingBuffer, begin: int, end: int) -> float:
        """As in `ResponseWatch`. It needs a model."""
        assert self._model
        columns = background.columns_of(self._channels[self._model.channels])
        lagged = LaggedEeg.in_buffer(buffer, begin, end, self._channels)
        if background.has_faded(lagged, self._model.moments[np.ix_(columns, columns)]):
            return 0.0
        return self.information_at(float(self._whitened(buffer, begin, end)[1].mean()))

    def information_at(self, weight: float) -> float:
        """Return the median key's expected log ratio per second, if rows have this mean weight.

        Evidence adds up only within the longest window. Where that holds less than a selection
        needs, the person must wait for luck, so the figure is lowered steeply.
        """
        gains = self._powers * weight * HZ * GAZES_S[-1]
        in_window = float(np.median(np.sum(gains - np.log1p(gains), axis=(1, 2))))
        return in_window * min(in_window / ENOUGH_LOG_RATIO, 1) ** 2 / float(GAZES_S[-1])

    def learned(self) -> None:
        """Return None: the noise model and the response's size adapt, but are not saved."""

    @property
    def _sizes(self) -> Floats:
        """The probability of each of `SIZES` in the next look."""
        return np.asarray((1 - ANY_SIZE) * self._todays_sizes + ANY_SIZE / len(SIZES))

    def _alpha_excess(self, buffer: RingBuffer, now: int, hz: float) -> float:
        """Return the divisor, 1 or more, of the evidence for keys in the alpha band.

        With closed eyes alpha is so narrow that it passes for a response, however the noise model
        adapts. But the band then has far more power than at first, even without the line at `hz`.
        """
        lagged = LaggedEeg.in_buffer(buffer, now - ALPHA_WINDOW, now, self._channels)
        residuals = without_harmonics(lagged, hz).values @ self._first_filter * lagged.good[:, None]
        bins_hz = np.fft.rfftfreq(len(residuals), 1 / HZ)
        band = np.fft.rfft(residuals, axis=0)[(bins_hz >= ALPHA_HZ[0]) & (bins_hz <= ALPHA_HZ[1])]
        power = float(np.mean(abs(band) ** 2)) / max(int(lagged.good.sum()), 1)
        return max(power / OPEN_ALPHA, 1.0) ** 2

    def _is_held(self, buffer: RingBuffer, now: int, key: int) -> bool:
        """Return whether the look at `key` is long enough to be a choice, and still goes on.

        Evidence is summed over a window, so a short look could pass for a long one. Therefore no
        other key may clearly lead at either end of the shortest look. Then every stretch of the
        window is tried as the look.
        """
        steps = min((now - self._since) // LOOK_STEP, to_samples(LONGEST_LOOK_S) // LOOK_STEP)
        residuals, weights = self._whitened(buffer, now - steps * LOOK_STEP, now)
        needed_s = self._needed_s[key] + BLUR_S
        needed, part = round(needed_s * HZ), round(PART_S * HZ)
        for rows in (slice(-needed, part - needed), slice(-part, None)):
            rivals = logsumexp(self._log_ratios(residuals[rows], weights[rows]).T, 1, self._sizes)
            if rivals.max() - rivals[key] > RIVAL_LEAD:
                return False
        filtered = residuals @ self._filters[key] * weights[:, None]  # (harmonics, rows, filters)
        rotated = filtered * carriers(self._hz[key] * HARMONICS, len(weights), HZ)[..., None]
        bounds = np.linspace(0, len(weights), steps + 1).round().astype(int)
        sums = np.pad(rotated.cumsum(axis=1), ((0, 0), (1, 0), (0, 0)))[:, bounds].swapaxes(0, 1)
        totals = np.r_[0, weights.cumsum()][bounds]
        totals = np.maximum(totals - totals[:, None], 1e-9)[..., None, None]
        found = abs(sums - sums[:, None]) ** 2 / totals  # (from, to, harmonics, filters)
        gains = np.multiply.outer(SIZES, self._powers[key] * totals)
        by_size = np.sum(found * gains / (1 + gains) - np.log1p(gains), (3, 4))
        ratios = logsumexp(by_size, axis=0, b=self._sizes[:, None, None])
        odds = self._timing.log_odds_of_choice(ratios, LOOK_STEP / RATE_HZ, needed_s)
        return odds >= gaze.CHOICE_LOG_ODDS

    def _set_filters(
        self, channels: Bools, noise: NoiseModel, local: Complex | None = None
    ) -> None:
        if noise is not self._noise:
            self._first_filter = noise.whitening_filter  # before the noise model has adapted
        self._channels, self._noise = channels, noise
        kept = channels[self._model.channels] if self._model else channels
        self._powers, self._filters = filter_bank(
            self._model, kept, noise.whitening_filter, self._hz, local
        )

    def _local_noise(self, buffer: RingBuffer, now: int) -> Complex:
        """Return the noise covariance beside each line, (keys, harmonics, residuals, residuals).

        It is measured over the last 16 s. The autoregressive model is too coarse for a narrow
        rhythm, such as alpha's harmonic.
        """
        residuals, weights = self._whitened(buffer, now - to_samples(LOCAL_S), now)
        size = UPDATE // STRIDE
        blocks = (residuals * weights[:, None]).reshape(-1, size, residuals.shape[1])
        totals = weights.reshape(-1, size).sum(axis=1)
        hz = np.add.outer(np.outer(self._hz, HARMONICS), LOCAL_HZ)
        sums = carriers(hz.ravel(), size, HZ) @ blocks
        sums /= np.sqrt(np.maximum(totals, 1))[:, None, None]
        sums = np.moveaxis(sums.reshape(len(blocks), *hz.shape, -1), 0, 2)
        sums = sums.reshape(*hz.shape[:2], -1, blocks.shape[2])
        seen = np.swapaxes(sums, -1, -2) @ sums.conj() + LOCAL_WORTH * np.eye(blocks.shape[2])
        return np.asarray(seen / (LOCAL_WORTH + len(LOCAL_HZ) * np.sum(totals > 1)))

    def _whitened(self, buffer: RingBuffer, begin: int, end: int) -> tuple[Floats, Floats]:
        """Return the residuals (rows, channels) and their weights (rows,)."""
        assert self._noise is not None
        lagged = LaggedEeg.in_buffer(buffer, begin - WARM_UP, end, self._channels)
        return background.whiten_after_warm_up(lagged, self._noise.whitening_filter)[1:]

    def _log_ratios(self, residuals: Floats, weights: Floats) -> Floats:
        """Return the log likelihood ratios against noise alone, shape (sizes, keys)."""
        count, total = len(weights), float(weights.sum())
        if total <= 0:
            return np.zeros((len(SIZES), len(self._hz)))
        offsets = carriers(np.r_[0, SIDE_BINS], count, count).T * weights[:, None]
        shifted = (offsets[:, :, None] * residuals[:, None]).reshape(count, -1)
        sums = self._carriers[:, :count] @ shifted
        sums = sums.reshape(*self._powers.shape[:2], offsets.shape[1], -1)
        found = abs(sums @ self._filters) ** 2 / total  # (keys, harmonics, line and sides, filters)
        gains = np.multiply.outer(SIZES, self._powers * total)
        # The noise at each line is known only from the model and the sides: Student's t, not Gauss.
        worth = MODEL_WORTH if self._model else UNCALIBRATED_WORTH
        noise, lines = worth + found[:, :, 1:].sum(axis=2), found[:, :, 0]
        freedom = worth + len(SIDE_BINS) + 1
        fits = freedom * np.log((noise + lines) / (noise + lines / (1 + gains)))
        return np.asarray(np.sum(fits - np.log1p(gains), axis=(2, 3)))


class SteadyWatch:
    """The `ResponseWatch` for sinusoidal flicker. It serves every decoder of that paradigm."""

    part = to_samples(GAZES_S[0])

    def __init__(self, model: SteadyModel, setup: DecoderSetup) -> None:
        self._fbcca = Fbcca(FbccaSettings(), model, setup)
        self.observe, self.information = self._fbcca.observe, self._fbcca.information
        self.usual_information = self._fbcca.information_at(1.0)

    def look(self, buffer: RingBuffer, begin: int, end: int, key: int, shift: float) -> float:
        ratios = self._fbcca.score(buffer, begin, end, None)
        elsewhere = np.r_[np.delete(ratios, key) - math.log(len(ratios)), 0]  # a key, or none
        return float(ratios[key] - logsumexp(elsewhere) + math.log(2))

    def finds_far_response(self, buffer: RingBuffer, begin: int, end: int) -> bool:
        """Return False: a delay leaves the frequency as it was."""
        return False

    def restart(self) -> None:
        """There is nothing to forget."""


def _real_part(weights: Complex) -> Floats:
    """Return the real part of complex weights, at the phase that keeps most of their power."""
    return np.asarray((weights * np.exp(-0.5j * np.angle(np.sum(weights**2)))).real)
