"""A profile that has learned from typing, beside the calibration that it grew from."""

import hashlib
from dataclasses import replace

import numpy as np

from fvep_speller.decoding.engine.profile import Profile
from fvep_speller.decoding.reconvolution import days
from fvep_speller.decoding.reconvolution.model import EdgeModel


def edge_model(profile: Profile | None) -> EdgeModel | None:
    model = profile.models.get(EdgeModel.KIND) if profile else None
    return model if isinstance(model, EdgeModel) else None


def fingerprint(profile: Profile) -> str:
    """The same for one calibration, whether or not it has been through a file."""
    digest = hashlib.sha256()
    for _, model in sorted(profile.models.items()):
        for value in model.to_arrays().values():
            digest.update(np.ascontiguousarray(value).tobytes())
    return digest.hexdigest()


def for_tomorrow(
    cued: Profile | None, morning: Profile | None, evening: Profile, afresh: bool
) -> Profile:
    """`morning` is what the session began with; `afresh` is as in `days.overnight`."""
    base, first, last = map(edge_model, (cued, morning, evening))
    if not (morning and morning.responsive and first and last):
        return evening
    if not np.array_equal(first.channels, last.channels):
        return evening
    if last.seconds <= first.seconds:
        return replace(morning, shift_ms=evening.shift_ms)
    model = days.overnight(base, first, last, afresh)
    size = (
        days.size_against(model, base) if base else morning.size * days.size_against(model, first)
    )
    return replace(evening, models=morning.models | {EdgeModel.KIND: model}, size=size)
