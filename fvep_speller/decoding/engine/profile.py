"""What calibration learned about one person.

The screen and amplifier that a profile was made on. Each has a delay of its own.

A profile that has learned from typing, beside the calibration that it grew from.
"""

import hashlib
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from fvep_speller.core.renamed import released_as
from fvep_speller.decoding.model import Model
from fvep_speller.decoding.reconvolution.model import EdgeModel, overnight, size_against
from fvep_speller.preprocessing.channels import StreamDescription


@dataclass(frozen=True)
class CrossValidationScore:
    """How a decoder typed on calibration data that it was not fitted to."""

    trials: int
    right: int
    wrong: int
    seconds: float  # mean; a trial that typed nothing counts in full


@released_as(ch_names="labels")
@dataclass(frozen=True)
class Profile:
    subject: str
    paradigm: str
    ch_names: tuple[str, ...]
    microvolts_per_unit: float
    models: dict[str, Model]  # by their `KIND`
    responsive: bool  # if False, no decoder types
    forecasts: dict[str, CrossValidationScore]  # by decoder
    verdict: str
    self_taught: bool = False  # it holds what a decoder learned from its own selections
    # As they last were, against the cued calibration:
    shift_ms: float = 0.0  # by which the response comes later
    size: float = 1.0  # of the response
    setup: dict[str, str] = field(default_factory=dict)  # what it was calibrated on, by its name
    grew_from: str = ""  # the fingerprint of the calibration that it is kept beside


def setup_of(
    stream: StreamDescription, display: Mapping[str, Any] | None, timing: Mapping[str, Any] | None
) -> dict[str, str]:
    """`display` is that section of a config, and `timing` what the window measured."""
    setup = {"amplifier": f"{stream.name} at {stream.rate_hz:g} Hz"}
    if timing and timing.get("timed"):  # 59.94 and 60 Hz are one mode
        setup["screen's rate"] = f"{5 * round(timing['refresh_hz'] / 5)} Hz"
    if display and "fullscreen" in display:
        mode = "full screen" if display["fullscreen"] else "a window"
        setup["screen's mode"] = f"{mode} on screen {display.get('screen', 0)}"
    return setup


def changes(then: Mapping[str, str], now: Mapping[str, str]) -> list[str]:
    """A sentence for each thing that both know, and that differs."""
    return [
        f"The {name} was {value} at calibration, and is now {now[name]}."
        for name, value in then.items()
        if now.get(name, value) != value
    ]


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
    """`morning` is what the session began with; `afresh` is as in `overnight`."""
    base, first, last = map(edge_model, (cued, morning, evening))
    if not (morning and morning.responsive and first and last):
        return evening
    if not np.array_equal(first.channels, last.channels):
        return evening
    if last.seconds <= first.seconds:
        return replace(morning, shift_ms=evening.shift_ms)
    model = overnight(base, first, last, afresh)
    size = size_against(model, base) if base else morning.size * size_against(model, first)
    return replace(evening, models=morning.models | {EdgeModel.KIND: model}, size=size)
