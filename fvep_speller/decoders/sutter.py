"""Sutter 1992: correlation with the expected response, the code convolved with the person's VEP."""

from dataclasses import dataclass
from typing import Annotated

import numpy as np
from annotated_types import Interval

from fvep_speller.conditioning.signal import to_samples
from fvep_speller.decoders import bipolar
from fvep_speller.decoders.base import Curves, Evidence, Rig
from fvep_speller.decoders.likelihood.model import EdgeModel
from fvep_speller.decoders.likelihood.sums import HZ, REACH, RESPONSE_LAGS, STRIDE, Rows
from fvep_speller.decoders.past import Past
from fvep_speller.decoders.windowed import Windowed


@dataclass(frozen=True)
class Settings:
    seconds: Annotated[float, Interval(ge=0.5, le=30)] = 5.8  # for 90% in Lee 2006's trial of it


def build(settings: Settings, model: EdgeModel, rig: Rig) -> Windowed:
    oz = bipolar.oz_alone(rig.labels, model.channels)
    vep_uv = np.tensordot(oz[model.channels] @ model.fields, model.waves, 1).ravel()

    def scorer(past: Past, begin: int, now: int) -> Evidence | None:
        first = -(-begin // STRIDE)
        if (trace_uv := bipolar.trace_of(past.signal(STRIDE * first, now), oz)) is None:
            return None
        trace_uv = trace_uv[::STRIDE]
        rows = Rows(first, trace_uv, np.ones(len(trace_uv), bool))
        design = rows.design(past.edges(begin - REACH, now), rig.keys, model.delay, RESPONSE_LAGS)
        expected_uv = (design @ vep_uv).T
        scores = bipolar.correlations(expected_uv, trace_uv)
        name = bipolar.name_of(oz, rig.labels)
        lines = {name: trace_uv, "expected of the best key": expected_uv[np.argmax(scores)]}
        curves = Curves("Expected response", np.arange(len(trace_uv)) / HZ, "s", lines, "µV")
        return Evidence(scores, "correlation", status=f"{name} alone", curves=curves)

    return Windowed(scorer, rig.keys, to_samples(settings.seconds), step=to_samples(0.2))
