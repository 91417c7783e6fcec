"""What calibration learned about one person."""

from dataclasses import dataclass, field

from fvep_speller.core.renamed import released_as
from fvep_speller.decoding.model import Model


@dataclass(frozen=True)
class Forecast:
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
    forecasts: dict[str, Forecast]  # by decoder
    verdict: str
    self_taught: bool = False  # it holds what a decoder learned from its own selections
    # As they last were, against the cued calibration:
    shift_ms: float = 0.0  # by which the response comes later
    size: float = 1.0  # of the response
    setup: dict[str, str] = field(default_factory=dict)  # what it was calibrated on, by its name
    grew_from: str = ""  # the fingerprint of the calibration that it is kept beside
