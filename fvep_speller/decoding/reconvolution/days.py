"""Transfer between sessions: what a day of typing leaves in the model for the next day."""

import math
from dataclasses import replace

from fvep_speller.decoding.reconvolution.model import EdgeModel
from fvep_speller.decoding.reconvolution.response import energy_in, fit_response, refine
from fvep_speller.decoding.reconvolution.sums import Sums
from fvep_speller.decoding.shared.background import filter_for

# In seconds of gazing. However long a day was, it counts for so much, and for no more than twice
# what was known before it. So a bad one is outweighed.
LONGEST_DAY_S = 150.0
MEMORY_S = 1200.0  # of what is learned; the cued calibration is never forgotten
NOISE_SHARE = 0.2  # of the day's background, which may end with closed eyes or a loose cap


def overnight(
    cued: EdgeModel | None, morning: EdgeModel, evening: EdgeModel, afresh: bool
) -> EdgeModel:
    """`evening` grew from `morning`, and that from `cued`. The cap's place is not kept.

    Only if the response is fitted `afresh`, which is slow, may its shape change.
    """
    day_s = max(evening.seconds - morning.seconds, 0)
    counted_s = min(day_s, LONGEST_DAY_S, 2 * morning.seconds)
    kept, share = math.exp(-counted_s / MEMORY_S), counted_s / max(day_s, 1e-9)
    base, base_s = (cued.sums, cued.seconds) if cued else (Sums.empty(len(morning.patterns)), 0.0)
    sums = base.plus(morning.sums.plus(base, -1), kept)
    sums = sums.plus(evening.sums.plus(morning.sums, -1), share)
    seconds = base_s + kept * (morning.seconds - base_s) + counted_s
    moments = morning.moments + NOISE_SHARE * counted_s / LONGEST_DAY_S * (
        evening.moments - morning.moments
    )
    innovation = filter_for(moments)
    if afresh:
        response = fit_response(sums, innovation, moments)
    else:
        response = refine(refine(morning.response, sums, innovation), sums, innovation)
    gain = 1 - (1 - morning.gain) * math.sqrt(min(morning.seconds / seconds, 1))
    return replace(
        morning, moments=moments, design=sums.design, cross=sums.cross, seconds=seconds,
        **vars(response), gain=gain, z_score=gain * energy_in(sums, response, innovation) ** 0.5,
    )  # fmt: skip


def size_against(model: EdgeModel, other: EdgeModel) -> float:
    """Of the one's response against the other's, as the decoder sees them."""
    innovation = filter_for(model.moments)
    own, others = (energy_in(model.sums, x.response, innovation) for x in (model, other))
    return math.sqrt(own / max(others, 1e-9))
