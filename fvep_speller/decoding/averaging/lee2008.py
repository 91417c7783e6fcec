"""`lee2008`: flash onset and offset VEP averaging at Oz, as published in Lee et al. 2008.

A key's score is (P2 - N2) in the mean of its last 10 onset epochs, plus (P1 - N1) in that of its
offset epochs. There is no threshold, so it types at rest.
"""

from dataclasses import dataclass
from typing import Annotated

from annotated_types import Interval

from fvep_speller.decoding.averaging.decoder import PeakDecoder, Variant
from fvep_speller.decoding.averaging.model import PeakModel
from fvep_speller.decoding.base import DecoderSetup


@dataclass(frozen=True)
class Lee2008Settings:
    epochs: Annotated[int, Interval(ge=1, le=60)] = 10


def build(settings: Lee2008Settings, model: PeakModel, setup: DecoderSetup) -> PeakDecoder:
    variant = Variant(settings.epochs, None, lambda sizes_uv: sizes_uv.sum(axis=1))
    return PeakDecoder(variant, model, setup.ch_names, setup.keys)
