"""Features for `imagery`: mu and beta band powers, or tangent vectors, near C3 and C4."""

from collections.abc import Sequence

import numpy as np

from fvep_speller.core import electrodes
from fvep_speller.core.arrays import Floats
from fvep_speller.core.errors import SpellerError
from fvep_speller.preprocessing.dsp.filters import zero_phase
from fvep_speller.preprocessing.dsp.regression import ar_spectrum
from fvep_speller.preprocessing.signal import RATE_HZ, Signal

SITES = (("CP3", "CP4"), ("C3", "C4"))
# Angles on the scalp from a site: up to the first, an electrode may stand in for the site; up to
# the second, it counts as a motor channel.
REACH_RAD, RING_RAD = 0.4, 0.5
ORDER, BANDS_HZ = 12, ((8, 13), (13, 26))  # the autoregressive model's order; mu and beta
# The most channels in a covariance, and the share of their mean variance added to its diagonal.
MOST_CHANNELS, LOADING = 10, 0.01


def _angles(ch_names: Sequence[str], working: Sequence[bool]) -> dict[str, Floats]:
    """Return each site's angle in radians to every channel; infinite if the channel is bad."""
    places = electrodes.sites(ch_names)
    return {
        site: np.where(working, [electrodes.angle_between(x, site) for x in places], np.inf)
        for pair in SITES
        for site in pair
    }


def site_derivations(ch_names: Sequence[str], working: Sequence[bool]) -> Floats:
    """Return derivations (channels, sites) for each left site and its right partner in turn.

    With six or more motor channels, their mean is the reference. Raise SpellerError if no pair of
    sites has working electrodes.
    """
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
    reference = ring / ring.sum() if ring.sum() >= 6 else np.zeros(len(ring))
    return np.asarray(np.eye(len(ch_names))[:, np.ravel(list(pairs))] - reference[:, None])


def motor_channels(ch_names: Sequence[str], working: Sequence[bool]) -> Floats:
    """Return derivations (channels, picked) that pick up to ten channels nearest to C3 and C4."""
    site_derivations(ch_names, working)  # raises if the sites have no electrodes
    angles = _angles(ch_names, working)
    nearest = np.minimum(angles["C3"], angles["C4"])
    chosen = np.argsort(nearest, kind="stable")[:MOST_CHANNELS]
    ring = np.min(list(angles.values()), axis=0) <= RING_RAD
    return np.eye(len(ch_names))[:, chosen[ring[chosen]]]


def traces_of(signal: Signal, derivations: Floats) -> Floats | None:
    """Return the traces in µV, (samples, derivations); None if under 0.5 s or 90% usable."""
    usable = signal.usable(abs(derivations).sum(axis=1) > 0)
    if len(usable) < RATE_HZ // 2 or usable.mean() < 0.9:
        return None
    return np.asarray(signal.eeg_uv @ derivations * usable[:, None])


def band_powers(traces_uv: Floats, lateral: bool) -> Floats:
    """Return log mu and beta powers from an autoregressive spectrum (Penny 2000), flattened.

    `traces_uv` is (samples, sites). If `lateral`, each right site's powers are subtracted from its
    left partner's.
    """
    bands_hz = [np.arange(*band, 0.5) for band in BANDS_HZ]
    sites = traces_uv[::2].T  # decimated to 125 Hz
    spectra = [[ar_spectrum(x, ORDER, hz, RATE_HZ / 2).mean() for hz in bands_hz] for x in sites]
    powers = np.log(spectra)
    return np.ravel(powers[0::2] - powers[1::2] if lateral else powers)


def covariances(traces_uv: Floats) -> Floats:
    """Return the regularised covariances of (samples, channels), (bands, channels, channels)."""
    passed = np.array([zero_phase(traces_uv, RATE_HZ, *band) for band in BANDS_HZ])
    found = passed.transpose(0, 2, 1) @ passed / len(traces_uv)
    loading = LOADING * np.trace(found, axis1=1, axis2=2) / found.shape[1] + 1e-12
    return np.asarray(found + np.multiply.outer(loading, np.eye(found.shape[1])))


def mean_covariances(trials: Floats) -> Floats:
    """Return each band's Riemannian mean over `trials` (trials, bands, channels, channels)."""
    # pyRiemann is slow to import, and only this switch needs it.
    from pyriemann.geometry.mean import mean_riemann

    return np.array([mean_riemann(band) for band in trials.swapaxes(0, 1)])


def tangent(bands: Floats, references: Floats) -> Floats:
    """Return the bands' covariances as tangent vectors at their `references`, concatenated."""
    from pyriemann.geometry.tangentspace import tangent_space

    return np.concatenate([tangent_space(*pair) for pair in zip(bands, references, strict=True)])
