"""Lee et al. 2008, as published: Oz alone, onset plus offset, 10 epochs."""

from dataclasses import dataclass
from typing import Annotated

import numpy as np
from annotated_types import Interval

from fvep_speller.decoders.base import Rig
from fvep_speller.decoders.peaks.decoder import PeakDecoder, Recipe
from fvep_speller.decoders.peaks.model import PeakModel


@dataclass(frozen=True)
class Settings:
    epochs: Annotated[int, Interval(ge=1, le=60)] = 10


def build(settings: Settings, model: PeakModel, rig: Rig) -> PeakDecoder:
    recipe = Recipe(
        settings.epochs, None, lambda sizes_uv, *_: (sizes_uv.sum(axis=1), np.ones(rig.keys, bool))
    )
    return PeakDecoder(recipe, model, rig.labels, rig.keys)
