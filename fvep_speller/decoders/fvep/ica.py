"""`ica`: flash VEP averaging after an ICA spatial filter, with asynchronous control.

It joins the ICA of Lee et al. 2006 with the onset and offset peaks of Lee et al. 2008. FastICA
gives the unmixing matrix W (components, channels). With a the calibrated spatial pattern, m = W a
says how much of the response each component carries, and the spatial filter is

    w = Σᵢ mᵢ Wᵢ / Σᵢ mᵢ²

over the fewest components that carry 97% of Σ mᵢ². A key's score is the z score of its
peak-to-valley amplitude among surrogate sequences. To be typed, a key must win three times running,
reach `guard`, lead the next key by 1, and have 40% of the calibrated amplitude.
"""

import math
from dataclasses import dataclass
from typing import Annotated

import numpy as np
from annotated_types import Interval

from fvep_speller.arrays import Bools, Floats, Ints
from fvep_speller.conditioning.signal import Signal, to_samples
from fvep_speller.decoders.base import DecoderSetup
from fvep_speller.decoders.fvep.peaks.averaging import Trace
from fvep_speller.decoders.fvep.peaks.components import RunningIca
from fvep_speller.decoders.fvep.peaks.decoder import PeakDecoder, TrackingPeakDecoder, Variant
from fvep_speller.decoders.fvep.peaks.guard import against_noise
from fvep_speller.decoders.fvep.peaks.model import PeakModel, contrast, smooth
from fvep_speller.decoders.fvep.peaks.oz import SpatialFilter, Unmixer
from fvep_speller.decoders.shared.gaze import CAUTION, SHORTEST_S, Caution, GazeTiming, ShortestS
from fvep_speller.dsp.ica import fewest_carrying
from fvep_speller.dsp.spatial import over_channels, robust_covariance

TEMPLATE_SHARE = 0.97
PRIOR_SAMPLES = to_samples(4)  # weight of calibration's covariance, which steadies the first 20 s
EPOCH_LIMITS = (8, 50)
LEAD = 1.0  # over the second key, in standard deviations: a gaze between two keys types neither
LEAST_SIZE = 0.4  # of the calibrated response: a key at the edge of vision gives less
MAPS_SHOWN = 3


@dataclass(frozen=True)
class Settings:
    epochs: Annotated[int, Interval(ge=1, le=60)] | None = None  # None: as calibration chose
    guard: Annotated[float, Interval(ge=0, le=10)] = 4.0  # standard deviations above noise
    shortest_s: ShortestS = SHORTEST_S
    caution: Caution = CAUTION
    follow_delay: bool = True  # where it has changed since the calibration


def epochs_needed(model: PeakModel, guard: float) -> int:
    """Enough for the gazed key to clear the guard by two standard deviations.

    More would only make the register slower to follow the gaze.
    """
    needed = ((guard + 2) / max(0.85 * model.epoch_snr, 0.1)) ** 2
    return min(max(math.ceil(needed), EPOCH_LIMITS[0]), EPOCH_LIMITS[1])


def unmixer() -> Unmixer:
    ica = RunningIca(first_iterations=15, later_iterations=4)

    def unmix(model: PeakModel, window: Signal, working: Bools, keep: bool) -> SpatialFilter | None:
        usable = window.usable(working)
        samples = contrast(smooth(window.eeg_uv[:, working]), usable, model.latencies_ms)
        if len(samples) < 3 * working.sum():
            return None
        share = len(samples) / (len(samples) + PRIOR_SAMPLES)
        samples = samples[::2]  # nothing is left above 30 Hz
        covariance = share * robust_covariance(samples, to_samples(0.25))
        covariance += (1 - share) * model.covariance[np.ix_(working, working)]
        components = ica.fit(samples, covariance, working, keep)
        # The template, unmixed, says how much of the response each component carries.
        match = components.unmixing @ model.template[working]
        chosen = fewest_carrying(match, TEMPLATE_SHARE)
        weights = match[chosen] @ components.unmixing[chosen] / np.sum(match[chosen] ** 2)
        maps = {
            f"IC {i + 1}, {match[i] ** 2 / np.sum(match**2):.0%}": over_channels(
                components.maps[:, i] * match[i], working, np.nan
            )
            for i in chosen[:MAPS_SHOWN]
        }
        status = f"{len(chosen)} of {len(match)} components"
        return SpatialFilter(over_channels(weights, working, 0.0), status, maps)

    return unmix


def build(settings: Settings, model: PeakModel, setup: DecoderSetup) -> PeakDecoder:
    def judge(sizes_uv: Floats, counts: Ints, trace: Trace, epoch: Ints) -> tuple[Floats, Bools]:
        scores = against_noise(sizes_uv, counts, trace, epoch, model)
        clear = scores >= max(settings.guard, np.sort(scores)[-2] + LEAD)
        return scores, clear & (sizes_uv.sum(axis=1) >= LEAST_SIZE * model.amplitudes_uv.sum())

    epochs = settings.epochs or epochs_needed(model, settings.guard)
    timing = GazeTiming(settings.shortest_s, settings.caution)
    variant = Variant(epochs, unmixer(), judge, "SD above noise", settings.guard, timing)
    kind = TrackingPeakDecoder if settings.follow_delay else PeakDecoder
    return kind(variant, model, setup.ch_names, setup.keys)
