"""`lee2006`: flash VEP averaging after ICA, as published in Lee et al. 2006.

Oz is rebuilt from the 5% of independent components whose spatial patterns correlate best with the
calibrated one. A key's score is P2 - N2 in the mean of its last 5 onset epochs. There is no
threshold, so the decoder also types while the person rests.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated

import numpy as np
from annotated_types import Interval

from fvep_speller.core.arrays import Bools
from fvep_speller.decoding.averaging.decoder import PeakDecoder
from fvep_speller.decoding.averaging.model import PeakModel
from fvep_speller.decoding.averaging.oz import RunningIca, SpatialFilter, Unmixer
from fvep_speller.decoding.base import DecoderSetup
from fvep_speller.preprocessing.dsp.spatial import over_channels
from fvep_speller.preprocessing.signal import Signal

COMPONENT_SHARE = 0.05  # of the components are kept; Lee 2006


@dataclass(frozen=True)
class Lee2006Settings:
    """The config keys of `lee2006`. `epochs` is how many onset epochs are averaged for a key."""

    epochs: Annotated[int, Interval(ge=1, le=60)] = 5


def unmixer(ch_names: Sequence[str]) -> Unmixer:
    """Return a function that fits ICA to a window, and rebuilds Oz from the best components."""
    ica = RunningIca(first_iterations=50, later_iterations=15)

    def unmix(model: PeakModel, window: Signal, working: Bools, keep: bool) -> SpatialFilter | None:
        samples = window.eeg_uv[window.usable(working)][:, working]
        if len(samples) < 5 * working.sum():
            return None
        samples = samples - samples.mean(axis=0)
        components = ica.fit(samples, samples.T @ samples / len(samples), working, keep)
        template = model.template[working]
        # A component's sign is arbitrary, so the size of the correlation is what ranks it.
        r = np.corrcoef(template, components.maps.T)[0, 1:]
        chosen = np.argsort(-abs(r))[: max(round(COMPONENT_SHARE * len(template)), 1)]
        oz = model.nearest_working(ch_names, working)
        assert oz is not None
        weights = components.maps[working[:oz].sum(), chosen] @ components.unmixing[chosen]
        maps = {
            f"IC {i + 1}, r {abs(r[i]):.2f}": over_channels(
                components.maps[:, i] * np.sign(r[i]), working, np.nan
            )
            for i in chosen
        }
        status = f"{len(chosen)} of {len(template)} components"
        return SpatialFilter(over_channels(weights, working, 0.0), status, maps)

    return unmix


def build(settings: Lee2006Settings, model: PeakModel, setup: DecoderSetup) -> PeakDecoder:
    return PeakDecoder(model, setup, settings.epochs, unmixer(setup.ch_names), uses_offsets=False)
