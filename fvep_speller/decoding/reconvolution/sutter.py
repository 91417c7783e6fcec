"""`sutter`: template matching at Oz, by Sutter's 1992 method as Lee et al. 2006 describe it.

Key k's template is its onsets and offsets convolved with the person's VEP to each. Its score is
Pearson's r of that template with the EEG over a fixed window. There is no threshold, so the decoder
also types while the person rests.
"""

import math
from dataclasses import dataclass
from typing import Annotated

import numpy as np
from annotated_types import Interval

from fvep_speller.decoding.base import Curves, DecoderSetup, Evidence
from fvep_speller.decoding.buffer import RingBuffer
from fvep_speller.decoding.reconvolution.model import EdgeModel
from fvep_speller.decoding.reconvolution.sums import REACH, RESPONSE_LAGS, design_matrix
from fvep_speller.decoding.shared import bipolar
from fvep_speller.decoding.shared.background import HZ, STRIDE, LaggedEeg
from fvep_speller.decoding.shared.windowed import Windowed
from fvep_speller.preprocessing.signal import to_samples


@dataclass(frozen=True)
class SutterSettings:
    """The config keys of `sutter`. `seconds` is the window's length."""

    seconds: Annotated[float, Interval(ge=0.5, le=30)] = 5.8  # gave 90% accuracy in Lee 2006


def build(settings: SutterSettings, model: EdgeModel, setup: DecoderSetup) -> Windowed:
    """Return a decoder that correlates each window of Oz with every key's predicted response."""
    oz = bipolar.oz_alone(setup.ch_names, model.channels)
    vep_uv = np.tensordot(oz[model.channels] @ model.patterns, model.waveforms, 1).ravel()

    def scorer(buffer: RingBuffer, begin: int, now: int) -> Evidence | None:
        first = math.ceil(begin / STRIDE)
        if (trace_uv := bipolar.trace_of(buffer.signal(STRIDE * first, now), oz)) is None:
            return None
        trace_uv = trace_uv[::STRIDE]
        lagged = LaggedEeg(first, trace_uv, np.ones(len(trace_uv), bool))
        edges = buffer.edges(begin - REACH, now)
        design = design_matrix(lagged, edges, setup.keys, model.delay, RESPONSE_LAGS)
        expected_uv = (design @ vep_uv).T
        scores = bipolar.correlations(expected_uv, trace_uv)
        name = bipolar.name_of(oz, setup.ch_names)
        lines = {name: trace_uv, "expected of the best key": expected_uv[np.argmax(scores)]}
        curves = Curves("Expected response", np.arange(len(trace_uv)) / HZ, "s", lines, "µV")
        return Evidence(scores, "correlation", status=f"{name} alone", curves=curves)

    return Windowed(scorer, setup.keys, to_samples(settings.seconds), step=to_samples(0.2))
