"""Fast ICA with a reference signal (Funase, Yagi, Barros, Cichocki and Takumi)."""

import numpy as np

from fvep_speller.core.arrays import Floats


def ficar(
    samples: Floats,
    reference: Floats,
    shrinkage: float = 0.0,
    closeness: float = 0.0,
    iterations: int = 20,
) -> Floats:
    """The spatial filter of the independent component that is nearest to a reference signal.

    PCA whitens the samples x. The Wiener weights w = E[d x] for the reference d are the start, and
    the fixed point w ← E[x (w·x)³] - 3 w then maximises the size of the kurtosis. The paper prints
    -2 w, which is not the fixed point of its own cost.

    Parameters
    ----------
    samples : (samples, channels)
    reference : (samples,) or (samples, references)
    shrinkage
        This share of the mean variance is added to each principal one in the Wiener start.
    closeness
        The iteration stops before the component's correlation with its start would fall below this.

    Returns
    -------
    (channels,) or (channels, references)
        The component has variance 1 and the reference's sign.
    """
    centred = samples - samples.mean(axis=0)
    variances, axes = np.linalg.eigh(centred.T @ centred / len(centred))
    kept = variances > 1e-6 * variances[-1]
    if not kept.any():
        return np.zeros((samples.shape[1], *reference.shape[1:]))
    whitener = axes[:, kept] / np.sqrt(variances[kept])
    white = centred @ whitener
    trust = variances[kept] / (variances[kept] + shrinkage * variances.mean())
    weights = start = _unit(trust[:, None] * (white.T @ reference.reshape(len(white), -1)))
    for _ in range(iterations):
        sources = white @ weights
        new = _unit(white.T @ (sources * sources * sources) / len(white) - 3 * weights)
        near = np.sum(new * start, axis=0)
        weights = np.where(abs(near) >= closeness, new * np.where(near < 0, -1, 1), weights)
    return np.asarray(whitener @ weights).reshape(-1, *reference.shape[1:])


def _unit(columns: Floats) -> Floats:
    return np.asarray(columns / np.maximum(np.linalg.norm(columns, axis=0), 1e-30))
