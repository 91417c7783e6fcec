"""Motor imagery features: mu and beta band powers, or tangent vectors, near C3 and C4."""

from collections.abc import Sequence

import numpy as np

from fvep_speller.core import electrodes
from fvep_speller.core.arrays import Floats
from fvep_speller.core.errors import SpellerError
from fvep_speller.preprocessing.dsp.filters import zero_phase
from fvep_speller.preprocessing.dsp.regression import ar_spectrum
from fvep_speller.preprocessing.signal import RATE_HZ, Signal

SITES = (("CP3", "CP4"), ("C3", "C4"))
REACH_RAD, RING_RAD = 0.4, 0.5  # for a stand-in electrode; for those around the sites
ORDER, BANDS_HZ = 12, ((8, 13), (13, 26))
MOST_CHANNELS, LOADING = 10, 0.01  # of a covariance; of its mean variance, added to each


def _angles(ch_names: Sequence[str], working: Sequence[bool]) -> dict[str, Floats]:
    return {
        site: np.where(
            working, [electrodes.angle_between(x, site) for x in electrodes.sites(ch_names)], np.inf
        )
        for pair in SITES
        for site in pair
    }


def site_derivations(ch_names: Sequence[str], working: Sequence[bool]) -> Floats:
    """Each site less the mean of the motor channels, if there are enough of those."""
    angles = _angles(ch_names, working)
    pairs = dict.fromkeys(
        tuple(int(np.argmin(angles[site])) for site in pair)
        for pair in SITES
        if all(angles[site].min() <= REACH_RAD for site in pair)
    )
    if not pairs:
        raise SpellerError(
            "imagery needs working electrodes at or just behind C3 and C4: place them, and name "
            "them under eeg.labels if the amplifier does not."
        )
    ring = np.min(list(angles.values()), axis=0) <= RING_RAD
    reference = ring / ring.sum() * (ring.sum() >= 6)
    return np.asarray(np.eye(len(ch_names))[:, np.ravel(list(pairs))] - reference[:, None])


def motor_channels(ch_names: Sequence[str], working: Sequence[bool]) -> Floats:
    """As derivations: each of the channels that are nearest to the sites, as it is."""
    site_derivations(ch_names, working)
    angles = _angles(ch_names, working)
    nearest = np.minimum(angles["C3"], angles["C4"])
    chosen = np.argsort(nearest, kind="stable")[:MOST_CHANNELS]
    return np.eye(len(ch_names))[
        :, chosen[np.min(list(angles.values()), axis=0)[chosen] <= RING_RAD]
    ]


def traces_of(signal: Signal, derivations: Floats) -> Floats | None:
    """(samples, derivations); None if too little of it is usable."""
    usable = signal.usable(abs(derivations).sum(axis=1) > 0)
    if len(usable) < RATE_HZ // 2 or usable.mean() < 0.9:
        return None
    return np.asarray(signal.eeg_uv @ derivations * usable[:, None])


def band_powers(traces_uv: Floats, lateral: bool) -> Floats:
    """Penny 2000's: of an autoregressive model. If `lateral`, each left site less its right one."""
    bands_hz = [np.arange(*band, 0.5) for band in BANDS_HZ]
    powers = np.log(
        [
            [ar_spectrum(x, ORDER, hz, RATE_HZ / 2).mean() for hz in bands_hz]
            for x in traces_uv[::2].T
        ]
    )
    return np.ravel(powers[0::2] - powers[1::2] if lateral else powers)


def covariances(traces_uv: Floats) -> Floats:
    """The regularised covariances of (samples, channels), as (bands, channels, channels)."""
    passed = np.array([zero_phase(traces_uv, RATE_HZ, *band) for band in BANDS_HZ])
    found = passed.transpose(0, 2, 1) @ passed / len(traces_uv)
    loading = LOADING * np.trace(found, axis1=1, axis2=2) / found.shape[1] + 1e-12
    return np.asarray(found + np.multiply.outer(loading, np.eye(found.shape[1])))


def mean_covariances(trials: Floats) -> Floats:
    """Of (trials, bands, channels, channels): each band's Riemannian mean."""
    # It is slow to import, and only this switch needs it.
    from pyriemann.geometry.mean import mean_riemann

    return np.array([mean_riemann(band) for band in trials.swapaxes(0, 1)])


def tangent(bands: Floats, references: Floats) -> Floats:
    """Each band's covariance as a vector in the tangent space at its reference."""
    from pyriemann.geometry.tangentspace import tangent_space

    return np.concatenate([tangent_space(*pair) for pair in zip(bands, references, strict=True)])
