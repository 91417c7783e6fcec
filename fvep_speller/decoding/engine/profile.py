"""`Profile`: the models that calibration fitted to one person.

The functions describe the screen and amplifier that a profile was made on, each of which has a
delay of its own, and carry what was learned while typing over to the next day.
"""

import hashlib
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from fvep_speller.core.placement import EyeFit
from fvep_speller.core.renamed import released_as
from fvep_speller.decoding.model import Model
from fvep_speller.decoding.reconvolution.model import EdgeModel, merge_day, relative_amplitude
from fvep_speller.preprocessing.channels import StreamDescription

FLICKER = "flicker"  # the key in `Profile.setup` for the paradigm's `title`


@dataclass(frozen=True)
class CrossValidationScore:
    """How a decoder typed on calibration data that it was not fitted to."""

    trials: int  # test trials; those that are neither right nor wrong typed nothing in time
    right: int
    wrong: int
    seconds: float  # mean; a trial that typed nothing counts in full


@released_as(ch_names="labels")
@dataclass(frozen=True)
class Profile:
    """One person's calibration: the fitted models, their channels, and how well they did."""

    subject: str
    paradigm: str
    ch_names: tuple[str, ...]
    microvolts_per_unit: float  # the scale of the amplifier's samples
    models: dict[str, Model]  # by their `KIND`
    responsive: bool  # calibration found a response; if False, no decoder types
    forecasts: dict[str, CrossValidationScore]  # cross-validation results, by decoder's name
    verdict: str  # the result of the calibration in words
    self_taught: bool = False  # it holds what a decoder learned from its own selections
    # The response as it was last measured, relative to the cued calibration:
    shift_ms: float = 0.0  # how much later it comes
    size: float = 1.0  # its amplitude
    setup: dict[str, str] = field(default_factory=dict)  # the hardware, from `setup_of`
    grew_from: str = ""  # in a learned profile, the `fingerprint` of its cued calibration
    eyes: EyeFit | None = None  # the large targets, once they have been fitted


def setup_of(
    stream: StreamDescription,
    display: Mapping[str, Any] | None,
    timing: Mapping[str, Any] | None,
    flicker: str,
) -> dict[str, str]:
    """Return a description of the amplifier, the screen and the flicker, for `Profile.setup`.

    `display` is that section of a config, and `timing` is what the stimulus window measured.
    """
    setup = {"amplifier": f"{stream.name} at {stream.rate_hz:g} Hz", FLICKER: flicker}
    if timing and timing.get("timed"):  # 59.94 and 60 Hz are one mode
        setup["screen's rate"] = f"{5 * round(timing['refresh_hz'] / 5)} Hz"
    if display and "fullscreen" in display:
        mode = "full screen" if display["fullscreen"] else "a window"
        setup["screen's mode"] = f"{mode} on screen {display.get('screen', 0)}"
    return setup


def changes(then: Mapping[str, str], now: Mapping[str, str]) -> list[str]:
    """Return a sentence for each item that differs between two setups, and what may follow."""
    differing = [name for name, value in then.items() if now.get(name, value) != value]
    found = [f"The {x} was {then[x]} at calibration, and is now {now[x]}." for x in differing]
    if FLICKER in differing:
        return [*found, "The profile may not fit: calibrate, or set another `profile`."]
    return [*found, "That may change the delay."] if found else []


def edge_model(profile: Profile | None) -> EdgeModel | None:
    """Return the profile's model of the response to onsets and offsets, if it has one."""
    model = profile.models.get(EdgeModel.KIND) if profile else None
    return model if isinstance(model, EdgeModel) else None


def fingerprint(profile: Profile) -> str:
    """Return a hash of the profile's models, which saving and loading do not change."""
    digest = hashlib.sha256()
    for _, model in sorted(profile.models.items()):
        for value in model.to_arrays().values():
            digest.update(np.ascontiguousarray(value).tobytes())
    return digest.hexdigest()


def next_session_profile(
    cued: Profile | None, morning: Profile | None, evening: Profile, afresh: bool
) -> Profile:
    """Return the profile with which the next session starts.

    Parameters
    ----------
    cued
        The profile of the cued calibration, if there was one.
    morning, evening
        The profiles with which this session began and ended.
    afresh
        Fit the response anew, which is slow but lets its rank and delay change.
    """
    base, first, last = map(edge_model, (cued, morning, evening))
    if not (morning and morning.responsive and first and last):
        return evening
    if not np.array_equal(first.channels, last.channels):
        return evening
    if last.seconds <= first.seconds:
        return replace(morning, shift_ms=evening.shift_ms, eyes=evening.eyes)
    model = merge_day(base, first, last, afresh)
    size = (
        relative_amplitude(model, base) if base else morning.size * relative_amplitude(model, first)
    )
    return replace(evening, models=morning.models | {EdgeModel.KIND: model}, size=size)
