"""`lee2008`: flash onset and offset VEP averaging at Oz, as published in Lee et al. 2008.

A key's score is (P2 - N2) in the mean of its last 10 onset epochs, plus (P1 - N1) in the mean of
its offset epochs. There is no threshold, so the decoder also types while the person rests.
"""

from dataclasses import dataclass
from typing import Annotated

from annotated_types import Interval

from fvep_speller.decoding.averaging.decoder import PeakDecoder
from fvep_speller.decoding.averaging.model import PeakModel
from fvep_speller.decoding.base import DecoderSetup


@dataclass(frozen=True)
class Lee2008Settings:
    """The config keys of `lee2008`. `epochs` is how many of each kind are averaged for a key."""

    epochs: Annotated[int, Interval(ge=1, le=60)] = 10


def build(settings: Lee2008Settings, model: PeakModel, setup: DecoderSetup) -> PeakDecoder:
    return PeakDecoder(model, setup, settings.epochs, unmix=None, uses_offsets=True)
